"""The Python interface. It needs no running ROS, and the other modules are private.

>>> result = solve(make_swarm([[0, 2], [0, 0]], x0=[0, 6], alpha=0.5))
>>> result.c.tolist(), result.x.tolist()
([1.0, 2.0], [[4.0], [4.0]])
"""

from __future__ import annotations

import os
from collections.abc import Callable
from pathlib import Path
from typing import Any

from .exact import answer
from .exact.history import History
from .exact.result import Blocker, ControlResult, Result
from .loading import files
from .loading.objects import make_swarm
from .loading.saving import save_swarm
from .loading.values import flag, number, shown
from .protocol.errors import InputError
from .simulation.faults import ROUNDS, Faults
from .simulation.handles import RobotHandle, Robots
from .simulation.simulator import MAX_ROUNDS, Simulation
from .simulation.stand_in import with_readings
from .swarm.model import Swarm

__all__ = [
    "Blocker",
    "ControlResult",
    "Faults",
    "History",
    "InputError",
    "Result",
    "RobotHandle",
    "Robots",
    "Swarm",
    "load_swarm",
    "make_swarm",
    "read_bag",
    "save_swarm",
    "simulate",
    "solve",
]


def load_swarm(
    path: str | os.PathLike[str], *, alpha: float | str | None = None, **options: Any
) -> Swarm:
    """Read and check a swarm file, a graph file, or a bundled example such as "paper15".

    `alpha` and the other keywords of `Swarm.replace` take the place of what the file says, before
    it is checked. These `options` say how to read a graph file: weight, dbm, from_, to, range,
    undirected, table, header, decimal, names and encoding. A number as `range` is that option if
    there is a graph file, and otherwise the setting. None for `alpha` or `range` changes nothing.
    """
    return files.load_swarm(path, alpha=alpha, keywords=options)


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
    history: bool = False,
    on_round: Callable[[int, Robots], object] | None = None,
) -> Result:
    """What the robots' own code holds after exactly `rounds` rounds, or else once it has settled.

    `swarm` is as for `solve`. If `max_rounds` pass first, the result's `settled` is false.
    With `history`, the result has every round's values. `on_round(number, robots)` is called after
    each round, and may read and change the robots.
    """
    if not (on_round is None or callable(on_round)):
        raise InputError(f"on_round must be a function of (number, robots), not {on_round!r}")
    if not isinstance(faults, Faults | None):
        raise InputError(f"faults must be made with Faults(...), not {shown(faults)}")
    rounds = None if rounds is None else number("rounds", rounds, ROUNDS)
    max_rounds = number("max_rounds", min(number("max_rounds", max_rounds), 1e18), ROUNDS)
    simulation = Simulation(with_readings(_swarm(swarm)), faults or Faults())
    return simulation.run(rounds, max_rounds, history=flag("history", history), on_round=on_round)


def read_bag(path: str | os.PathLike[str]) -> History:
    """The history of a recorded run, from a bag's folder or an MCAP file."""
    from .observation.recording import Recording

    if not isinstance(path, str | os.PathLike):
        raise InputError(f"a bag is given by its path, not {path!r}")
    return Recording(Path(path)).by_round()


def _swarm(source: Any) -> Swarm:
    if isinstance(source, Swarm):
        return source
    return load_swarm(source) if isinstance(source, str | os.PathLike) else make_swarm(source)
