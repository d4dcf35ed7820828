"""What a listener makes of a running or a recorded swarm. No ROS.

Private: the stable Python interface is alpha_centrality_ros.api.
"""
