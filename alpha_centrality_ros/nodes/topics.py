"""The ROS names that a swarm uses."""

NODE = "alpha_centrality"
STATE = f"{NODE}/state"
CONTROL = f"{NODE}/control"
X0 = f"{NODE}/x0"
SET_TARGET = f"{NODE}/set_target"


def sibling(own_namespace: str, robot: str, topic: str) -> str:
    """Another robot's topic. A swarm may live under a common prefix, such as /fleet."""
    return f"{own_namespace.rpartition('/')[0]}/{robot}/{topic}"
