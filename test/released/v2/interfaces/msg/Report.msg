# What one branch of the swarm found in a wave.

uint32 robots
bool waiting          # a robot still awaits first contact with a neighbour
float64 column_sum    # the largest column and row sums of the configured weights
float64 row_sum
float64 z_sum
float64 residual      # the product of these two maxima bounds the relative error in c
float64 reach
float64[] totals      # the sums of c and of c * x0
float64[] lowest      # the range of (c_bar, x)
float64[] highest
float64[] magnitudes  # the largest |x0|
Ballot[<=1] ballot    # once there is a control request
