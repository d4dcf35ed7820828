"""Nodes that stand in for robots' hardware.

Private: the stable Python interface is alpha_centrality_ros.api.
"""
