"""The search for the cheapest common level r. The total cost is convex in s = 1 / r."""

from __future__ import annotations

import math

CEILING = 100  # times the largest z; without it, the best level can run off to infinity
_ACCURACY = 1e-10


def shared_range(lowest: float, highest: float, z_max: float) -> tuple[float, float]:
    """The levels to search, given those that every robot can share. Empty if low > high."""
    if not z_max:
        return 1.0, 1.0  # any level will show that no robot has a source of centrality
    highest = min(highest, CEILING * z_max)
    return (highest if highest < lowest <= highest * (1 + 1e-14) else lowest), highest


class LevelSearch:
    """Newton's method on the slope, kept inside a bracket that shrinks."""

    def __init__(self, lowest: float, highest: float) -> None:
        self.range = (lowest, highest)
        self._low, self._high = lowest, highest
        self._tried: set[float] = set()

    def first(self, guess: float) -> float:
        """The level to try first: the nearest to `guess` that is possible. 0 is no guess."""
        return min(max(guess or math.sqrt(self._low * self._high), self._low), self._high)

    def after(self, level: float, slope: float, curvature: float) -> float:
        """The level to try next, given the cost's derivatives in s. `level` again if it is best."""
        if slope > 0:
            self._low = level
        elif slope < 0:
            self._high = level
        self._tried = (self._tried | {level}) & {self._low, self._high}
        step = -slope / curvature if curvature else 0.0
        if abs(step) * level <= _ACCURACY or self._high - self._low <= _ACCURACY * level:
            return level
        s = 1 / level + step
        proposal = min(max(1 / s if s > 0 else math.inf, self._low), self._high)
        return math.sqrt(self._low * self._high) if proposal in self._tried else proposal
