"""What a user describes: the swarm file, names and checks.

Private: the stable Python interface is alpha_centrality_ros.api.
"""
