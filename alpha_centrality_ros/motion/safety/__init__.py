"""The last stage before the motors: `gate.py`, and one module for each kind of evidence.

Private: the stable Python interface is alpha_centrality_ros.api.
"""
