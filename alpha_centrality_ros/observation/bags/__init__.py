"""Writing and reading rosbag2 files.

Private: the stable Python interface is alpha_centrality_ros.api.
"""
