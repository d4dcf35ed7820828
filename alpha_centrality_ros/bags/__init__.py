"""Recording, reading and drawing runs. No ROS is needed.

Private: the stable Python interface is alpha_centrality_ros.api.
"""
