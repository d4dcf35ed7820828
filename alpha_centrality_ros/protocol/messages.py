"""What robots send each other. Each class mirrors the file of its name in msg/.

A message is never changed once made, so it is checked once however many robots read it.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field

STARTING = "starting"
CONVERGING = "converging"
SETTLED = "settled"
TOO_FEW = "too_few"
DIVERGING = "diverging"
UNDEFINED = "undefined"

# The kinds of control request, and how one can stand.
NONE, UNIFORM, MAP, EQUAL = KINDS = ("none", "uniform", "map", "equal")
CONFIGURED, SOLVING, APPLIED, INFEASIBLE = "configured", "solving", "applied", "infeasible"
OUTCOMES = (CONFIGURED, SOLVING, APPLIED, INFEASIBLE)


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
class Control:
    """A robot's part in centrality control."""

    serial: int
    origin: int
    kind: str
    value: float
    size: int
    held: int
    offset: int
    robots: Sequence[str]
    targets: Sequence[float]
    target: float
    hops: int
    sampled_hops: int
    weights: Sequence[float]


@dataclass(slots=True)
class Ballot:
    """What one branch of the swarm says to a control request."""

    serial: int
    origin: int
    ready: bool
    changed: bool
    solved: bool
    in_force: bool
    stamp: int
    mixed: bool
    outdated: bool
    blocked: int
    blocked_by: Sequence[str]
    cost: float
    slope: float
    curvature: float
    lowest_level: float
    highest_level: float
    z_max: float


@dataclass(slots=True)
class Decision:
    """What a group does about a control request."""

    serial: int
    origin: int
    status: str
    revert: bool
    stamp: int
    level: float
    lowest_level: float
    highest_level: float
    cost: float
    blocked: int
    blocked_by: Sequence[str]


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
    ballot: Ballot | None


@dataclass(slots=True)
class Verdict:
    """What a whole connected group found in a wave."""

    robots: int
    waiting: bool
    column_sum: float
    row_sum: float
    z_sum: float
    diverging: bool
    c_error: float
    error: float
    reference: Sequence[float]
    magnitudes: Sequence[float]
    decision: Decision | None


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
    control: Control | None
    # What is wrong with this message: None before the check, "" if nothing.
    _flaw: str | None = field(default=None, init=False, repr=False, compare=False)


@dataclass(slots=True)
class Announcement:
    """What a robot tells all others under `range`, once a second."""

    robot: str
    boot: int
    settings: str
    position: Sequence[float]
    resting: bool
    hears: Sequence[int]
    shaky: Sequence[int]
    chosen: Sequence[int]


@dataclass(slots=True)
class Estimate:
    """What people and programs act on. No neighbour reads it. The ROS form adds a header."""

    c: float
    c_bar: float
    x: Sequence[float]
    settled: bool
    status: str
    robots: int


@dataclass(slots=True)
class ControlStatus:
    """Centrality control at one robot. It is for users: no robot reads it."""

    status: str
    request: str
    target: float
    cost: float
    neighbors: Sequence[str]
    weights_given: Sequence[float]
    weights_received: Sequence[float]
    self_weight: float
    has_self_weight: bool
    blocked: int
    blocked_by: Sequence[str]
    reason: str
    lowest: float
    highest: float
