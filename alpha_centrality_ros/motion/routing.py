"""A way round what the scanner sees, on a small grid about the robot. Mazes are Nav2's job."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np
from scipy import ndimage, sparse
from scipy.sparse import csgraph

from .geometry import Points
from .settings import MotionSettings

_CELLS = 35  # from the grid's middle to its edge
_MEMORY = 20.0  # seconds for which a return is remembered, as other robots may hide it
_PERIOD = 0.5  # seconds between two plans
_SHY, _TIGHT = 3.0, 6.0  # the cost of a cell at that distance and inside it; a free one costs 1
_AHEAD = 8  # cells along the path for which a robot heads
_CIRCLE = np.exp(1j * np.arange(12) * math.tau / 12)


class Router:
    """The gate keeps the robot `wall_distance` from every return. Times are in seconds."""

    def __init__(self, settings: MotionSettings, wall_distance: float) -> None:
        self._clearance, self._reach = settings.clearance, settings.body + settings.clearance / 2
        self._rim = max(settings.clearance - wall_distance, 0.0) * _CIRCLE
        keep = wall_distance + 0.65 * settings.margin
        self._keep, self._cell = keep, keep / 2.5
        self._seen: dict[complex, float] = {}  # cells, and when a return last fell into each
        self._scan: Points | None = None
        self._middle: complex | None = None  # where the detour began
        self._path: Points = np.zeros(0, complex)
        self._next = -math.inf
        side = 2 * _CELLS + 1
        self._grid = (np.arange(side)[:, None] + 1j * np.arange(side) - _CELLS * (1 + 1j)).ravel()
        pairs = sparse.kron(*[sparse.diags([1, 1, 1], [-1, 0, 1], (side, side), dtype=float)] * 2)
        self._links = (pairs - sparse.identity(side**2)).tocsr()
        self._links.eliminate_zeros()
        rows = np.repeat(np.arange(side**2), np.diff(self._links.indptr))
        self._lengths = np.abs(self._grid[rows] - self._grid[self._links.indices])

    def way(
        self,
        here: complex,
        place: complex,
        returns: Points | None,
        robots: Sequence[complex],
        standing: Sequence[complex],
        now: float,
    ) -> complex:
        """The way to go: straight to the place, or round the returns and the `standing` robots."""
        if returns is not None and returns is not self._scan:
            self._see(returns, robots, now)
        if now >= self._next:
            far = abs(place - here) > self._clearance
            self._plan(here, place, np.add.outer(standing if far else [], self._rim).ravel(), now)
        return self._ahead(here, place)

    def _see(self, returns: Points, robots: Sequence[complex], now: float) -> None:
        """Remember a new scan, without the returns from robots."""
        self._scan = returns
        if len(robots):
            apart = np.abs(returns[:, None] - np.array(robots)).min(axis=1)
            returns = returns[apart > self._reach]
        cells = np.unique((returns / self._cell).round())
        self._seen.update(dict.fromkeys(cells.tolist(), now))

    def _ahead(self, here: complex, place: complex) -> complex:
        if not len(self._path):
            return place - here
        nearest = int(np.abs(self._path - here).argmin())
        ahead = complex(self._path[min(nearest + _AHEAD, len(self._path) - 1)]) - here
        return ahead * max(abs(place - here) / (abs(ahead) or 1.0), 1.0)

    def _plan(self, here: complex, place: complex, parked: Points, now: float) -> None:
        """Find a way past the returns and these further points, if the straight one is shut."""
        self._next = now + _PERIOD
        self._seen = {cell: when for cell, when in self._seen.items() if when > now - _MEMORY}
        cell, seen, way = self._cell, np.array(list(self._seen), dtype=complex), place - here
        seen = np.concatenate([seen, (parked / cell).round()])
        self._path, reach = seen[:0], min(abs(way), 0.75 * _CELLS * cell)
        local = (seen * cell - here) * abs(way) / (way or 1.0)
        beside = np.abs(local - np.clip(local.real, 0, reach))
        if not ((beside < self._keep) & (local.real > 0) & (local.real < abs(way))).any():
            self._middle = None
            return
        # The grid moves only with progress, or a robot would follow a long wall for ever.
        if self._middle is None or abs(place - here) < abs(place - self._middle * cell) - 5 * cell:
            self._middle = complex(np.round(here / cell))
        middle, side = self._middle, 2 * _CELLS + 1
        free, spots = np.ones((side, side), dtype=bool), seen - middle
        spots = spots[np.maximum(np.abs(spots.real), np.abs(spots.imag)) <= _CELLS]
        free[spots.real.astype(int) + _CELLS, spots.imag.astype(int) + _CELLS] = False
        room = ndimage.distance_transform_edt(free).ravel() * cell / self._keep
        costs = np.where(room < 0.9, _TIGHT, 1 + (_SHY - 1) * np.clip(2 - room, 0, 1))
        costs[room < 0.6] = np.inf
        self._links.data = self._lengths * costs[self._links.indices]
        points = (self._grid + middle) * cell
        first = int(np.abs(points - here).argmin())
        lengths, before = csgraph.dijkstra(self._links, indices=first, return_predecessors=True)
        # The end is the place, or a cell well on toward it from which nothing is in the way.
        start = middle * cell
        left = max(abs(place - start) - 0.75 * _CELLS * cell, 0.0) + cell
        totals = np.where(np.abs(points - place) <= left, lengths, np.inf)
        if np.isfinite(totals[at := int(totals.argmin())]):
            steps = [at]
            while steps[-1] != first:
                steps.append(int(before[steps[-1]]))
            self._path = points[steps[::-1]]
