"""One robot's control problem: the least change to the weights that it is given."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, replace
from math import fsum
from typing import NamedTuple

from ..equations import column_cost, column_excess
from ..limits import MAX_C

EDGE = 1e-13  # a target this close to the edge of what is feasible, relatively, is on it
_SIGNIFICANT = 1e-6  # a smaller part of a robot's centrality would take for ever to arrive


class Levels(NamedTuple):
    """The common levels that a robot can share. If there are none, both are 0 or MAX_C."""

    low: float
    high: float

    @property
    def exist(self) -> bool:
        """Whether there is any."""
        return self.low < MAX_C and self.high > 0


@dataclass(frozen=True)
class Column:
    """The tuples run in the order of `givers`, which holds `robot` if it has a self-weight."""

    robot: str
    z: float
    alpha: float
    target: float
    givers: tuple[str, ...]
    configured: tuple[float, ...]
    lower: tuple[float, ...]
    upper: tuple[float, ...]
    targets: tuple[float, ...]

    def at_level(self, level: float) -> Column:
        """The same problem with one target for everyone."""
        return replace(self, target=level, targets=(level,) * len(self.givers))

    def excess(self, weights: Iterable[float]) -> float:
        """By how much, relatively, these weights overshoot the target."""
        return column_excess(self.alpha, weights, self.targets, self.z, self.target)

    @property
    def feasible(self) -> bool:
        """Whether some weights within the bounds meet the target."""
        return self.excess(self.lower) <= EDGE and self.excess(self.upper) >= -EDGE

    def reach(self) -> tuple[float, float]:
        """The centralities that this robot can have while its neighbours are at their targets."""

        def centrality(weights: tuple[float, ...]) -> float:
            own, others = 0.0, 0.0
            for giver, weight, target in zip(self.givers, weights, self.targets, strict=True):
                if giver == self.robot:
                    own = weight
                else:
                    others += weight * target
            return _fixed_point(self.z + self.alpha * others, self.alpha * own)

        return centrality(self.lower), centrality(self.upper)

    def levels(self) -> Levels:
        """The common levels that this robot can share."""
        least, most = self.alpha * fsum(self.lower), self.alpha * fsum(self.upper)
        if self.z == 0:
            return Levels(MAX_C if least > 1 + EDGE else 0.0, MAX_C if most >= 1 - EDGE else 0.0)
        return Levels(_fixed_point(self.z, least), _fixed_point(self.z, most))


def _fixed_point(base: float, gain: float) -> float:
    return min(base / (1 - gain), MAX_C) if gain < 1 else MAX_C


@dataclass(frozen=True)
class Solution:
    """The best weights for a column, and the multiplier that gives them."""

    column: Column
    weights: tuple[float, ...]
    multiplier: float

    @property
    def cost(self) -> float:
        """Half the sum of the squared changes."""
        return column_cost(self.weights, self.column.configured)

    def derivatives(self) -> tuple[float, float]:
        """At a common level r, the slope and the curvature of the cost in 1 / r."""
        column = self.column
        if not (column.givers and column.alpha):
            return 0.0, 0.0
        bounded = zip(column.lower, self.weights, column.upper, strict=True)
        free = sum(low < weight < high for low, weight, high in bounded)
        pull = min(column.z / column.alpha, 1e50)
        return -pull * self.multiplier * column.target, pull**2 / max(free, 1)

    def sources(self) -> list[str]:
        """The neighbours from which this robot would draw centrality."""
        column = self.column
        least = _SIGNIFICANT * column.target
        return [
            giver
            for giver, weight, target in zip(
                column.givers, self.weights, column.targets, strict=True
            )
            if giver != column.robot and column.alpha * weight * target >= least
        ]
