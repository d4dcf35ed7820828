"""Where the other robots could be, heard or not.

A robot that misses another asks for it, and those who confirm that message answer. The newest
answer holds a zone that the unheard robot is still in: see zones.py.
"""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace

from ...protocol.links.duplicates import DUPLICATE, DuplicateWatch, duplicate_text
from ..geometry import Disc
from ..messages import (
    ARRIVED,
    BAD_POSE,
    BLOCKED,
    DRIVING,
    LATE_POSE,
    MAX_NAMES,
    NO_POSE,
    WAITING,
    MotionStatus,
    RobotPose,
    Whereabouts,
)
from ..settings import MotionConfig
from ..signals import Halt, Inputs
from .recall import Recall
from .sightings import COUNTS, LONG_AGO, Sighting, is_sound, whereabouts
from .spacing import PARKED
from .zones import Zones

_FIRST_SIGHT = 30.0  # seconds to wait for news of a robot before taking it to stand at its start
_ONLY_POSES = (
    5.0  # seconds of unbroken poses and no status, which mark a robot as one of version 0.1
)
_STEERED, _LOST = (ARRIVED, DRIVING, BLOCKED), (NO_POSE, LATE_POSE, BAD_POSE)
_FASTEST = 100.0
_COVERED = 0.25  # seconds for which news may be old, or lie unread, within the margin


class Traffic:
    """`boot` is a random 32-bit number, new at each start. Times are in seconds."""

    def __init__(
        self, name: str, config: MotionConfig, boot: int, zones: Zones, recall: Recall, now: float
    ) -> None:
        self._name, self._config, self._boot, self._began = name, config, boot, now
        self._zones, self._recall, self._settings = zones, recall, config.settings
        self._round_trip = config.settings.round_trip
        self._known: defaultdict[str, Sighting] = defaultdict(Sighting)
        self._direct: dict[str, float] = {}  # when each robot's own word last gave a position
        self._tokens: dict[str, tuple[int, float]] = {}
        self._arrived: dict[str, float] = {}  # when each robot last said so
        self._speeds: dict[str, float] = {}  # the most that each has shown, as max_speed is live
        self._excused: set[str] = set()  # robots without a start that an operator says are away
        self._statuses: dict[str, str] = {}
        self._first_pose: dict[str, float] = {}
        self._asked: dict[str, set[str]] = {}  # what each robot's last message missed
        # For this robot, and each name under which a second boot has been heard.
        self._duplicates = {name: DuplicateWatch(2.5 * self._round_trip)}

    def hear(self, inputs: Inputs, now: float) -> None:
        """Take the other robots' messages. Any message is safe to pass."""
        others = self._config.others
        fresh = [message for message in inputs.statuses if self._hear_status(message, now)]
        heard = {
            message.robot: token % COUNTS
            for message in fresh
            for token in message.heard
            if token // COUNTS == self._boot and message.robot in others
        }
        self._recall.answered(heard)
        # A robot of version 0.1 cannot confirm, so it is taken to hear this one too.
        poses = (pose for pose in inputs.robot_poses if pose.robot not in inputs.speakers)
        old = [pose.robot for pose in poses if self._hear_pose(pose, now) and pose.robot in others]
        self._zones.confirm(heard | dict.fromkeys(old, self._zones.count))
        if now - self._began >= _FIRST_SIGHT and not self._zones.halt(now):
            for robot in others.keys() - self._known:  # no quorum has heard it, so it has not moved
                if there := self._at_start(robot):
                    self._known[robot].note(there, now - LONG_AGO)
        if inputs.resume:
            self._excused = {robot for robot in self._unknown() if others[robot] is None}

    def _hear_status(self, message: MotionStatus, now: float) -> bool:
        robot, token = message.robot, message.token
        before, when = self._tokens.get(robot, (0, -math.inf))
        same_boot = before // COUNTS == token // COUNTS
        if before and not same_boot and robot not in self._duplicates:
            self._duplicates[robot] = DuplicateWatch(2.5 * self._round_trip)
        if watch := self._duplicates.get(robot):
            watch.hear(*divmod(token, COUNTS), now)
        # After a while even a lower count is taken, so that one wrong token does no lasting harm.
        overtaken = same_boot and token < before and now - when < self._round_trip
        if token == before or overtaken or not self._is_other(robot):
            return False
        self._tokens[robot], self._asked[robot] = (token, now), set(message.missing)
        if message.status == ARRIVED:
            self._arrived[robot] = now
        self._statuses[robot] = message.status
        said = (message.position, message.doubt, message.zone, message.refused)
        if is_sound(own := Whereabouts(robot, token, *said, age=0.0)):
            self._known[robot].note(own, now)
            self._direct[robot] = now
            speed = self._zones.speed_in(own.zone[2]) if len(own.zone) else 0.0
            self._speeds[robot] = max(min(speed, _FASTEST), self._speeds.get(robot, 0.0))
        for report in message.relayed:
            if report.robot == self._name:
                self._recall.hear(report, now)
            elif is_sound(report) and self._is_other(report.robot):
                self._known[report.robot].learn(report, now)
        return True

    def _hear_pose(self, pose: RobotPose, now: float) -> bool:
        """Avoid a robot that sends nothing else, and say whether it surely never will."""
        robot, at, known = pose.robot, complex(pose.x, pose.y), self._known.get(pose.robot)
        if robot in self._tokens or (known and known.last and known.last.token):
            return False
        zone = Disc(at, self._settings.max_speed * self._settings.pose_timeout)
        if not (is_sound(found := whereabouts(robot, at, zone)) and self._is_other(robot)):
            return False
        if not known or now - known.time > self._round_trip:
            self._first_pose[robot] = now
        self._known[robot].note(found, now)
        # Later robots send poses too, and one of those may be the first message to get through.
        if sure := now - self._first_pose.setdefault(robot, now) > _ONLY_POSES:
            self._direct[robot] = now
        return sure

    def _is_other(self, robot: str) -> bool:
        """Whether this is another robot, and there is room to keep track of it."""
        if robot in self._config.others or robot in self._known or robot in self._tokens:
            return True
        return robot != self._name and len(self._known) + len(self._tokens) < MAX_NAMES

    def duplicate(self, now: float) -> Halt | None:
        """With two robots under one name, nobody can tell where either is."""
        name = next((name for name, watch in self._duplicates.items() if watch.found(now)), None)
        return Halt(DUPLICATE, duplicate_text(name)) if name else None

    def halt(self) -> Halt | None:
        """Why the robot cannot be sure of the others, if so."""
        if not (unknown := [robot for robot in self._unknown() if robot not in self._excused]):
            return None
        advice = "; if it is off the floor, call motion/resume on each other robot"
        advice *= self._config.others[unknown[0]] is None
        return Halt(WAITING, f"the position of {', '.join(unknown[:3])} is still unknown{advice}")

    def _unknown(self) -> Iterator[str]:
        for robot, start in self._config.others.items():
            last = known.last if (known := self._known.get(robot)) else None
            if not (last and (start is not None or len(last.position))):
                yield robot

    def _at_start(self, robot: str) -> Whereabouts | None:
        slack = min(self._settings.start_tolerance, 0.8 * self._settings.clearance)
        start = self._config.others.get(robot)
        return None if start is None else whereabouts(robot, start, Disc(start, slack))

    def discs(self, now: float) -> Iterator[tuple[str, complex, Disc]]:
        """Each other robot, a position of it, and a disc there. It must be in one of its discs."""
        for robot, sighting in self._known.items():
            last = sighting.last
            assert last is not None
            if len(last.position):
                yield robot, complex(*last.position), self._disc(last, now - sighting.time, now)
            elif there := self._at_start(robot):
                x, y, radius = there.zone
                yield robot, complex(x, y), Disc(complex(x, y), radius)
            if len(last.refused):
                yield robot, complex(*last.refused), Disc(complex(*last.refused), 0.0)

    def positions(self) -> dict[str, complex]:
        """Where the other robots were last seen."""
        lasts = (one.last for one in self._known.values())
        return {
            last.robot: complex(*last.position) for last in lasts if last and len(last.position)
        }

    def parked(self, now: float) -> set[str]:
        """The robots that are at their places, or have only just made way."""
        return {robot for robot, when in self._arrived.items() if now - when < PARKED}

    def obstacles(self, now: float) -> list[complex]:
        """Where the robots are that a way should lead round, as they will not pass by."""
        parked = self.parked(now)
        parked |= {robot for robot, status in self._statuses.items() if status not in _STEERED}
        return [at for robot, at in self.positions().items() if robot in parked]

    def placed(self, now: float) -> int:
        """How many of the other robots have just given a position that they trust."""
        heard = self._config.others.keys() - self.missing(now)
        return sum(self._statuses.get(robot) not in _LOST for robot in heard)

    def taken(self, point: complex) -> str:
        """The other robot that stands there, if any."""
        near = self._settings.clearance / 2
        return next((name for name, at in self.positions().items() if abs(point - at) < near), "")

    def _disc(self, last: Whereabouts, age: float, now: float) -> Disc:
        speed = max(self._settings.max_speed, self._speeds.get(last.robot, 0.0))
        unseen = age + 1 / self._settings.rate - _COVERED
        disc = Disc(complex(*last.position), last.doubt + speed * max(unseen, 0.0))
        confirmed = self._zones.binding
        if confirmed and (last.robot in confirmed.missing or not self._config.quorum):
            unanswered = max(now - confirmed.time - self._round_trip, 0.0)
            x, y, radius = last.zone
            if (radius := radius + last.doubt + speed * unanswered) < disc.radius:
                return Disc(complex(x, y), radius)
        return disc

    def missing(self, now: float) -> list[str]:
        """The other robots of which there is no fresh word."""
        robots = dict.fromkeys((*self._config.others, *self._known))
        return [r for r in robots if now - self._direct.get(r, -math.inf) > self._patience(r)]

    def _patience(self, robot: str) -> float:
        settings, drives = self._settings, self._statuses.get(robot, DRIVING) == DRIVING
        period = settings.status_period if drives else settings.rest_period
        return max(settings.pose_timeout, 2.5 * period)

    def is_missed(self, now: float) -> bool:
        """Whether another robot has just said that it lacks word of this one."""
        recent = (robot for robot, (_, when) in self._tokens.items() if now - when < _COVERED)
        return any(self._name in self._asked[robot] for robot in recent)

    def announce(
        self, state: Halt, own: Whereabouts, zone: Disc | None, now: float
    ) -> MotionStatus:
        """This robot's next message. It may drive inside `zone`."""
        missing = self.missing(now) + [self._name] * (not len(own.position))
        self._zones.promise(zone, own.doubt, missing, now)
        self._duplicates[self._name].hear(self._boot, self._zones.count, now)
        own = replace(own, token=self._boot * COUNTS + self._zones.count, age=0.0)
        if zone:
            self._recall.sighting.note(own, now)
        # Only a message that is answered may be confirmed, and a long silence ends both.
        recent = [r for r, (_, when) in self._tokens.items() if now - when < 5 * self._round_trip]
        asked = sorted(set().union(*(self._asked[robot] for robot in recent)))
        known = (self._known[robot].report(now) for robot in asked if robot in self._known)
        return MotionStatus(
            robot=self._name,
            status=state.status,
            reason=state.reason,
            token=own.token,
            position=own.position,
            doubt=own.doubt,
            zone=own.zone,
            refused=own.refused,
            heard=[self._tokens[robot][0] for robot in recent],
            missing=missing,
            relayed=list(filter(None, known)),
        )
