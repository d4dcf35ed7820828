"""Decides which processes a swarm needs. `run`, `agent` and the launch files all ask here."""

from __future__ import annotations

import sys
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from ..protocol.share import Share
from ..swarm.model import Swarm
from .parameters import to_parameters, to_yaml


@dataclass(frozen=True)
class Process:
    """A process to start. `label` names it to the user."""

    label: str
    command: Sequence[str]


def swarm_processes(swarm: Swarm) -> list[Process]:
    """The processes that run a whole swarm on one machine."""
    return [robot_process(name, swarm.share(name)) for name in swarm.names]


def robot_process(label: str, share: Share) -> Process:
    """One robot's process. It is given its own share, and never the swarm file."""
    command = [sys.executable, "-m", "alpha_centrality_ros.nodes.main"]
    return Process(label, command + _ros_arguments(share.name, to_parameters(share)))


def _ros_arguments(namespace: str, parameters: Mapping[str, Any]) -> list[str]:
    arguments = ["--ros-args", "-r", f"__ns:=/{namespace}"]
    for name, value in parameters.items():
        arguments += ["-p", f"{name}:={to_yaml(value)}"]
    return arguments
