"""The centrality estimate, and the two ways of mixing values.

Private: the stable Python interface is alpha_centrality_ros.api.
"""
