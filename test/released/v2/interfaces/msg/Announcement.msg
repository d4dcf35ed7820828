# Under range, each robot sends this on /alpha_centrality/announcements once a second.
string robot       # the sender's namespace
uint32 boot        # as in State
string settings
float64[] position # [x, y] in the world; empty if unknown, or under range: any
bool resting       # the position is a mean, which noise does not move
# A robot's tag is the 4-byte BLAKE2s hash of its namespace, read as little-endian.
uint32[] hears     # the tags of the robots in range that it hears
uint32[] shaky     # those of them on which no way between two others should depend
uint32[] chosen    # if those are more than max_neighbors: its own tag, then those that it would link with
