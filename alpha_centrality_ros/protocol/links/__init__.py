"""Who is heard, and which messages are refused.

Private: the stable Python interface is alpha_centrality_ros.api.
"""
