"""The newest that is known of where one robot is, at first or second hand."""

from __future__ import annotations

import math
from dataclasses import replace

from ..geometry import Disc
from ..messages import Whereabouts

LONG_AGO = 1e9
COUNTS = 2**32  # a token is a boot times this, plus the message's number


class Sighting:
    """`last` was true at `time`, in seconds. A token of 0 marks what no MotionStatus has said."""

    def __init__(self) -> None:
        self.last: Whereabouts | None = None
        self.time = -math.inf

    def note(self, one: Whereabouts, time: float) -> None:
        """Take word that is surely the newest."""
        self.last, self.time = _placed(one, self.last) if self.last else one, time

    def learn(self, report: Whereabouts, now: float) -> None:
        """Take second-hand news, if it is newer than what is known."""
        ours, theirs = self.last.token if self.last else 0, report.token
        if theirs and theirs // COUNTS == ours // COUNTS:
            newer = theirs > ours
        else:
            newer = now - report.age > self.time if bool(theirs) == bool(ours) else bool(theirs)
        if newer:
            self.note(report, now - report.age)
        elif self.last:
            self.last = _placed(self.last, report)

    def report(self, now: float) -> Whereabouts | None:
        """What to tell another robot."""
        return replace(self.last, age=now - self.time) if self.last else None


def whereabouts(
    robot: str, at: complex = 0j, zone: Disc | None = None, uncertainty: float = 0.0
) -> Whereabouts:
    """The message for a robot at a point of a zone. Without a zone, it gives no position."""
    if zone is None:
        return Whereabouts(robot, 0, (), 0.0, (), (), 0.0)
    circle = (zone.center.real, zone.center.imag, zone.radius)
    return Whereabouts(robot, 0, (at.real, at.imag), uncertainty, circle, (), 0.0)


def is_sound(one: Whereabouts) -> bool:
    """Whether a correct robot could have said this."""
    sizes = (len(one.position), len(one.zone), len(one.refused))
    total = sum(map(abs, (*one.position, *one.zone, *one.refused, one.doubt, one.age)))
    return (
        sizes in ((2, 3, 0), (2, 3, 2), (0, 0, 2))
        and math.isfinite(total)
        and min(*one.zone[2:], one.doubt, one.age) >= 0
    )


def stranded(one: Whereabouts) -> Whereabouts:
    """The same for a robot whose node then died, and which may have rolled on within the zone."""
    x, y, radius = one.zone
    return replace(one, position=(x, y), doubt=one.doubt + radius, zone=(x, y, 0.0))


def _placed(newer: Whereabouts, older: Whereabouts) -> Whereabouts:
    """A robot that has forgotten its position has not driven since it last gave one."""
    if len(newer.position) or not (older.token and len(older.position)):
        return newer
    return replace(stranded(older), token=newer.token, refused=newer.refused)
