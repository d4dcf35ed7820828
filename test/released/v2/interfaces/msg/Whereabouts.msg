# Where a robot last said it was. The fields are those of its MotionStatus.

string robot
uint64 token
float64[] position
float64 doubt
float64[] zone
float64[] refused
float64 age     # seconds since then
