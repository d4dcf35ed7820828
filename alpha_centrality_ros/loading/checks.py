"""Refuses swarms that would diverge or have no answer, before anything starts."""

from __future__ import annotations

import logging
from collections.abc import Iterator, Mapping
from decimal import ROUND_FLOOR, Context
from itertools import islice

import numpy as np

from ..exact.result import Result
from ..exact.spectrum import largest_laplacian_eigenvalue, spectral_radius
from ..motion.settings import MEETING_POINT
from ..protocol.control.requests import below_z
from ..protocol.errors import InputError
from ..protocol.packing import NO_SHARE
from ..swarm.model import Swarm, listing
from .places import check_room

_log = logging.getLogger(__name__)
_MARGIN = 1e-12  # rounding must not let the exact limit through


def check(swarm: Swarm, source: str) -> None:
    """Raise InputError if the swarm cannot work, and warn of what may surprise."""
    problems = [
        *_alpha_problems(swarm),
        *_epsilon_problems(swarm),
        *islice(_target_problems(swarm), 20),
    ]
    closed = swarm.settings.range is None  # or others may join
    if closed and (least := swarm.settings.min_robots) > len(swarm.names):
        problems.append(f"min_robots is {least}, but the swarm has only {len(swarm.names)} robots")
    if closed and not swarm.z.any():
        problems.append("every z is zero, so no robot has any influence; make one z positive")
    if problems:
        raise InputError(*(f"{source}: {problem}" for problem in problems))
    check_room(swarm, source)
    if swarm.motion and (swarm.unplaced or swarm.motion.settings.follow):
        follow = swarm.motion.settings.follow
        aim = f"follows {follow}" if follow else "lacks starts, and awaits an order"
        _log.info("%s: the swarm %s, so its meeting point is known only as it runs", source, aim)
    if swarm.settings.metres and swarm.unplaced:
        text = "%s: %s: no start, so the links are known only once poses arrive. Until then, "
        _log.info(text + "each is taken to stand amid the rest", source, listing(swarm.unplaced))
    if swarm.group_of.max() > 0:
        _warn_of_groups(swarm, source)


def reading_warnings(swarm: Swarm, exact: Result) -> Iterator[str]:
    """Where a robot's value is probably not what its user means."""
    if swarm.untyped:
        yield (
            f"x0 is 0 for {listing(swarm.untyped)}, as none is given, and that counts in the mean "
            "even with z: 0. For a robot that has no reading, write 'x0: none'"
        )
    for block, shares in zip(swarm.settings.packing.blocks, exact.shares.T, strict=True):
        one, rows = block.input, zip(swarm.names, swarm.x0[:, block.parts].tolist(), strict=True)
        typed = {name: row for name, row in rows if np.isfinite(row).all()}
        if wrong := [name for name, row in typed.items() if not one.admits(row)]:
            yield f"the {one.name} of {listing(wrong)} is outside min and max, so it is no reading"
        if ((shares > 0) & (shares < 1000 * NO_SHARE)).any():
            yield f"the robots that read {one.name} have too little influence for a sure answer"
        if not (typed or one.topic or (swarm.motion and one.name == MEETING_POINT)):
            yield f"input {one.name} has no topic, and no robot has a reading of it"


def just_below(limit: float, digits: int = 6) -> float:
    """The largest number of so many digits that is safely below `limit`."""
    return float(Context(digits, ROUND_FLOOR).create_decimal_from_float(limit * (1 - 4 * _MARGIN)))


def _instead_of(refused: float, limit: float) -> float:
    """The largest usable value, with more digits if six would look like the refused one."""
    return just_below(limit, 6 + 2 * (float(f"{refused:g}") == just_below(limit)))


def _alpha_problems(swarm: Swarm) -> Iterator[str]:
    alpha = swarm.settings.alpha
    if not alpha:
        return
    radius = spectral_radius(swarm.weights, below=(1 - _MARGIN) / alpha)
    if radius >= (1 - _MARGIN) / alpha:
        yield (
            f"alpha {alpha} is too large: the weights have spectral radius {radius:.6g}, and "
            f"alpha * spectral_radius must be below 1. The largest usable alpha is "
            f"{_instead_of(alpha, 1 / radius)}; 'auto' picks a safe one"
        )


def _epsilon_problems(swarm: Swarm) -> Iterator[str]:
    epsilon = swarm.settings.epsilon
    if epsilon is None or epsilon * np.diff(swarm.adjacency.indptr).max() < 1:
        return
    largest = largest_laplacian_eigenvalue(swarm.adjacency)
    if epsilon * largest >= 2 * (1 - _MARGIN):
        yield (
            f"epsilon {epsilon} would diverge on this graph. The largest usable epsilon is "
            f"{_instead_of(epsilon, 2 / largest)}; leave it out for Metropolis weights, which "
            "always work"
        )


def _target_problems(swarm: Swarm) -> Iterator[str]:
    target = swarm.control.target
    if isinstance(target, str | None):
        return
    for name, z in zip(swarm.names, swarm.z.tolist(), strict=True):
        wanted = target[name] if isinstance(target, Mapping) else target
        if wanted < z:
            yield below_z(name, wanted, z)


def _warn_of_groups(swarm: Swarm, source: str) -> None:
    groups = swarm.groups()
    shown = listing([f"[{listing(group)}]" for group in groups[:9]] + [""] * (len(groups) - 9))
    _log.warning(
        "%s: the swarm falls into %d groups with no link between them, and each reaches its own "
        "answer: %s",
        source,
        len(groups),
        shown,
    )
