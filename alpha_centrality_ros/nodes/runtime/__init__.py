"""What the nodes have in common: ticking, subscriptions and message conversion.

Private: the stable Python interface is alpha_centrality_ros.api.
"""
