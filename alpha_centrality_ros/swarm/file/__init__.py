"""The swarm file: reading it, writing it, and examples to start from.

Private: the stable Python interface is alpha_centrality_ros.api.
"""
