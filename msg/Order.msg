# Where the operator has sent the swarm. Of two orders, the one with the higher serial wins.

uint64 serial     # 0 before the first order
int64 sent        # the operator's DDS timestamp, which tells one message from another; 0 if unknown
string kind       # gather or goal; empty for none
float64[] point   # [x, y] of the goal, or on which a gathering has settled; empty until then
float64 heading   # by which the offsets are turned
