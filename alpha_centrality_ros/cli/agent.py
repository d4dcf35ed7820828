"""alpha-centrality agent."""

from __future__ import annotations

import argparse
import importlib
import os

from ..bringup.plan import robot_process
from . import options


def configure(parser: argparse.ArgumentParser) -> None:
    """Add the command's arguments."""
    options.add_swarm(parser)
    parser.add_argument("robot", metavar="ROBOT", help="the robot's name in the swarm")
    parser.add_argument(
        "--ros-args",
        nargs=argparse.REMAINDER,
        default=[],
        help="passed on to the node; put it last",
    )


def execute(arguments: argparse.Namespace) -> int:
    """Become the robot's node, which then holds nothing but its own share."""
    share = options.swarm_of(arguments).share(arguments.robot)
    importlib.import_module("alpha_centrality_ros.nodes.wire")  # fails clearly without ROS
    command = [*robot_process(arguments.robot, share).command, *arguments.ros_args]
    os.execv(command[0], command)
