# What one moving robot has been told. Its two nodes keep this for each other, on
# /ROBOT/alpha_centrality/orders and /ROBOT/motion/orders, and its neighbours read the first.

uint64 sequence     # counts the sender's messages
bool complete       # no order from before this node's start can be missing
Order order

float64[] reading   # [x, y]: its own reading of the meeting point; empty if it has none
bool handed_over    # by motion/enable
float64[] offset    # [dx, dy], if that has been set live
float64 max_speed   # if that has been set live, or else 0
