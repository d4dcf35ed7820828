# What a group does about a control request.

uint64 serial
uint32 origin
string status         # configured, solving, applied or infeasible
bool revert           # go back to the configured weights
uint32 stamp          # marks the weights that are applied now
float64 level         # the common level to try, or the one applied
float64 lowest_level  # the common levels that all can share
float64 highest_level
float64 cost
uint32 blocked
string[] blocked_by
