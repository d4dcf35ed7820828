"""Centrality control: requests, the column QP and the vote.

Private: the stable Python interface is alpha_centrality_ros.api.
"""
