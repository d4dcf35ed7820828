"""Swarm-wide facts: the election, settling and divergence.

Private: the stable Python interface is alpha_centrality_ros.api.
"""
