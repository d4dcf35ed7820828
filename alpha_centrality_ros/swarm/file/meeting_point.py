"""Which part of x a moving swarm meets at, and each robot's first reading of it."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from ...motion.settings import MEETING_POINT
from ...protocol.errors import InputError
from ...protocol.inputs import Input
from ..model import Swarm
from ..names import namespace
from ..problems import Problems, suggestion
from .yaml_tree import Node


def check_meeting_point(
    swarm: Swarm, top: Mapping[str, Node], typed: Mapping[str, Node], problems: Problems
) -> None:
    """Note what in the file contradicts `motion`. `typed` holds the x0 that are given."""
    assert swarm.motion is not None
    follow = swarm.motion.settings.follow
    inputs = {one.name: one for one in swarm.settings.inputs} if "inputs" in top else {}
    for name, node in () if inputs else typed.items():
        problems.add(node.line, f"with motion, the x0 of {name} is its start; leave x0 out")
    if "angles" in top and swarm.settings.angles:
        problems.add(top["angles"].line, "with motion, x is a point and has no angles")
    if MEETING_POINT in inputs:
        problems.add(top["inputs"].line, f"with motion, no input may be called {MEETING_POINT}")
    if not follow:
        return
    line = next(key.line for key, _ in top["motion"].pairs or () if "follow" in (key.text or ""))
    target, names = inputs.get(follow), [*inputs, *swarm.names]
    if follow not in names:
        hint = suggestion(follow, names)
        problems.add(line, f"follow names {follow!r}, which is no input or robot here{hint}")
    elif target and follow in (*swarm.names, *map(namespace, swarm.names)):
        problems.add(line, f"follow names {follow!r}, which is both an input and a robot")
    elif target and (target.size not in (2, 3) or target.angle):
        problems.add(
            line, f"follow needs a point, but the input {follow} is not x, y and perhaps z"
        )


def with_meeting_point(swarm: Swarm, problems: Problems) -> Swarm:
    """The swarm with a meeting point in its x: an input that it follows, or else one of its own.

    Where each robot has a start and x is nothing else, x travels as in version 0.2.
    """
    assert swarm.motion is not None
    settings, follow = swarm.settings, swarm.motion.settings.follow
    if any(one.name == follow for one in settings.inputs):
        return swarm
    points = np.full((len(swarm.names), 2), np.nan)
    from_starts = not (follow or swarm.unplaced)
    for name, start in swarm.starts.items() if from_starts else ():
        points[swarm.index(name)] = start.position.real, start.position.imag
    if from_starts and not settings.inputs:
        return replace(swarm, x0=points)
    try:
        more = replace(settings, inputs=(*settings.inputs, Input(MEETING_POINT, size=2)))
    except InputError as error:
        raise problems.fatal(0, f"with the meeting point, {error.problems[0]}") from None
    x0 = np.hstack([swarm.x0, points]) if settings.inputs else points
    return replace(swarm, settings=more, x0=x0)
