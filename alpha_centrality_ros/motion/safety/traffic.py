"""Where the other robots could be, heard or not.

Each message names a zone that its robot will not leave until a quorum has confirmed a later one. A
robot that misses another asks for it, and those who confirm that message answer. Two majorities
always share a robot, so the newest answer holds the zone that the unheard robot is still in.
"""

from __future__ import annotations

import math
from collections import deque
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from ...protocol.links.duplicates import DUPLICATE, DuplicateWatch, duplicate_text
from ..geometry import Disc
from ..messages import MAX_NAMES, WAITING, MotionStatus, Whereabouts
from ..settings import MotionConfig
from .halt import Halt

_FIRST_SIGHT = 30.0  # seconds to wait for news of a robot before taking it to stand at its start
LONG_AGO = 1e9
_COUNTS = 2**32


class Promise(NamedTuple):
    """What one of this robot's messages said."""

    number: int
    time: float
    zone: Disc | None
    doubt: float
    missing: frozenset[str]


class Traffic:
    """`boot` is a random 32-bit number, new at each start. Times are in seconds."""

    def __init__(self, name: str, config: MotionConfig, boot: int, now: float) -> None:
        self._name, self._config, self._boot, self._began = name, config, boot, now
        self._settings = config.settings
        self._quorum = min(config.least_group, config.majority) - 1  # besides this robot
        self._round_trip = 12 / config.settings.rate
        self._known: dict[str, tuple[Whereabouts, float]] = {}  # and when it was true
        self._direct: dict[str, float] = {}  # when each robot's own word last gave a position
        self._tokens: dict[str, tuple[int, float]] = {}
        self._asked: dict[str, set[str]] = {}  # what each robot's last message missed
        self._confirmed: dict[str, int] = {}
        self._promises: deque[Promise] = deque(maxlen=200)  # from the one that a quorum confirmed
        # For this robot, and each name under which a second boot has been heard.
        self._duplicates = {name: DuplicateWatch(2.5 * self._round_trip)}
        self._count = 0

    def hear(self, message: MotionStatus, now: float) -> None:
        """Take another robot's message. Any message is safe to pass."""
        robot, token = message.robot, message.token
        before, when = self._tokens.get(robot, (0, -math.inf))
        if before and before // _COUNTS != token // _COUNTS and robot not in self._duplicates:
            self._duplicates[robot] = DuplicateWatch(2.5 * self._round_trip)
        if watch := self._duplicates.get(robot):
            watch.hear(*divmod(token, _COUNTS), now)
        outdated = before // _COUNTS == token // _COUNTS and token <= before
        # After a while even a lower count is taken, so that one wrong token does no lasting harm.
        repeated = token == before or (outdated and now - when < self._round_trip)
        if robot == self._name or repeated or not self._has_room_for(robot):
            return
        self._tokens[robot] = (token, now)
        own = Whereabouts(
            robot=robot,
            token=token,
            position=message.position,
            doubt=message.doubt,
            zone=message.zone,
            refused=message.refused,
            age=0.0,
        )
        if is_sound(own):
            self._note(own, now)
            self._direct[robot] = now
        for one in message.relayed:
            self.learn(one, now)
        self._asked[robot] = set(message.missing)
        for theirs in message.heard if robot in self._config.others else ():
            if theirs // _COUNTS == self._boot:
                self._confirmed[robot] = min(theirs % _COUNTS, self._count)

    def needs_pose_of(self, robot: str) -> bool:
        """Whether a robot's bare pose is all that is heard of it."""
        return robot != self._name and robot not in self._tokens

    def hear_pose(self, robot: str, position: complex, now: float) -> None:
        """Take the pose of a robot that sends nothing else, as those of version 0.1 do."""
        if not (self.needs_pose_of(robot) and self._has_room_for(robot)):
            return
        reach = self._settings.max_speed * self._settings.pose_timeout
        if is_sound(found := _standing(robot, position, reach)):
            self._known[robot], self._direct[robot] = (found, now), now
            if robot in self._config.others:  # it cannot confirm, so it is taken to hear us too
                self._confirmed[robot] = self._count

    def learn(self, report: Whereabouts, now: float) -> None:
        """Take second-hand news, if it is newer than what is known."""
        if not (is_sound(report) and self._has_room_for(report.robot)):
            return
        if known := self._known.get(report.robot):
            same_start = report.token and report.token // _COUNTS == known[0].token // _COUNTS
            newer = report.token > known[0].token if same_start else now - report.age > known[1]
            if not newer:
                self._known[report.robot] = (_placed(known[0], report), known[1])
                return
        self._note(report, now - report.age)

    def _note(self, one: Whereabouts, time: float) -> None:
        known = self._known.get(one.robot)
        self._known[one.robot] = (_placed(one, known[0]) if known else one, time)

    def _has_room_for(self, robot: str) -> bool:
        if robot in self._config.others or robot in self._known or robot in self._tokens:
            return True
        return len(self._known) + len(self._tokens) < MAX_NAMES

    def last_of(self, robot: str, now: float) -> Whereabouts | None:
        """The newest that is known of a robot, this one included."""
        known = self._known.get(robot)
        return replace(known[0], age=now - known[1]) if known else None

    def promises(self) -> list[Promise]:
        """The message that a quorum has confirmed and all since, or none if there is no quorum."""
        counts = sorted(self._confirmed.values(), reverse=True)
        agreed = [self._count, *counts, *[0] * self._quorum][self._quorum]
        while len(self._promises) > 1 and self._promises[0].number < agreed:
            self._promises.popleft()
        return list(self._promises) if self._promises and self._promises[0].number <= agreed else []

    def has_asked(self, now: float) -> bool:
        """Whether all that the others know of this robot is in. Some may have restarted too."""
        everyone = self._confirmed.keys() >= self._config.others.keys()
        done = self._name in self._known or everyone or now - self._began > _FIRST_SIGHT / 2
        return done and bool(self.promises())

    def duplicates(self, now: float) -> Halt | None:
        """With two robots under one name, nobody can tell where either is."""
        name = next((name for name, watch in self._duplicates.items() if watch.found(now)), None)
        return Halt(DUPLICATE, duplicate_text(name)) if name else None

    def halt(self, now: float) -> Halt | None:
        """Why the robot cannot be sure of the others, or they of it, if so."""
        promises = self.promises()
        if not promises or now - promises[0].time > 2.5 * self._round_trip:
            return Halt(
                WAITING,
                f"fewer than {self._quorum} other motion nodes confirm that they hear this one; "
                "check them and the network, or lower min_robots",
            )
        unknown = [robot for robot in self._config.others if robot not in self._known]
        if unknown and now - self._began < _FIRST_SIGHT:
            return Halt(WAITING, f"the position of {', '.join(unknown[:3])} is still unknown")
        for robot in unknown:  # no quorum has heard it, so it has not moved
            self._known[robot] = (self._at_start(robot), now - LONG_AGO)
        return None

    def _at_start(self, robot: str) -> Whereabouts:
        slack = min(self._settings.start_tolerance, 0.8 * self._settings.clearance)
        return _standing(robot, self._config.others[robot], slack)

    def discs(self, now: float) -> Iterator[tuple[str, complex, Disc]]:
        """Each other robot, a position of it, and a disc there. It must be in one of its discs."""
        for robot, (last, time) in self._known.items():
            if robot == self._name:
                continue
            if len(last.position):
                yield robot, complex(*last.position), self._disc(last, now - time, now)
            elif robot in self._config.others:
                x, y, radius = self._at_start(robot).zone
                yield robot, complex(x, y), Disc(complex(x, y), radius)
            if len(last.refused):
                yield robot, complex(*last.refused), Disc(complex(*last.refused), 0.0)

    def _disc(self, last: Whereabouts, age: float, now: float) -> Disc:
        speed, grace = self._settings.max_speed, 4 / self._settings.rate  # the margin covers that
        disc = Disc(complex(*last.position), last.doubt + speed * max(age - grace, 0.0))
        confirmed = self._promises[0]
        if last.robot in confirmed.missing or not self._quorum:
            unanswered = max(now - confirmed.time - self._round_trip, 0.0)
            x, y, radius = last.zone
            if (radius := radius + last.doubt + speed * unanswered) < disc.radius:
                return Disc(complex(x, y), radius)
        return disc

    def missing(self, now: float) -> list[str]:
        """The other robots of which there is no fresh word."""
        oldest = now - max(self._settings.pose_timeout, 5 / self._settings.rate)
        robots = dict.fromkeys((*self._config.others, *self._known))
        return [r for r in robots if r != self._name and self._direct.get(r, -math.inf) < oldest]

    def announce(self, state: Halt, own: Whereabouts, binding: bool, now: float) -> MotionStatus:
        """This robot's next message. If `binding`, it may drive inside the zone in `own`."""
        self._count += 1
        token, missing = self._boot * _COUNTS + self._count, self.missing(now)
        self._duplicates[self._name].hear(self._boot, self._count, now)
        own = replace(own, token=token, age=0.0)
        if is_sound(own):
            self._note(own, now)
        if not len(own.position):
            missing.append(self._name)
        zone = Disc(complex(*own.zone[:2]), own.zone[2]) if binding else None
        self._promises.append(Promise(self._count, now, zone, own.doubt, frozenset(missing)))
        # Only a message that is answered may be confirmed, and a long silence ends both.
        recent = [r for r, (_, when) in self._tokens.items() if now - when < 5 * self._round_trip]
        asked = sorted(set().union(*(self._asked[robot] for robot in recent)))
        return MotionStatus(
            robot=self._name,
            status=state.status,
            reason=state.reason,
            token=token,
            position=own.position,
            doubt=own.doubt,
            zone=own.zone,
            refused=own.refused,
            heard=[self._tokens[robot][0] for robot in recent],
            missing=missing,
            relayed=[found for robot in asked if (found := self.last_of(robot, now))],
        )


def is_sound(one: Whereabouts) -> bool:
    """Whether a correct robot could have said this."""
    return (
        (len(one.position), len(one.zone), len(one.refused)) in ((2, 3, 0), (2, 3, 2), (0, 0, 2))
        and math.isfinite(
            sum(map(abs, (*one.position, *one.zone, *one.refused, one.doubt, one.age)))
        )
        and min(*one.zone[2:], one.doubt, one.age) >= 0
    )


def _placed(newer: Whereabouts, older: Whereabouts) -> Whereabouts:
    """A robot that has forgotten its position has not driven since it last gave one."""
    if len(newer.position) or not older.token:
        return newer
    return replace(newer, position=older.position, doubt=older.doubt, zone=older.zone)


def _standing(robot: str, at: complex, reach: float) -> Whereabouts:
    return Whereabouts(
        robot=robot,
        token=0,
        position=(at.real, at.imag),
        doubt=0.0,
        zone=(at.real, at.imag, reach),
        refused=(),
        age=0.0,
    )
