"""alpha-centrality agent."""

from __future__ import annotations

import argparse
import importlib.util
import os

from ..bringup.plan import robot_processes
from ..interface.parameter_file import read_plan
from ..interface.robot_plan import robot_plan
from ..nodes.peers import host_environment
from ..protocol.errors import InputError
from .common import options


def configure(parser: argparse.ArgumentParser) -> None:
    """Add the command's arguments."""
    options.add_swarm(parser, optional=True)
    parser.add_argument("robot", nargs="?", metavar="ROBOT", help="the robot's name in the swarm")
    parser.add_argument(
        "--params-file", metavar="FILE", help="a file from 'split', in place of SWARM and ROBOT"
    )
    parser.add_argument(
        "--motion", action="store_true", help="run the motion node in place of the centrality node"
    )
    parser.add_argument(
        "--ros-args",
        nargs=argparse.REMAINDER,
        default=[],
        help="passed on to the node; put it last",
    )


def execute(arguments: argparse.Namespace) -> int:
    """Become the robot's node, which then holds nothing but its own share."""
    if arguments.params_file and not (arguments.swarm or arguments.alpha):
        plan = read_plan(arguments.params_file)
    elif arguments.robot is not None and not arguments.params_file:
        plan = robot_plan(options.swarm_of(arguments), arguments.robot)
    else:
        raise InputError("give either SWARM and ROBOT, or --params-file alone")
    if not importlib.util.find_spec("rclpy"):
        raise ModuleNotFoundError("No module named 'rclpy'", name="rclpy")
    processes = robot_processes(plan)
    if arguments.motion and len(processes) == 1:
        raise InputError("--motion needs a swarm that has 'motion'")
    command = [*processes[arguments.motion].command, *arguments.ros_args]
    os.execve(command[0], command, {**os.environ, **host_environment(plan.peers)})
