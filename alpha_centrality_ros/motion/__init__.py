"""Driving one robot to its place without collisions. No ROS, clock or I/O."""
