"""From a file's numbers to weights, for every format."""

from __future__ import annotations

from itertools import chain, islice

import numpy as np

from ...protocol.specs import AMOUNT
from ..model import Floats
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
    loops = np.asarray(graph.sources) == np.asarray(graph.targets)
    # A Laplacian's largest entry is on its diagonal, and the entries off it have the other sign.
    signs = np.sign(np.where(loops, -values, values)[values != 0])
    on, off = (abs(values[part]).max(initial=0) for part in (loops, ~loops))
    if (signs == signs[0]).all() and on >= off > 0:
        return "This looks like a Laplacian, D - W: give W, which has 0 on its diagonal"
    if np.median(values[values < 0]) <= -20:
        return "If the weights are signal strengths in dBm, give --dbm"
    return "--weight none makes every weight 1"
