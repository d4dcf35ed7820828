"""What solving, simulating or running a swarm gives."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from ..protocol.angles import cancel
from ..protocol.control.voting import UNLIMITED
from ..protocol.errors import InputError
from ..protocol.messages import (
    APPLIED,
    EQUAL,
    INFEASIBLE,
    NONE,
    SOLVING,
    UNDEFINED,
    ControlStatus,
    Estimate,
    State,
)
from ..protocol.packing import Packing, Standing, packing_of
from ..swarm.model import Floats, listing
from ..swarm.names import namespace
from .history import History


@dataclass(frozen=True)
class Blocker:
    """Why a robot blocks a target, and the centralities that it could reach."""

    reason: str
    lowest: float
    highest: float


@dataclass(frozen=True)
class ControlResult:
    """How a target ended. `weights[giver][taker]` are those in force.

    `status` is applied or infeasible, or solving if the run was cut short. `level` is the common
    level under `target: equal`.
    """

    status: str
    cost: float
    blocked_by: Mapping[str, Blocker]
    weights: Mapping[str, Mapping[str, float]]
    level: float | None = None

    def to_dict(self) -> dict[str, Any]:
        """The outcome as `--json` prints it."""
        data = {
            "status": self.status,
            "cost": self.cost,
            "blocked_by": list(self.blocked_by),
            "weights": self.weights,
        }
        if self.level is not None:
            data["level"] = self.level
        if self.blocked_by:
            data["blockers"] = {
                name: {
                    "reason": one.reason,
                    "lowest": one.lowest if one.lowest < UNLIMITED else None,
                    "highest": one.highest if one.highest < UNLIMITED else None,
                }
                for name, one in self.blocked_by.items()
            }
        return data


@dataclass(frozen=True, eq=False)
class Result:
    """Each robot's values. The arrays run in the order of `names`, and `x` has a row for each.

    `x` is NaN in a group whose z are all zero, and so is an angle that cancels or an input with no
    answer. `readings` is like `x`, and `shares` has a column for each input. `alphas` differ only
    between separate groups under `alpha: auto`.
    The exact answer has no `rounds` or `settled`, and `history` is None unless it was asked for.
    """

    names: Sequence[str]
    alphas: Floats
    c: Floats
    c_bar: Floats
    x: Floats
    rounds: int | None = None
    settled: bool | None = None
    control: ControlResult | None = None
    positions: Mapping[str, Sequence[float]] = field(default_factory=dict)  # of moving robots
    _x_floor: Floats | float = 0.0
    _packing: Packing = field(default_factory=Packing)
    readings: Floats = field(default_factory=lambda: np.zeros((0, 0)))
    shares: Floats = field(default_factory=lambda: np.zeros((0, 0)))
    history: History | None = None
    _solve: Callable[[], Result] | None = field(default=None, repr=False)

    @cached_property
    def exact(self) -> Result:
        """The exact answer for the robots, links, weights and inputs at the end.

        It is computed on first use. If alpha is too large for those weights, that is an InputError.
        """
        assert self._solve or self.rounds is None
        return self._solve() if self._solve else self

    def inputs(self, robot: object) -> dict[str, Standing]:
        """Each input's answer at one robot, with its own reading."""
        if (robot := str(robot)) not in self.names:
            raise InputError(f"the result has no robot {robot!r}")
        held = self.standings[self.names.index(robot)] if self.standings else ()
        return {one.name: one for one in held}

    @cached_property
    def standings(self) -> list[list[Standing]]:
        """The same for every robot, or nothing in a swarm without inputs."""
        tables = (self.x, self.readings, self.shares) if self._packing.inputs else ()
        return [
            self._packing.standings(*rows)
            for rows in zip(*(t.tolist() for t in tables), strict=True)
        ]

    @property
    def alpha(self) -> float | None:
        """The alpha in use, or the smallest if they differ. None if no robot is running."""
        return float(self.alphas.min()) if len(self.alphas) else None

    def errors(self, exact: Result | None = None) -> Floats:
        """Each robot's largest error in c, c_bar and x, relative to `exact`, or else to its own.

        As for the tolerance, a part of x that is nearly zero counts as a thousandth of its x0.
        An angle's error is in radians.
        """
        exact = exact or self.exact
        place = {name: index for index, name in enumerate(exact.names)}
        if missing := [name for name in self.names if name not in place]:
            raise InputError(f"the exact answer lacks {listing(missing)}")
        rows = [place[name] for name in self.names]
        ours = np.column_stack([self.c, self.c_bar, self.x])
        theirs = np.column_stack([exact.c, exact.c_bar, exact.x])[rows]
        scale = np.abs(theirs)
        scale[:, 2:] = np.maximum(scale[:, 2:], exact._x_floor)
        scale[scale < 1e-12] = 1.0
        misses, turns = ours - theirs, [part + 1 for part in exact._packing.angles]
        misses[:, turns], scale[:, turns] = np.angle(np.exp(1j * misses[:, turns])), 1.0
        if exact._packing.inputs:  # an answer where there is none is wrong, and so is the reverse
            lacking = np.isnan(ours) != np.isnan(theirs)
            misses[lacking], scale[lacking] = 1.0, 1.0
        errors: Floats = np.nanmax(np.abs(misses) / scale, axis=1)
        return errors

    def to_dict(self) -> dict[str, Any]:
        """The result as `--json` prints it."""
        xs = self.x.tolist()
        for row in np.flatnonzero(np.isnan(self.x).any(axis=1)):
            parts = [None if math.isnan(part) else part for part in xs[row]]
            xs[row] = None if parts.count(None) == len(parts) else parts
        robots = {
            name: {"c": c, "c_bar": c_bar, "x": x}
            for name, c, c_bar, x in zip(
                self.names, self.c.tolist(), self.c_bar.tolist(), xs, strict=True
            )
        }
        for robot, held in zip(robots.values(), self.standings, strict=False):
            robot["inputs"] = {
                name: {"x": x, "reading": reading, "share": share, "far": far}
                for name, x, reading, share, far in held
            }
        if len(self.alphas) and np.ptp(self.alphas) > 0:
            for robot, alpha in zip(robots.values(), self.alphas.tolist(), strict=True):
                robot["alpha"] = alpha
        for name, position in self.positions.items():
            robots[name]["position"] = list(position)
        progress = {} if self.rounds is None else {"rounds": self.rounds, "settled": self.settled}
        control = {"control": self.control.to_dict()} if self.control else {}
        return {"alpha": self.alpha, **progress, "robots": robots, **control}


def x_of(state: Any, estimate: Any = None) -> list[float]:
    """A state's x as users see it: one number for each angle, and NaN for what is undefined.

    Of inputs it is the robot's `estimate`, which alone knows of a tie and stays among the readings.
    """
    packing, undefined = packing_of(state), state.status == UNDEFINED
    if packing.inputs and estimate and len(estimate.x) == packing.size:
        return list(map(float, estimate.x))
    x = packing.unpack(state.x, strict=undefined)
    cancelled = not packing.inputs and cancel(state.x, packing.angles)
    return [math.nan] * len(x) if undefined and not cancelled else x


def standings_of(state: Any, estimate: Any = None) -> list[Standing]:
    """Each input at the robot that sent these."""
    packing = packing_of(state)
    if not packing.inputs or len(state.x0) != len(state.x):
        return []
    readings, shares = packing.readings(state.x0), packing.shares(state.x)
    return packing.standings(x_of(state, estimate), readings, shares)


def from_states(
    states: Mapping[str, State],
    dimension: int,
    rounds: int,
    settled: bool,
    statuses: Mapping[str, ControlStatus] | None = None,
    estimates: Mapping[str, Estimate] | None = None,
) -> Result:
    """The values that the robots themselves hold, given each one's newest message by name."""
    held = list(states.values())
    x = [x_of(state, (estimates or {}).get(name)) for name, state in states.items()]
    packing = packing_of(held[0]) if held else Packing()
    return Result(
        names=tuple(states),
        alphas=np.array([state.alpha for state in held]),
        c=np.array([state.c for state in held]),
        c_bar=np.array([state.c_bar for state in held]),
        x=np.array(x, dtype=float).reshape(len(held), dimension),
        rounds=rounds,
        settled=settled,
        control=_control_of(statuses or {}),
        readings=np.array([packing.readings(state.x0) for state in held]),
        shares=np.array([packing.shares(state.x) for state in held]),
        _packing=packing,
    )


def _control_of(statuses: Mapping[str, ControlStatus]) -> ControlResult | None:
    held = list(statuses.values())
    if all(one.request == NONE for one in held):
        return None
    names = {namespace(name): name for name in statuses}
    weights: dict[str, dict[str, float]] = {name: {} for name in statuses}
    links = {
        name: [names[n] for n in one.neighbors if n in names] for name, one in statuses.items()
    }
    for name, one in statuses.items():
        if one.has_self_weight:
            weights[name][name] = one.self_weight
        for giver, weight in zip(one.neighbors, one.weights_received, strict=True):
            if giver in names:
                weights[names[giver]][name] = weight
    found = {one.status for one in held}
    status = (
        SOLVING if found - {APPLIED, INFEASIBLE} else INFEASIBLE if INFEASIBLE in found else APPLIED
    )
    levels = {one.target for one in held if one.request == EQUAL and one.status == APPLIED}
    return ControlResult(
        status,
        sum(statuses[name].cost for name in _one_of_each_group(links)),
        {n: Blocker(s.reason, s.lowest, s.highest) for n, s in statuses.items() if s.reason},
        weights,
        levels.pop() if len(levels) == 1 else None,
    )


def _one_of_each_group(links: dict[str, list[str]]) -> Iterator[str]:
    while links:
        name, reached = links.popitem()
        yield name
        while reached:
            reached += links.pop(reached.pop(), ())
