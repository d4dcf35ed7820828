"""The command line, one module per command.

Private: the stable Python interface is alpha_centrality_ros.api.
"""
