# What one branch of the swarm says to a control request.

uint64 serial
uint32 origin
bool ready            # all have the whole of this request, and know their hops
bool changed          # a robot's problem differs from that of the wave before
bool solved           # all have a solution
bool in_force         # those solutions are the weights in force
uint32 stamp          # marks the weights in force; 0 for the configured ones
bool mixed            # the stamps differ
bool outdated         # a robot's problem has changed since its weights were applied
uint32 blocked
string[] blocked_by
float64 cost
float64 slope         # of the cost, in 1 / level
float64 curvature
float64 lowest_level  # the common levels that all can share
float64 highest_level
float64 z_max
