"""The robots' readings as they count in the exact answer."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from ..protocol.outliers import Centre, Search
from ..protocol.packing import Block
from ..swarm.model import Floats, Swarm

_TOLERANCE, _STEPS = 1e-13, 500


def counted(swarm: Swarm) -> Floats:
    """x0, with NaN for a whole input wherever it is no reading."""
    x0 = swarm.x0.copy() if swarm.settings.inputs else swarm.x0
    for block in swarm.settings.packing.blocks:
        own = x0[:, block.parts]
        own[[not block.input.admits(row) for row in own.tolist()]] = np.nan
    return x0


def as_carried(swarm: Swarm, c: Floats) -> tuple[Floats, NDArray[np.bool_]]:
    """What each robot's x0 travels as in the end, and the parts of its x that are tied."""
    packing, tied = swarm.settings.packing, np.zeros(swarm.x0.shape, dtype=bool)
    if not (packing.angles or packing.inputs):
        return swarm.x0, tied
    carried = np.array([packing.pack(row) for row in swarm.x0.tolist()])
    order = np.argsort(swarm.group_of, kind="stable")
    groups = np.split(order, np.cumsum(np.bincount(swarm.group_of))[:-1])
    for block in packing.robust:
        for rows in (rows for rows in groups if c[rows] @ carried[rows, block.weight] > 0):
            weights, tied[rows, block.parts] = _huber(block, carried[rows], c[rows] / c[rows].sum())
            carried[rows, block.sums.start : block.weight + 1] *= weights[:, None]
    return carried, tied


def _huber(block: Block, carried: Floats, influence: Floats) -> tuple[Floats, bool]:
    """Each reading's weight, and whether there is a tie. This is the robots' search, at once."""
    search, far = Search(block, _TOLERANCE), block.input.outlier_distance or np.inf
    influence, points = influence * carried[:, block.weight], carried[:, block.sums]
    centre: Centre | None = None
    weights, upper = np.ones(len(points)), np.triu_indices(block.width)
    hessian, no_vote = np.zeros((block.width, block.width)), [0.0] * (block.width + 1)
    for _ in range(_STEPS):
        pulls = influence * weights
        if centre:
            ways = points - centre.point
            off = np.linalg.norm(ways, axis=1)
            weights = far / np.maximum(off, far)
            pulls, outside = influence * weights, off > max(far - centre.margin, 0)
            lines = ways[outside] / off[outside, None]
            hessian = pulls.sum() * np.identity(block.width) - (lines.T * pulls[outside]) @ lines
        means, terms = (
            (pulls @ carried).tolist(),
            [*no_vote, influence.sum(), 0.0, *hessian[upper].tolist()],
        )
        centre, error = search.judge(means, terms, centre, far, 0.0, calm=True)
        if error <= _TOLERANCE:
            break
    return weights, bool(centre and centre.tied)
