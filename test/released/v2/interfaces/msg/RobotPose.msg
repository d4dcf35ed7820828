# Where one moving robot is. All motion nodes share /alpha_centrality/poses, which stands for
# onboard sensing of nearby robots and plays no part in the consensus.

string robot
float64 x       # in the world frame
float64 y
float64 yaw
string status   # as in MotionStatus
float64[] place # where it is heading, [x, y], or empty
