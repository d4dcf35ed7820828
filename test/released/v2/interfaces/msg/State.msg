# What one robot publishes each round, on /ROBOT/alpha_centrality/state.

string robot     # the sender's namespace
uint64 round
float64 c        # its estimate of its own alpha-centrality
float64 c_bar    # its estimate of the mean centrality
float64[] x      # its estimate of the mean of all x0, weighted by centrality
bool settled     # c, c_bar and x are within the tolerance of their limits
string status    # starting, converging, settled, too_few, diverging or undefined

# The inputs in use.
float64 alpha
float64 z
float64[] x0
string settings  # the swarm-wide settings on which neighbours must agree

# The rest is for the neighbours.
uint32 boot        # random, new at each start, never 0
uint64 sequence    # counts messages; round stands still while a lockstep robot waits
float64 previous_c # c of the round before, for a lockstep neighbour that missed it
Links links
Survey survey
Control[<=1] control # once there is a control request
