"""The node /ROBOT/motion.

Private: the stable Python interface is alpha_centrality_ros.api.
"""
