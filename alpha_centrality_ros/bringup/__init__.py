"""From a swarm to running processes. The launch files and `run` share it.

Private: the stable Python interface is alpha_centrality_ros.api.
"""
