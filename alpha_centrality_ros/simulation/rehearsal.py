"""How long a swarm takes to settle: tried out where that is quick, and otherwise worked out."""

from __future__ import annotations

from dataclasses import replace

from ..exact.forecast import Estimate, rounds_to_settle
from ..exact.result import Result
from ..swarm.model import Swarm
from .faults import Faults
from .simulator import Simulation

_WORK = 100_000  # rounds times robots and links that a trial may take: a second or two


def rounds_needed(swarm: Swarm, exact: Result, hops: int, mixing: str) -> Estimate:
    """The rounds until the robots say that they have settled, on a perfect network."""
    estimate = rounds_to_settle(swarm, exact, hops, mixing)
    most = _WORK // (len(swarm.names) + swarm.adjacency.nnz)
    if estimate.value + hops >= most or (swarm.motion and swarm.settings.range is not None):
        return estimate
    trial = replace(swarm, settings=replace(swarm.settings, mixing=mixing))
    result = Simulation(trial, Faults(), quiet=True).run(max_rounds=most)
    if result.rounds is not None and result.rounds < most:
        return Estimate(result.rounds)
    return Estimate(most, at_least=True)
