# A robot's links. The arrays run in the order of neighbors.

string[] neighbors
float64[] weights    # the configured weight that this robot gives each neighbour
float64 self_weight
uint32[] boots       # the boot of each neighbour, or 0 while it is not heard
uint32 degree        # links that count or are still awaited
float64[] flows      # per neighbour, one value for c_bar and then one for each part of x
