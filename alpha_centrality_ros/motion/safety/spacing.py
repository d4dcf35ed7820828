"""How fast a robot may close on what is near it: a gap may shrink only in proportion to itself."""

from __future__ import annotations

import cmath
import math
from collections.abc import Container, Iterator, Sequence
from typing import NamedTuple

from ..geometry import Disc, Pose, wrap
from ..settings import MotionSettings

PARKED = 10.0  # seconds for which a robot that makes way still counts as parked
_KEPT = 0.35  # the part of the margin that is never entered


class Gap(NamedTuple):
    """A unit vector, and the room along it beyond the clearance."""

    direction: complex
    room: float


class Surroundings(NamedTuple):
    """What is near enough to matter."""

    robots: list[Gap]  # to wherever each could be
    returns: list[Gap]  # to what the scanner sees
    last_seen: dict[str, Gap]  # to each robot's last position
    parked: Container[str] = ()  # the robots that have lately been at their places


def closing_gain(settings: MotionSettings) -> float:
    """Per second. Both robots may close at once, and each sees the other late."""
    return 0.7 * settings.agility


def sight(settings: MotionSettings) -> float:
    """The room beyond which nothing limits the speed."""
    return settings.margin + settings.max_speed / closing_gain(settings)


def gaps_to(disc: Disc, position: complex, distance: float, margin: float) -> Iterator[Gap]:
    """The gaps to something that is anywhere in `disc`, and must be kept `distance` away."""
    line = disc.center - position
    apart, radius, kept = abs(line), disc.radius, distance + _KEPT * margin
    toward, room = line / apart if apart else 1 + 0j, apart - radius - distance
    yield Gap(toward, room)
    if radius >= apart:  # it could be on any side
        yield from (Gap(toward * turn, room) for turn in (1j, -1, -1j))
    elif radius and apart - radius < kept:
        # Part of the disc is too near already, so no point of that part may be approached.
        if apart**2 - radius**2 <= kept**2:
            spread = math.asin(radius / apart)
        else:
            spread = math.acos(min((apart**2 + kept**2 - radius**2) / (2 * apart * kept), 1.0))
        yield from (Gap(toward * cmath.rect(1, side * spread), room) for side in (1, -1))


def safe_speed(
    pose: Pose, turn_rate: float, spread: float, gaps: Sequence[Gap], settings: MotionSettings
) -> float:
    """The highest speed along `pose`, if the real heading is within `spread` of the pose's."""
    speed, swing = settings.max_speed, turn_rate / settings.rate  # it turns on until this acts
    for direction, room in gaps:
        angle = abs(wrap(cmath.phase(direction) - pose.yaw - swing)) - abs(swing) - spread
        if (closing := math.cos(max(angle, 0.0))) > 0:
            free = max(room - _KEPT * settings.margin, 0.0)
            speed = min(speed, closing_gain(settings) * free / closing)
    return speed
