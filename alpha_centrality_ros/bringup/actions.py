"""The plan's processes as launch actions."""

from __future__ import annotations

import logging
from collections.abc import Callable, Container, Iterable, Iterator, Mapping
from typing import Any

import launch.logging
from launch import Action, LaunchContext, LaunchDescription
from launch.actions import DeclareLaunchArgument, GroupAction, OpaqueFunction
from launch_ros.actions import Node

from ..host.peers import host_environment
from ..host.security import enclave_arguments
from ..host.signals import launcher_environment
from ..interface import parameters, topics
from ..loading.files import load_swarm
from ..protocol.errors import InputError
from ..swarm.model import Swarm
from ..swarm.names import namespace
from ..swarm.text import parse_number
from .dds import loopback_environment
from .plan import Process

_PACKAGE = "alpha_centrality_ros"
_VITAL = ("motion", "gazebo_bases")
_LOOPBACK = (
    "Keep DDS on this machine; false uses the shell's ROS network settings, and "
    "auto does so only for a part of a swarm"
)
_ARGUMENTS = {  # the default and the description of each that several launch files have
    "swarm": (None, "A swarm file, a graph file, or a bundled example such as paper15"),
    "alpha": ("", "A number or auto, in place of the file's alpha"),
    "namespace": ("", "A prefix for the swarm's names, as /fleet"),
    "loopback": ("auto", _LOOPBACK),
    "processes": ("auto", "How many processes the nodes share"),
    "use_sim_time": ("false", "Tick by /clock"),
    "rviz": ("false", "Show the swarm in RViz"),
    "monitor": ("false", "Publish markers, as for Foxglove"),
    "record": ("", "A new bag to record into"),
}


def description(
    arguments: Iterable[Action], build: Callable[[LaunchContext], list[Action]]
) -> LaunchDescription:
    """A launch file whose defaults stay in a group, where an including file cannot inherit them."""
    _show_notes()
    return LaunchDescription([GroupAction([*arguments, OpaqueFunction(function=build)])])


def _show_notes() -> None:
    """Send our log to launch's, which has cut each logger that it made off from its parent."""
    ours = launch.logging.get_logger(_PACKAGE)
    ours.setLevel(logging.INFO)
    for handler in ours.handlers:
        handler.addFilter(_fill_in)
    for name in list(logging.root.manager.loggerDict):
        if name.startswith(f"{_PACKAGE}."):
            logging.getLogger(name).propagate = True


def _fill_in(record: logging.LogRecord) -> bool:
    """launch prints a message without its arguments."""
    if record.name.startswith(_PACKAGE):
        record.msg, record.args = record.getMessage(), ()
    return True


def declare(*names: str, **defaults: str) -> Iterator[DeclareLaunchArgument]:
    """These shared arguments, each with its usual default unless `defaults` has another."""
    for name in names:
        usual, about = _ARGUMENTS[name]
        default = defaults.get(name, usual)
        yield DeclareLaunchArgument(name, default_value=default, description=about)


def processes_of(context: LaunchContext) -> int | None:
    """The number of processes that the launch arguments ask for, or None for the default."""
    word = text(context, "processes")
    if word.lower() == "auto":
        return None
    if (number := parse_number(word)) is None or number % 1 != 0:
        raise InputError(f"processes must be a whole number or auto, not {word!r}")
    return int(number)


def clock_of(context: LaunchContext) -> dict[str, Any]:
    """The parameters that put a node on the clock that the launch arguments ask for."""
    return {"use_sim_time": True} if flag(context, "use_sim_time") else {}


def recording_of(context: LaunchContext) -> dict[str, Any]:
    """The parameters that keep a recording from missing the first rounds."""
    return {parameters.AWAIT_RECORDER: True} if text(context, "record") else {}


def text(context: LaunchContext, name: str) -> str:
    """A launch argument as it was typed."""
    return str(context.launch_configurations[name]).strip()


def flag(context: LaunchContext, name: str) -> bool:
    """A launch argument that is true or false."""
    return parameters.flag(name, text(context, name))


def swarm_of(context: LaunchContext) -> Swarm:
    """The checked swarm that the launch arguments name."""
    return load_swarm(text(context, "swarm"), alpha=text(context, "alpha") or None)


def prefix_of(context: LaunchContext, robot: str = "") -> str:
    """The pushed namespace, and within it the `namespace` argument unless that is absolute."""
    pushed = topics.prefix_of(context.launch_configurations.get("ros_namespace", ""))
    given = text(context, "namespace")
    own = topics.prefix_of(given)
    # Many files push an argument of this very name, which we then inherit.
    whole = pushed if pushed.endswith(own) else own if given.startswith("/") else pushed + own
    return topics.prefix_of(whole, robot)


def network_of(context: LaunchContext, hosts: Iterable[str] | None = None) -> dict[str, str]:
    """The network variables. `hosts` are those of the rest, if only a part of a swarm runs here."""
    auto = text(context, "loopback").lower() == "auto"
    if not (hosts is None if auto else flag(context, "loopback")):
        return host_environment(hosts or ())
    return loopback_environment()


def operator_arguments() -> list[str]:
    """The arguments that put another package's node into the operator's enclave, if need be."""
    return enclave_arguments(topics.OPERATOR, ())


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
