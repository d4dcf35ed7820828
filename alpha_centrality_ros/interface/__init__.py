"""The ROS names: topics, parameters and parameter files. No rclpy."""
