"""The plan's processes as launch actions."""

from __future__ import annotations

import logging
from collections.abc import Container, Iterable, Mapping
from typing import Any

from launch import LaunchContext
from launch.actions import DeclareLaunchArgument
from launch_ros.actions import Node

from ..interface import parameters
from ..loading.files import load_swarm
from ..nodes.stopping import launcher_environment
from ..protocol.errors import InputError
from ..swarm.model import Swarm
from ..swarm.names import namespace
from ..swarm.text import parse_number
from .dds import loopback_environment
from .plan import Process

_VITAL = ("motion", "gazebo_bases")


def swarm_arguments(required: bool = True) -> list[DeclareLaunchArgument]:
    """The arguments that `swarm_of` reads."""
    return [
        DeclareLaunchArgument(
            "swarm",
            default_value=None if required else "",
            description="A swarm file or a graph file",
        ),
        DeclareLaunchArgument(
            "alpha", default_value="", description="A number or auto, in place of the file's alpha"
        ),
    ]


def loopback_argument() -> DeclareLaunchArgument:
    """The argument that `network_of` reads."""
    return DeclareLaunchArgument(
        "loopback",
        default_value="true",
        description="Keep DDS on this machine; false uses the shell's ROS network settings",
    )


def processes_argument() -> DeclareLaunchArgument:
    """The argument that `processes_of` reads."""
    return DeclareLaunchArgument(
        "processes", default_value="auto", description="How many processes the nodes share"
    )


def processes_of(context: LaunchContext) -> int | None:
    """The number of processes that the launch arguments ask for, or None for the default."""
    word = text(context, "processes")
    if word.lower() == "auto":
        return None
    if (number := parse_number(word)) is None or number % 1 != 0:
        raise InputError(f"processes must be a whole number or auto, not {word!r}")
    return int(number)


def clock_argument() -> DeclareLaunchArgument:
    """The argument that `clock_of` reads."""
    return DeclareLaunchArgument(
        "use_sim_time", default_value="false", description="Tick by /clock"
    )


def clock_of(context: LaunchContext) -> dict[str, Any]:
    """The parameters that put a node on the clock that the launch arguments ask for."""
    return {"use_sim_time": True} if flag(context, "use_sim_time") else {}


def text(context: LaunchContext, name: str) -> str:
    """A launch argument as it was typed."""
    return str(context.launch_configurations[name]).strip()


def flag(context: LaunchContext, name: str) -> bool:
    """A launch argument that is true or false."""
    return parameters.flag(name, text(context, name))


def swarm_of(context: LaunchContext) -> Swarm:
    """The checked swarm that the launch arguments name."""
    log = logging.getLogger("alpha_centrality_ros")  # how the file was understood
    log.setLevel(logging.INFO)
    log.handlers = [logging.StreamHandler()]
    return load_swarm(text(context, "swarm"), alpha=text(context, "alpha") or None)


def network_of(context: LaunchContext) -> dict[str, str]:
    """The network variables that the launch arguments ask for."""
    return loopback_environment() if flag(context, "loopback") else {}


def start(
    processes: Iterable[Process], environment: Mapping[str, str], respawn: Container[str] = _VITAL
) -> list[Node]:
    """One action for each process. Those of the kinds in `respawn` are restarted if they die."""
    return [
        Node(
            executable=process.command[0],
            arguments=list(process.command[1:]),
            exec_name=namespace(process.label),
            additional_env={**environment, **launcher_environment()},
            output="screen",
            respawn=process.kind in respawn,
            respawn_delay=1.0,
        )
        for process in processes
    ]
