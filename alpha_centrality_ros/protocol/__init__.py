"""One robot's algorithm: messages and ticks in, a message out. No ROS, clock or I/O."""
