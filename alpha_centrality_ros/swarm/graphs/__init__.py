"""Graph files: edge lists, matrices, GraphML, GML, Pajek and Matrix Market.

Private: the stable Python interface is alpha_centrality_ros.api.
"""
