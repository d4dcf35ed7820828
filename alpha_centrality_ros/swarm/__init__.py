"""What a user describes: the swarm file, graph files and names.

Private: the stable Python interface is alpha_centrality_ros.api.
"""
