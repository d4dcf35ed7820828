"""The one way from a path or a graph to a checked swarm.

Private: the stable Python interface is alpha_centrality_ros.api.
"""
