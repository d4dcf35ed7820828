"""The ROS names that a swarm uses."""

import re

from ..protocol.errors import InputError

NODE = "alpha_centrality"
MOTION_NODE = "motion"
SIMULATOR_NODE = "alpha_centrality_simulator"
BASES_NODE = "alpha_centrality_gazebo_bases"
BRIDGE_NODE = "alpha_centrality_gazebo_bridge"
LISTENER_NODE = "alpha_centrality_onlooker_"  # and its process id, and then the next if it records
RECORDER = "_recorder"

# In each robot's namespace.
STATE = f"{NODE}/state"
ESTIMATE = f"{NODE}/estimate"
AGREED = f"{NODE}/agreed/"  # and an input's name
CONTROL = f"{NODE}/control"
X0 = f"{NODE}/x0"
SET_TARGET = f"{NODE}/set_target"
MEMORY = f"{NODE}/memory"
MOTION_MEMORY = f"{MOTION_NODE}/memory"
ORDERS = f"{NODE}/orders"
MOTION_ORDERS = f"{MOTION_NODE}/orders"
PLACE = f"{MOTION_NODE}/goal"
ENABLE = f"{MOTION_NODE}/enable"
NAVIGATE = "navigate_to_pose"  # Nav2's action
RESUME = f"{MOTION_NODE}/resume"

# Beside the robots' namespaces.
POSES = f"{NODE}/poses"
MOTION = f"{NODE}/motion"
GATHER = f"{NODE}/gather"
GOAL = f"{NODE}/goal"
ANNOUNCEMENTS = f"{NODE}/announcements"
MARKERS = f"{NODE}/markers"
SWARM = f"{NODE}/swarm"  # only in bags

DIAGNOSTICS = "/diagnostics"
OPERATOR = "/operator"  # the enclave of all that is no robot
WORLD_FRAME = "map"
LEAN = "--lean"  # before a node's ROS arguments: see TickingNode
NEXT_NODE = "--next-node"  # parts the nodes of one process on its command line
ALL_NODES = "--all-nodes"  # what follows is for each of them


def beside(own_namespace: str, topic: str) -> str:
    """A topic one level above a robot. A swarm may live under a common prefix, such as /fleet."""
    return f"{own_namespace.rpartition('/')[0]}/{topic}"


def prefix_of(text: str, robot: str = "") -> str:
    """A namespace as a prefix: "" or "/fleet". One that ends in `robot` is that robot's own."""
    parts = [part for part in text.strip().split("/") if part]
    if not all(re.fullmatch(r"[A-Za-z_]\w*", part, re.ASCII) for part in parts):
        raise InputError(
            f"{text!r} is not a ROS namespace: use letters, digits and _, and no digit first"
        )
    return "".join(f"/{part}" for part in parts).removesuffix(f"/{robot}")
