# A robot's part in the waves that gather and spread swarm-wide facts.

uint64 term          # the highest (term, leader) wins
uint32 leader        # the boot of the robot that starts the waves
uint32 depth         # hops to the leader
string parent        # the neighbour that collects this robot's report
uint64 wave
uint64 void_wave     # an input or a link changed during this wave
float64 h            # estimate of (I - alpha W^T)^-1 c, which bounds the error in c
float64 sampled_c    # c and h when this wave arrived
float64 sampled_h
Verdict[<=1] verdict # on the wave before, while a neighbour still lacks it
Report[<=1] report   # on this wave, once this robot's branch is complete
