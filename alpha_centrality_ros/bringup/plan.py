"""Decides which processes a swarm needs. `run`, `agent` and the launch files all ask here."""

from __future__ import annotations

import sys
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from ..swarm.model import Swarm
from .capacity import check_capacity
from .parameters import PEERS, to_parameters, to_yaml


@dataclass(frozen=True)
class RobotPlan:
    """One robot's nodes, each with its parameters. `label` is the user's name for the robot."""

    label: str
    namespace: str
    nodes: Mapping[str, Mapping[str, Any]]

    @property
    def peers(self) -> Sequence[str]:
        """The hosts of the robot's neighbours."""
        return [host for host in self.nodes["alpha_centrality"].get(PEERS, ()) if host]


@dataclass(frozen=True)
class Process:
    """A process to start. `label` names it to the user."""

    label: str
    command: Sequence[str]


def robot_plan(swarm: Swarm, name: str) -> RobotPlan:
    """What one robot runs. It is given its own share, and never the swarm file."""
    place = swarm.index(name)
    share = swarm.share(name)
    parameters = to_parameters(share)
    neighbors = (
        (swarm.names[other] for other in swarm.adjacency[place].indices) if swarm.hosts else ()
    )
    if hosts := [swarm.hosts[other] for other in neighbors if other in swarm.hosts]:
        parameters[PEERS] = list(dict.fromkeys(hosts))
    return RobotPlan(swarm.names[place], share.name, {"alpha_centrality": parameters})


def swarm_processes(swarm: Swarm, extra: Mapping[str, Any] | None = None) -> list[Process]:
    """The processes that run a whole swarm on one machine. `extra` parameters go to each node."""
    check_capacity(len(swarm.names))
    return [robot_process(robot_plan(swarm, name), extra) for name in swarm.names]


def robot_process(plan: RobotPlan, extra: Mapping[str, Any] | None = None) -> Process:
    """One robot's process."""
    command = [sys.executable, "-m", "alpha_centrality_ros.nodes.main"]
    command += ["--ros-args", "-r", f"__ns:=/{plan.namespace}"]
    for name, value in {**plan.nodes["alpha_centrality"], **(extra or {})}.items():
        command += ["-p", f"{name}:={to_yaml(value)}"]
    return Process(plan.label, command)
