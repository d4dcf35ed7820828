# Whether a robot drives and why not, and what the others need to keep clear of it. All motion nodes
# share /alpha_centrality/motion.

string robot
string status        # driving or arrived, or else what stops it
string reason        # why it does not drive, and what would mend that

uint64 token         # a random number for each start in the high 32 bits, and a count in the low
float64[] position   # the last that it trusted, [x, y] in the world; empty if there is none
float64 doubt        # how far from there it may be
float64[] zone       # [x, y, radius]: it stays in this disc until enough robots confirm a later one.
                     # A radius of 0 with no doubt says that it still stands as it started
float64[] refused    # [x, y] of a pose that it does not trust, where it may be all the same
uint64[] heard       # the newest token of each robot that it hears, which confirms that message
string[] missing     # the robots, itself included, of which it lacks a fresh position
Whereabouts[] relayed # what it knows of those that others miss
