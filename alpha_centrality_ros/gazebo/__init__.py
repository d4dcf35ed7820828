"""Gazebo's side of a simulation: finding it, its world, and talking to it. No rclpy."""
