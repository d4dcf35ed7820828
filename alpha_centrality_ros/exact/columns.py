"""Solves many robots' control problems at once, by the closed form of the optimum.

Setting OSQP up takes a millisecond for each column. That is nothing to a robot, which has one.
"""

from __future__ import annotations

from collections.abc import Sequence
from itertools import chain

import numpy as np
from numpy.typing import NDArray

from ..protocol.control.column import EDGE, Column, Solution
from ..protocol.control.qp import solve_column
from ..swarm.model import Floats

Flags = NDArray[np.bool_]
_ACCURACY = 1e-12


class Columns:
    """The weights are clip(configured + multiplier * targets), and their sum rises in pieces.

    Arrays have an entry for each column, or for each weight of all the columns end to end.
    """

    def __init__(self, columns: Sequence[Column]) -> None:
        self._columns = columns
        self._sizes = np.array([len(column.givers) for column in columns], dtype=int)
        self._firsts = np.cumsum(self._sizes) - self._sizes
        self._owner = np.repeat(np.arange(len(columns)), self._sizes)
        self._z, self._alpha, self._target = (
            np.array([getattr(column, name) for column in columns], dtype=float)
            for name in ("z", "alpha", "target")
        )
        self._configured, self._lower, self._upper, self._targets = (
            np.fromiter(chain.from_iterable(getattr(column, name) for column in columns), float)
            for name in ("configured", "lower", "upper", "targets")
        )
        # The multipliers at which a weight leaves its lower bound, and meets its upper one.
        self._leaves = (self._lower - self._configured) / self._targets
        self._meets = (self._upper - self._configured) / self._targets
        corners = np.r_[self._leaves, self._meets]
        order = np.lexsort((corners, np.tile(self._owner, 2)))
        self._corners = np.r_[
            corners[order], 0.0
        ]  # a column without weights may point past the end

    def solutions(self) -> list[Solution | None]:
        """The solution of each column. None if it has none, or if rounding has spoilt it."""
        weights, multipliers, sound = self._solve(np.ones(len(self._columns)))
        return [
            one if good else None
            for one, good in zip(
                self._parts(self._columns, weights, multipliers), sound, strict=True
            )
        ]

    def solutions_at(self, levels: Floats) -> list[Solution]:
        """The same for columns that were given at level 1, and are feasible at these levels."""
        columns = list(map(Column.at_level, self._columns, levels.tolist()))
        return self._parts(columns, *self._solve_at(levels))

    def derivatives_at(self, levels: Floats) -> tuple[Floats, Floats]:
        """What `Solution.derivatives` gives for each of those."""
        weights, multipliers = self._solve_at(levels)
        counts = (self._sizes > 0) & (self._alpha > 0)
        with np.errstate(over="ignore"):
            pull = np.minimum(self._z / np.where(counts, self._alpha, np.inf), 1e50)
        free = self._sum((self._lower < weights) & (weights < self._upper))
        return -pull * multipliers * levels, pull**2 / np.maximum(free, 1)

    def _parts(
        self, columns: Sequence[Column], weights: Floats, multipliers: Floats
    ) -> list[Solution]:
        flat = weights.tolist()
        return [
            Solution(column, tuple(flat[first : first + len(column.givers)]), multiplier)
            for column, first, multiplier in zip(
                columns, self._firsts.tolist(), multipliers.tolist(), strict=True
            )
        ]

    def _solve_at(self, levels: Floats) -> tuple[Floats, Floats]:
        weights, multipliers, sound = self._solve(levels)
        for place in np.flatnonzero(~sound).tolist():
            one = solve_column(self._columns[place].at_level(float(levels[place])))
            first = self._firsts[place]
            weights[first : first + len(one.weights)] = one.weights
            multipliers[place] = one.multiplier
        return weights, multipliers

    @np.errstate(all="ignore")
    def _solve(self, scales: Floats) -> tuple[Floats, Floats, Flags]:
        """The weights, the multipliers and whether they are sound, with all targets scaled."""
        owner, targets, lower, upper = self._owner, self._targets, self._lower, self._upper
        z, gain = self._z / scales / self._target, self._alpha / self._target

        def excess(weights: Floats) -> Floats:
            return np.asarray(z + gain * self._sum(weights * targets) - 1)

        def weights_at(multipliers: Floats) -> Floats:
            unbounded: Floats = self._configured + multipliers[owner] * targets
            return unbounded.clip(lower, upper)

        def step(weights: Floats, free: Flags) -> Floats:
            slope = gain * self._sum(free * targets**2)
            return np.where(slope > 0, -excess(weights) / slope, 0.0)

        # Bisect for the two corners between which the target is met. That piece is linear.
        first = 2 * self._firsts
        last = first + np.maximum(2 * self._sizes - 1, 0)
        low, high = first, last
        while (wide := high - low > 1).any():
            middle = (low + high) // 2
            short = excess(weights_at(self._corners[middle])) < 0
            low, high = np.where(wide & short, middle, low), np.where(wide & ~short, middle, high)
        left, right = self._corners[low], self._corners[high]
        free = (self._leaves <= left[owner]) & (right[owner] <= self._meets)
        multipliers = np.clip(0.0, left, right)  # from the least change, as a corner may be huge
        multipliers = np.clip(multipliers + step(weights_at(multipliers), free), left, right)
        # Where a large weight has become a small one, that leaves a rounding error to remove.
        weights = weights_at(multipliers)
        free = (lower < weights) & (weights < upper)
        weights = np.clip(weights + free * step(weights, free)[owner] * targets, lower, upper)
        # At the edge of what is feasible there is one point, and nothing to optimise.
        for bound, corner, sign in ((upper, last, -1), (lower, first, 1)):
            edge = sign * excess(bound) >= -EDGE
            weights = np.where(edge[owner], bound, weights)
            multipliers = np.where(edge, self._corners[corner] * (self._sizes > 0), multipliers)
        return weights, multipliers / scales, np.abs(excess(weights)) <= _ACCURACY

    def _sum(self, values: Floats | Flags) -> Floats:
        return np.bincount(self._owner, values, len(self._columns)).astype(float)
