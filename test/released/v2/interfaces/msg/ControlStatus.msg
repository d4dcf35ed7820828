# Centrality control at one robot, latched on /ROBOT/alpha_centrality/control.

string status               # configured, solving, applied or infeasible
string request              # none, uniform, map or equal
float64 target              # this robot's; under equal, the common level; 0 if there is none
float64 cost                # of the weights in force, for the whole group

# The weights in force, on the links that count.
string[] neighbors
float64[] weights_given
float64[] weights_received
float64 self_weight
bool has_self_weight        # one was given, so control may change it

# While the status is infeasible.
uint32 blocked              # how many robots block the request
string[] blocked_by         # the first three of them
string reason               # why this robot blocks it, or empty if it does not
float64 lowest              # the centralities that it could reach; 1e20 or more is no limit
float64 highest
