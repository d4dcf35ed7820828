"""One robot's nodes, and the parameters of each."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from ..motion.settings import MotionSettings, PoseSettings
from . import topics
from .motion_parameters import MOTION, to_motion_parameters
from .parameters import (
    FROM_MOTION,
    PEERS,
    from_setting_parameters,
    to_parameters,
    to_setting_parameters,
)

if TYPE_CHECKING:
    from ..swarm.model import Swarm

Parameters = Mapping[str, Any]


@dataclass(frozen=True)
class RobotPlan:
    """One robot's nodes, each with its parameters. `label` is the user's name for the robot."""

    label: str
    namespace: str
    nodes: Mapping[str, Parameters]

    def parameters(self, node: str) -> dict[str, Any]:
        """One node's parameters. Either node of a moving robot can stop it."""
        values = dict(self.nodes[node])
        if (motion := self.nodes.get(topics.MOTION_NODE)) is not None:
            given = {key: motion.get(key, MOTION[key].default) for key in FROM_MOTION}
            if (
                node == topics.NODE
                and not from_setting_parameters(MotionSettings, motion).commands_base
            ):
                given["cmd_vel_topic"] = ""
            values = values | {key: one for key, one in given.items() if key not in values}
        return values

    @property
    def peers(self) -> Sequence[str]:
        """The hosts of the robots that this one must hear."""
        return [host for host in self.nodes[topics.NODE].get(PEERS, ()) if host]


def hosts_to_hear(swarm: Swarm, robots: Iterable[str]) -> list[str]:
    """The hosts of the robots that these must hear. Any robot may come close to one that moves."""
    if not swarm.hosts:
        return []
    own = [swarm.index(name) for name in robots]
    roaming = swarm.motion or swarm.settings.range is not None
    others = range(len(swarm.names)) if roaming else swarm.adjacency[own].indices
    hosts = (swarm.hosts.get(swarm.names[other]) for other in others if other not in own)
    return list(dict.fromkeys(filter(None, hosts)))


def robot_plan(swarm: Swarm, name: str) -> RobotPlan:
    """What one robot runs. It is given its own configuration, and never the swarm file."""
    place, config = swarm.index(name), swarm.config(name)
    name, nodes = swarm.names[place], {topics.NODE: to_parameters(config)}
    if swarm.motion:
        nodes[topics.MOTION_NODE] = to_motion_parameters(swarm.motion_config(name))
    if swarm.settings.metres:
        nodes[topics.NODE] |= to_setting_parameters(swarm.pose_settings(name), PoseSettings)
    if hosts := hosts_to_hear(swarm, [name]):
        nodes[topics.NODE][PEERS] = hosts
    return RobotPlan(name, config.name, nodes)
