"""What a process needs of its machine: DDS settings, keys, signals and a change of network.

Private: the stable Python interface is alpha_centrality_ros.api.
"""
