# The last emergency stop that one node heard from its sender.

string node
uint64 serial   # counts that node's stops, and wraps round
int64 sent      # the sender's DDS timestamp, which tells one message from another; 0 if unknown
bool released
