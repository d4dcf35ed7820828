"""What robots send each other. Each class mirrors the file of its name in msg/.

A message is never changed once made, so it is checked once however many robots read it.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field

STARTING = "starting"
CONVERGING = "converging"
SETTLED = "settled"
DIVERGING = "diverging"
UNDEFINED = "undefined"


@dataclass(slots=True)
class Links:
    """A robot's links."""

    neighbors: Sequence[str]
    weights: Sequence[float]
    self_weight: float
    boots: Sequence[int]
    degree: int
    flows: Sequence[float]


@dataclass(slots=True)
class Report:
    """What one branch of the swarm found in a wave."""

    robots: int
    waiting: bool
    column_sum: float
    row_sum: float
    z_sum: float
    residual: float
    reach: float
    totals: Sequence[float]
    lowest: Sequence[float]
    highest: Sequence[float]
    magnitudes: Sequence[float]


@dataclass(slots=True)
class Verdict:
    """What a whole connected group found in a wave."""

    robots: int
    waiting: bool
    column_sum: float
    row_sum: float
    z_sum: float
    c_error: float
    error: float
    reference: Sequence[float]
    magnitudes: Sequence[float]


@dataclass(slots=True)
class Survey:
    """A robot's part in the waves."""

    term: int
    leader: int
    depth: int
    parent: str
    wave: int
    void_wave: int
    h: float
    sampled_c: float
    sampled_h: float
    verdict: Verdict | None
    report: Report | None


@dataclass(slots=True)
class State:
    """One robot's message for one round."""

    robot: str
    round: int
    c: float
    c_bar: float
    x: Sequence[float]
    settled: bool
    status: str
    alpha: float
    z: float
    x0: Sequence[float]
    settings: str
    boot: int
    sequence: int
    previous_c: float
    links: Links
    survey: Survey
    # What is wrong with this message: None before the check, "" if nothing.
    _flaw: str | None = field(default=None, init=False, repr=False, compare=False)
