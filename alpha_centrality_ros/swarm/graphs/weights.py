"""From a file's numbers to weights, for every format."""

from __future__ import annotations

from itertools import chain, islice

import numpy as np

from ...protocol.specs import AMOUNT
from ..model import Floats, weight_matrix
from ..problems import Problems
from .graph import Graph, count
from .options import GraphOptions

NO_SIGNAL, FULL_SIGNAL = -100.0, -50.0  # dBm


def weights_of(graph: Graph, options: GraphOptions, problems: Problems) -> Floats:
    """The edges' weights. Bad ones are noted as problems, and all the negative ones as one."""
    values = np.asarray(graph.weights, dtype=float)
    if options.dbm:
        if not (values < 0).any():
            problems.check()  # bad cells are the cause, if there are any
            problems.add(0, "--dbm is for negative signal strengths; --weight picks their column")
        values = np.where(np.isnan(values), NO_SIGNAL, values)
        values = np.clip((values - NO_SIGNAL) / (FULL_SIGNAL - NO_SIGNAL), 0, 1)

    def note(edge: int, hint: str = "") -> None:
        one, other = (graph.names[np.asarray(end)[edge]] for end in (graph.sources, graph.targets))
        problem = AMOUNT.problem(f"the weight from {one} to {other}", values[edge])
        problems.add(next(islice(chain(*graph.lines), edge, None), 0), f"{problem}{hint}")

    if len(negative := np.flatnonzero(values < 0)):
        others = f", like {count(len(negative) - 1, 'other')}" * (len(negative) > 1)
        note(int(negative[0]), f"{others}. {_why_negative(graph, values)}")
    for edge in np.flatnonzero(~(values <= AMOUNT.high))[:60].tolist():
        note(edge)
    return values


def _why_negative(graph: Graph, values: Floats) -> str:
    if np.isfinite(values).all() and _is_laplacian(graph, values):
        return "This looks like a Laplacian, D - W: give W, which has 0 on its diagonal"
    if np.median(values[values < 0]) <= -20:
        return "If the weights are signal strengths in dBm, give --dbm"
    return "--weight none makes every weight 1"


def _is_laplacian(graph: Graph, values: Floats) -> bool:
    """Whether the diagonal balances the rest of each row or column, or is 1 as if normalised."""
    sources, targets = np.asarray(graph.sources), np.asarray(graph.targets)
    loops = sources == targets
    if (
        not loops.any()
        or len(np.unique(np.sign(np.where(loops, -values, values)[values != 0]))) > 1
    ):
        return False
    links = abs(weight_matrix(len(graph.names), sources, targets, values * ~loops))
    links = links + links.T if np.any(graph.both_ways) else links
    own = np.bincount(sources[loops], abs(values[loops]), len(graph.names))
    balanced = (np.allclose(np.ravel(links.sum(axis)), own, rtol=0.01) for axis in (0, 1))
    return any(balanced) or bool(own.max() == 1 >= links.max())
