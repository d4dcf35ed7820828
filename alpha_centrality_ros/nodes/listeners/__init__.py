"""The node behind run, watch and monitor, and its markers.

Private: the stable Python interface is alpha_centrality_ros.api.
"""
