"""The zones that a robot has promised to stay in.

Each message names a zone that its robot will not leave until a quorum has confirmed a later one.
Two majorities always share a robot, so whoever misses this one can learn such a zone by asking.
"""

from __future__ import annotations

import cmath
import math
from collections import deque
from typing import NamedTuple

from ..geometry import Disc, Pose
from ..messages import WAITING
from ..settings import BASE_TIMEOUT, LAG, MotionConfig
from ..signals import Command, Halt
from .response import Response

_ELBOW_ROOM = 0.04  # metres of zone that even a parked robot has


class Promise(NamedTuple):
    """What one of this robot's messages said."""

    number: int
    time: float
    zone: Disc | None
    uncertainty: float
    missing: frozenset[str]


class Zones:
    """Times are in seconds."""

    def __init__(self, config: MotionConfig) -> None:
        self._quorum, self._round_trip = config.quorum, config.settings.round_trip
        # Robots at rest confirm later, which must not shorten the outage that a robot rides out.
        slower = config.settings.rest_period - config.settings.status_period
        self._patience = 2.5 * self._round_trip + slower
        self._confirmed: dict[str, int] = {}  # the newest message that each robot has heard
        self._promises: deque[Promise] = deque(maxlen=200)
        self.count = self._agreed = 0  # the messages sent, and the newest that a quorum has heard

    @property
    def binding(self) -> Promise | None:
        """The newest promise that a quorum has confirmed. It and all later ones must be kept."""
        first = self._promises[0] if self._promises else None
        return first if first and first.number <= self._agreed else None

    @property
    def pinned(self) -> bool:
        """Whether it has promised not even to turn, by a zone with no room or none."""
        return not all(one.zone and one.zone.radius for one in self._promises)

    def promise(
        self, zone: Disc | None, uncertainty: float, missing: list[str], now: float
    ) -> None:
        """Note the next message."""
        self.count += 1
        self._promises.append(Promise(self.count, now, zone, uncertainty, frozenset(missing)))
        self.confirm({})

    def confirm(self, heard: dict[str, int]) -> None:
        """Note the newest message that each of these robots has heard."""
        self._confirmed |= {robot: min(number, self.count) for robot, number in heard.items()}
        counts = sorted(self._confirmed.values(), reverse=True)
        self._agreed = [self.count, *counts, *[0] * self._quorum][self._quorum]
        while len(self._promises) > 1 and self._promises[0].number < self._agreed:
            self._promises.popleft()

    def age(self, now: float) -> float:
        """For how long the binding promise has stood."""
        return now - binding.time if (binding := self.binding) else math.inf

    def halt(self, now: float) -> Halt | None:
        """Why the others cannot be sure of this robot, if so."""
        if self.age(now) <= self._patience:
            return None
        return Halt(
            WAITING,
            f"fewer than {self._quorum} other motion nodes confirm that they hear this one; "
            "check them and the network, or lower min_robots",
        )

    def needed(self, pose: Pose, command: Command, momentum: float) -> Disc:
        """A zone in which the robot can go on with `command` until a later one is confirmed."""
        way = command.speed * (LAG + BASE_TIMEOUT + self._round_trip)
        ahead = cmath.rect(way / 2, pose.yaw + command.turn_rate * BASE_TIMEOUT / 2)
        coast = cmath.rect(momentum * LAG, pose.yaw)
        return Disc(pose.position + ahead, max(abs(ahead), abs(coast - ahead)) + _ELBOW_ROOM)

    def speed_in(self, radius: float) -> float:
        """The speed for which a robot has asked for a zone of this radius."""
        return 2 * (radius - _ELBOW_ROOM) / (LAG + BASE_TIMEOUT + self._round_trip)

    def speed(self, pose: Pose, command: Command, momentum: float, response: Response) -> float:
        """The speed at which the base would stop inside each zone, were this node to die now."""
        if not command.speed:
            return 0.0
        bend = command.turn_rate * BASE_TIMEOUT / 4  # the middle of the chords of its arc
        way = Pose(pose.position, pose.facing(command.speed).yaw + bend)
        spread, room = abs(bend) + response.yaw_uncertainty, []
        for _, _, zone, uncertainty, _ in self._promises:
            grown = max(response.uncertainty - uncertainty, 0.0)
            room.append(Disc(zone.center, zone.radius - grown).way_out(way, spread) if zone else 0)
        return max(min(room, default=0.0) - abs(momentum) * LAG, 0.0) / BASE_TIMEOUT
