"""What to expect of a swarm before it runs."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import islice

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from ..protocol.links.scout import LISTENING
from ..protocol.waves.settling import C_FLOOR
from ..swarm.model import Floats, Sparse, Swarm
from .answer import group_means, step_matrix
from .readings import as_carried
from .result import Result

_WORK = 3e8  # multiplications that a forecast may take


@dataclass(frozen=True)
class Estimate:
    """A number that is about right, or only a lower bound."""

    value: int
    at_least: bool = False


def diameter(swarm: Swarm) -> Estimate:
    """The most links between two robots of one group."""
    size = len(swarm.names)

    def hops(sources: list[int]) -> Floats:
        found = csgraph.shortest_path(swarm.adjacency, "D", unweighted=True, indices=sources)
        return np.where(np.isfinite(found), found, 0)

    if size * (size + swarm.adjacency.nnz) < _WORK / 5:
        batches = (list(range(first, min(first + 500, size))) for first in range(0, size, 500))
        return Estimate(int(max(hops(batch).max() for batch in batches)))
    inside = int(np.argmax(swarm.group_of == np.bincount(swarm.group_of).argmax()))
    return Estimate(int(hops([int(hops([inside]).argmax())]).max()), at_least=True)


def cut_robots(swarm: Swarm) -> list[str]:
    """The robots whose loss would split their group."""
    import networkx as nx

    graph = nx.Graph(np.transpose(sparse.triu(swarm.adjacency).nonzero()).tolist())
    return [swarm.names[place] for place in sorted(nx.articulation_points(graph))]


def rounds_to_settle(swarm: Swarm, exact: Result, hops: int, mixing: str) -> Estimate:
    """The rounds until the robots say that they have settled, by the equations alone.

    New weights, or an alpha that the robots find, reach them one after the other. That stirs up
    what the equations leave at rest, so it can leave only a lower bound.
    """
    packing = swarm.settings.packing
    if packing.angles or packing.inputs:
        swarm = replace(swarm, x0=as_carried(swarm, exact.c)[0])
        floor = np.full(swarm.x0.shape[1], 0.5)
        exact = replace(exact, x=group_means(swarm, exact.c, swarm.x0)[1], _x_floor=floor)
    step = step_matrix(swarm, exact.alphas, exact.control).tocsr()
    wanted = np.column_stack([exact.c, exact.c_bar, np.nan_to_num(exact.x)])
    floors = np.r_[C_FLOOR * exact.c.mean(), 0, exact._x_floor]
    allowed = swarm.settings.tolerance * np.maximum(np.abs(wanted), floors)
    allowed[np.isnan(exact.x[:, 0])] = np.inf
    most = int(min(_WORK / (step.nnz + 10 * len(swarm.names)) / wanted.shape[1], 100_000)) + 1
    # Two waves pass at the end, and nearly two more to find alpha.
    waves = 2 + 1.8 * (swarm.settings.alpha is None)
    wave = 1.4 * hops + 2  # one to two diameters, by where the leader happens to stand
    at_rest = swarm.settings.alpha is None and mixing == "cascade" and not np.ptp(swarm.x0, 0).any()
    stirred = bool(exact.control or at_rest or packing.robust)
    second = round(swarm.settings.rate) * (swarm.settings.range is not None)  # to find links
    trajectory = _cascade(swarm, step) if mixing == "cascade" else _exact_sums(swarm, step)
    for rounds, values in enumerate(islice(trajectory, most)):
        if (np.abs(values - wanted) <= allowed).all():
            if stirred:  # with a margin, as stirring may also happen to help
                return Estimate(max(2 * rounds // 3, hops), at_least=True)
            begun = max(rounds + second, LISTENING * second, wave / 2)  # the election crosses once
            return Estimate(int(begun + waves * wave))
    return Estimate(most, at_least=True)


def _cascade(swarm: Swarm, step: Sparse) -> Iterator[Floats]:
    degree, entries = np.diff(swarm.adjacency.indptr), swarm.adjacency.tocoo()
    metropolis = 1 / (1 + np.maximum(degree[entries.row], degree[entries.col]))
    entries.data = entries.data * (swarm.settings.epsilon or metropolis)
    mixing = (sparse.identity(len(degree)) - csgraph.laplacian(entries)).tocsr()
    c, c_bar, x, ratio = swarm.z, swarm.z, swarm.x0, np.ones(len(degree))
    while True:
        yield np.column_stack([c, c_bar, x])
        before, c = c, step @ c + swarm.z
        c_bar = mixing @ c_bar + c - before
        before, ratio = ratio, np.divide(c, c_bar, out=ratio.copy(), where=c_bar > 0)
        x = mixing @ x + (ratio - before)[:, None] * swarm.x0


def _exact_sums(swarm: Swarm, step: Sparse) -> Iterator[Floats]:
    c = swarm.z
    while True:
        yield np.nan_to_num(np.column_stack([c, *group_means(swarm, c, swarm.x0)]))
        c = step @ c + swarm.z
