"""Central answers, for checking and display. No robot gets them.

Private: the stable Python interface is alpha_centrality_ros.api.
"""
