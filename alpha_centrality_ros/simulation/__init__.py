"""The robots' own code on a simulated network.

Private: the stable Python interface is alpha_centrality_ros.api.
"""
