"""The ROS names: topics, parameters and parameter files. No rclpy.

Private: the stable Python interface is alpha_centrality_ros.api.
"""
