"""alpha-centrality agent."""

from __future__ import annotations

import argparse
import importlib.util
import os
import re

from ..bringup.plan import robot_processes
from ..host.peers import host_environment
from ..interface.parameter_file import read_plan
from ..interface.robot_plan import robot_plan
from ..interface.topics import prefix_of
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
        "--namespace", default="", metavar="PREFIX", help="where the swarm lives, such as /fleet"
    )
    parser.add_argument(
        "--ros-args",
        nargs=argparse.REMAINDER,
        default=[],
        help="passed on to the node; put it last",
    )


def execute(arguments: argparse.Namespace) -> int:
    """Become the robot's node, which then holds nothing but its own configuration."""
    if arguments.params_file and not (arguments.swarm or arguments.alpha):
        plan = read_plan(arguments.params_file)
    elif arguments.robot is not None and not arguments.params_file:
        plan = robot_plan(options.swarm_of(arguments), arguments.robot)
    else:
        raise InputError("give either SWARM and ROBOT, or --params-file alone")
    if not importlib.util.find_spec("rclpy"):
        raise ModuleNotFoundError("No module named 'rclpy'", name="rclpy")
    processes = robot_processes(plan, prefix=_prefix(arguments, plan.namespace))
    if arguments.motion and len(processes) == 1:
        raise InputError("--motion needs a swarm that has 'motion'")
    command = [*processes[arguments.motion].command, *arguments.ros_args]
    os.execve(command[0], command, {**os.environ, **host_environment(plan.peers)})


def _prefix(arguments: argparse.Namespace, robot: str) -> str:
    """ROS takes the first __ns of a command, which is ours, so the user's must be part of that."""
    rules = (re.fullmatch(r"(?:\w+:)?__ns:=(.*)", word) for word in arguments.ros_args)
    remapped = next((rule[1] for rule in rules if rule), "")
    found = {prefix_of(text, robot) for text in (arguments.namespace, remapped) if text}
    if len(found) > 1:
        raise InputError(f"--namespace {arguments.namespace} and __ns:={remapped} disagree")
    return found.pop() if found else ""
