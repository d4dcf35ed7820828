"""Recording, reading and drawing runs. No ROS is needed."""
