"""The node /ROBOT/alpha_centrality."""
