"""Driving one robot to its place without collisions. No ROS, clock or I/O.

Private: the stable Python interface is alpha_centrality_ros.api.
"""
