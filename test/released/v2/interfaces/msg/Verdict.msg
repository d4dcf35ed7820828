# What a whole connected group found in a wave.

uint32 robots
bool waiting          # a robot still awaits first contact with a neighbour
float64 column_sum    # the largest column and row sums of the configured weights
float64 row_sum
float64 z_sum
bool diverging
float64 c_error       # bound on the relative error in c, at most 1
float64 error         # bound on the relative error in c, c_bar and x, at most 1
float64[] reference   # the (c_bar, x) against which robots check their own
float64[] magnitudes  # the largest |x0|
Decision[<=1] decision
