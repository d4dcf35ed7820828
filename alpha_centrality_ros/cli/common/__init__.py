"""What several commands share.

Private: the stable Python interface is alpha_centrality_ros.api.
"""
