"""One robot's nodes, and the parameters of each."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from . import topics
from .motion_parameters import to_motion_parameters
from .parameters import PEERS, to_parameters

if TYPE_CHECKING:
    from ..swarm.model import Swarm

Parameters = Mapping[str, Any]


@dataclass(frozen=True)
class RobotPlan:
    """One robot's nodes, each with its parameters. `label` is the user's name for the robot."""

    label: str
    namespace: str
    nodes: Mapping[str, Parameters]

    @property
    def peers(self) -> Sequence[str]:
        """The hosts of the robots that this one must hear."""
        return [host for host in self.nodes[topics.NODE].get(PEERS, ()) if host]


def robot_plan(swarm: Swarm, name: str) -> RobotPlan:
    """What one robot runs. It is given its own share, and never the swarm file."""
    place, share = swarm.index(name), swarm.share(name)
    name, nodes = swarm.names[place], {topics.NODE: to_parameters(share)}
    heard = [swarm.names[other] for other in swarm.adjacency[place].indices]
    if swarm.motion:
        nodes[topics.MOTION_NODE] = to_motion_parameters(swarm.motion_share(name))
        heard = [other for other in swarm.names if other != name]  # any of them may come close
    if hosts := [swarm.hosts[other] for other in heard if other in swarm.hosts]:
        nodes[topics.NODE][PEERS] = list(dict.fromkeys(hosts))
    return RobotPlan(name, share.name, nodes)
