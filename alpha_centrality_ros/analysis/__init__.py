"""The exact answer and the simulated network.

Private: the stable Python interface is alpha_centrality_ros.api.
"""
