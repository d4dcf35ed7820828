"""What `on_round` changes in a running swarm."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

from ..protocol.config import RobotConfig
from .network import Network

_RANGE_WEIGHT = 1.0


class Setup(NamedTuple):
    """All that can be changed about one robot."""

    config: RobotConfig  # with the listed links alone
    in_range: Mapping[str, float]  # its weights for the links that range may make
    position: complex | None  # unless nobody has set it


class Changes:
    """Collects a round's changes, so that only their net effect reaches the robots.

    Robots go by their namespaces.
    """

    def __init__(self, network: Network) -> None:
        self._network = network
        self.applied: dict[str, Setup] = {}  # of the robots that have ever been changed
        self.wanted: dict[str, Setup] = {}  # in this round
        self.fresh = False  # no round has run since the last change

    def setup(self, name: str) -> Setup:
        """A robot's inputs, with this round's changes."""
        return self.wanted.get(name) or self._before(name)

    def _before(self, name: str) -> Setup:
        return self.applied.get(name) or Setup(self._network.configs[name], {}, None)

    @property
    def positions(self) -> dict[str, complex]:
        """Where robots have been put."""
        return {n: one.position for n, one in self.applied.items() if one.position is not None}

    def apply(self) -> None:
        """Hand the changes to the robots. Call it after every round, as links come and go."""
        network = self._network
        new = {name: one for name, one in self.wanted.items() if one != self._before(name)}
        self.applied |= new
        self.wanted, self.fresh = {}, bool(new)
        for name, (config, in_range, position) in self.applied.items():
            if position is not None:
                network.positions[name] = position
            # A robot keeps a listed link at any distance, so it is told of these only while near.
            robot = network.robots.get(name)
            near = robot.scout.wanted if in_range and robot and robot.scout else ()
            weights = {n: w for n in near if (w := in_range.get(n, _RANGE_WEIGHT)) != _RANGE_WEIGHT}
            weights = {**config.weights, **weights}
            if name in new or weights != network.configs[name].weights:
                network.reconfigure(replace(config, weights=weights))
