"""Whether moving robots have room where they start and where they will end up."""

from __future__ import annotations

import cmath
from collections.abc import Iterator

import numpy as np

from ..exact.answer import solve
from ..swarm.layout import close_pairs
from ..swarm.model import Swarm
from ..swarm.problems import Problems


def check_room(swarm: Swarm, source: str) -> None:
    """Raise InputError if two starts or two places are closer than the clearance."""
    if swarm.motion is None:
        return
    problems, clearance = Problems(source), swarm.motion.settings.clearance
    starts = {name: start.position for name, start in swarm.starts.items()}
    for what, key, points in (("starts", "start", starts), ("places", "offset", places_of(swarm))):
        for one, other, distance in close_pairs(points, clearance * (1 - 1e-9)):
            problems.add(
                swarm.motion.lines.get((other, key), 0),
                f"the {what} of {one} and {other} are {distance:.3g} m apart, closer than the "
                f"clearance of {clearance:g} m",
            )
    problems.check()


def places_of(swarm: Swarm) -> dict[str, complex]:
    """Where the robots of a moving swarm end up, relative to each other."""
    assert swarm.motion is not None
    return {name: x + swarm.motion.offsets[name] for name, x in _meeting_points(swarm)}


def _meeting_points(swarm: Swarm) -> Iterator[tuple[str, complex]]:
    # One group's point moves all its places alike, so it need not be known.
    first, apart = swarm.meeting_part or 0, swarm.group_of.any()
    points = solve(swarm).x[:, first : first + 2] if apart else np.zeros((len(swarm.names), 2))
    for name, x in zip(swarm.names, points.tolist(), strict=True):
        if cmath.isfinite(point := complex(*x)):
            yield name, point
