"""The Python interface. It needs no running ROS, and the other modules are private.

>>> result = solve(make_swarm([[0, 2], [0, 0]], x0=[0, 6], alpha=0.5))
>>> result.c.tolist(), result.x.tolist()
([1.0, 2.0], [[4.0], [4.0]])
"""

from __future__ import annotations

import os
from typing import Any

from .exact import answer
from .exact.result import Blocker, ControlResult, Result
from .loading import files
from .loading.objects import make_swarm
from .protocol.errors import InputError
from .simulation.faults import Faults
from .simulation.simulator import MAX_ROUNDS, Simulation
from .swarm.graphs.options import GraphOptions
from .swarm.model import Swarm

__all__ = [
    "Blocker",
    "ControlResult",
    "Faults",
    "InputError",
    "Result",
    "Swarm",
    "load_swarm",
    "make_swarm",
    "simulate",
    "solve",
]


def load_swarm(
    path: str | os.PathLike[str], *, alpha: float | str | None = None, **options: Any
) -> Swarm:
    """Read and check a swarm file or a graph file.

    `alpha`, a number or "auto", replaces the file's. `options` say how to read a graph file:
    weight, dbm, from_, to, range, undirected, table, header, decimal, names and encoding.
    """
    return files.load_swarm(path, alpha=alpha, options=GraphOptions.of(options))


def solve(swarm: Any) -> Result:
    """The exact answer: c = (I - alpha W^T)^-1 z, and x = sum(c x0) / sum(c) in each group.

    `swarm` is a Swarm, a path, a networkx graph or a matrix.
    """
    return answer.solve(_swarm(swarm))


def simulate(
    swarm: Any,
    faults: Faults | None = None,
    *,
    rounds: int | None = None,
    max_rounds: int = MAX_ROUNDS,
) -> Result:
    """What the robots' own code holds after exactly `rounds` rounds, or else once it has settled.

    `swarm` is as for `solve`. If `max_rounds` pass first, the result's `settled` is false.
    """
    return Simulation(_swarm(swarm), faults or Faults()).run(rounds, max_rounds)


def _swarm(source: Any) -> Swarm:
    if isinstance(source, Swarm):
        return source
    return load_swarm(source) if isinstance(source, str | os.PathLike) else make_swarm(source)
