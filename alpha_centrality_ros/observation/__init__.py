"""What a listener makes of a running or a recorded swarm. No ROS."""
