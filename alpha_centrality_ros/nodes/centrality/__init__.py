"""The node /ROBOT/alpha_centrality.

Private: the stable Python interface is alpha_centrality_ros.api.
"""
