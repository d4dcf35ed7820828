# What one robot holds, for people and programs to act on: /ROBOT/alpha_centrality/estimate.

std_msgs/Header header
float64 c      # its own alpha-centrality
float64 c_bar  # its group's mean centrality
float64[] x    # its group's mean x0, weighted by centrality; always within the range of the x0
bool settled   # all three are within the tolerance of their limits
string status  # starting, converging, settled, too_few, diverging or undefined
uint32 robots  # the size of its group, itself included
