"""The graph that `range` makes of robots at rest. For checking and display: no robot gets it."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from ..protocol.errors import InputError
from ..protocol.links.choosing import choose, spot
from ..protocol.links.scout import ROUNDING
from ..protocol.settings import Settings
from . import limits
from .model import Floats, Indices, Swarm, weight_matrix
from .names import namespace

_MOST_PAIRS = limits.WEIGHTS // 10


def pairs_within(points: Floats, metres: float) -> Indices:
    """One row for each two rows of coordinates that are in range of each other."""
    from scipy.spatial import cKDTree  # slow to import, and most swarms have no positions

    tree, reach = cKDTree(points), metres * ROUNDING
    if tree.count_neighbors(tree, reach) > 2 * _MOST_PAIRS + len(points):
        raise InputError(f"more than {_MOST_PAIRS:,} pairs of robots are in range of each other")
    pairs: Indices = tree.query_pairs(reach, output_type="ndarray")
    return pairs


def amid(swarm: Swarm) -> complex:
    """Where a robot without a start is taken to stand."""
    return sum((start.position for start in swarm.starts.values()), 0j) / max(len(swarm.starts), 1)


def linked_at(
    swarm: Swarm,
    positions: Mapping[str, complex] | None = None,
    cuts: Collection[tuple[str, str]] = (),
) -> Swarm:
    """The swarm with its robots at these positions, or else at their starts, or else amid the rest.

    The pairs of namespaces in `cuts` do not hear each other.
    """
    settings, names, size = swarm.settings, swarm.names, len(swarm.names)
    if settings.range is None or not size:
        return swarm
    points = np.zeros(size, dtype=complex)
    if settings.metres:
        at = {name: start.position for name, start in swarm.starts.items()} | dict(positions or {})
        middle = amid(swarm)
        points[:] = [at.get(name, middle) for name in names]
    spaces, deaf = list(map(namespace, names)), set(map(frozenset, cuts))
    pairs = pairs_within(np.c_[points.real, points.imag], settings.metres or 1.0)
    if deaf:
        pairs = pairs[[frozenset((spaces[i], spaces[j])) not in deaf for i, j in pairs.tolist()]]
    pairs = _bounded(pairs, spaces, points, settings)
    made = {(i, j): 1.0 for pair in pairs.tolist() for i, j in (pair, pair[::-1])}
    fixed = swarm.configured.tocoo()
    for i, j, weight in zip(
        fixed.row.tolist(), fixed.col.tolist(), fixed.data.tolist(), strict=True
    ):
        if weight or (i, j) not in made or (names[i], names[j]) in swarm.given_zeros:
            made[i, j] = weight
    rows, columns = np.array(list(made), dtype=int).reshape(-1, 2).T
    weights = weight_matrix(size, rows, columns, list(made.values()))
    return replace(swarm, weights=weights, fixed=swarm.configured)


def _bounded(
    pairs: Indices, names: Sequence[str], points: NDArray[np.complex128], settings: Settings
) -> Indices:
    """The pairs of which each end would choose the other."""
    most = settings.max_neighbors
    crowded = np.flatnonzero(np.bincount(pairs.ravel(), minlength=1) > most).tolist()
    if not crowded:
        return pairs
    hears: defaultdict[str, set[str]] = defaultdict(set)
    for i, j in pairs.tolist():
        hears[names[i]].add(names[j])
        hears[names[j]].add(names[i])
    spots = {
        name: spot(name, at, settings) for name, at in zip(names, points.tolist(), strict=True)
    }
    chosen = dict(hears)
    for name in (names[place] for place in crowded):
        others = {other: spots[other] for other in hears[name]}
        chosen[name] = set(choose(spots[name], others, lambda a, b: a in hears[b], most))
    ends = ((names[i], names[j]) for i, j in pairs.tolist())
    return pairs[[one in chosen[other] and other in chosen[one] for one, other in ends]]
