# What a moving robot must not forget when a node restarts. Its two nodes keep it for each other, on
# /ROBOT/alpha_centrality/memory and /ROBOT/motion/memory, and its neighbours read the first.

string stop_topic       # in full
bool shared             # that topic is the whole swarm's, so its stops spread
bool complete           # no stop from before this node's start can be missing
Stop[] stops
Whereabouts[<=1] last   # the robot's own
