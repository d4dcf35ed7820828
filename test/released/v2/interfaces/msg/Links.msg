# A robot's links. The arrays run in the order of neighbors.

string[] neighbors
float64[] weights    # the configured weight that this robot gives each neighbour
float64 self_weight
uint32[] boots       # the boot of each neighbour, or 0 while it is not heard
uint32 degree        # links that count or are still awaited
# For each neighbour in turn. The cascade: the totals of (c_bar, x) that have flowed in over the link.
# Accelerated: the sums of (1, c, c x0) over this robot's side of the tree, or zeros off the tree.
float64[] flows
