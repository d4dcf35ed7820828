# A robot's part in centrality control.

uint64 serial       # the highest (serial, origin) is the request in force
uint32 origin       # the boot of the robot that took the request
string kind         # none, uniform, map or equal
float64 value       # the target, if it is uniform
uint32 size         # the targets in the map
uint32 held         # how many of them this robot has
uint32 offset       # a piece of the map, while a neighbour lacks it
string[] robots
float64[] targets

float64 target      # this robot's target in the present wave
uint32 hops         # to the nearest robot with z > 0, over the new weights
uint32 sampled_hops # the same when this wave arrived
float64[] weights   # applied weights, from each neighbour and then itself; empty if none are
