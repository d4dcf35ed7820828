"""Where a robot is, for the links that `range` makes. It need not be driven by this package.

A pose must pass the checks that a driven robot's does. But nothing here knows its commands, or
where it was before a restart, so a pose far from the start and a jump that lasts are believed.
"""

from __future__ import annotations

import math

from .geometry import Pose
from .safety.placing import AT_ORIGIN, Placing
from .safety.screen import FREE_SPEED, Screen
from .settings import PoseSettings
from .signals import Reading

STALE = 5.0  # seconds
_STEP, _HELD = 0.5, 0.5  # metres that any pose may jump, and seconds for which more must last
_WORLD = 1e12  # metres


class Locator:
    """`problem` says why the last pose was refused. Times are in seconds."""

    def __init__(self, settings: PoseSettings, start: Pose | None, kept: complex | None) -> None:
        self._screen, self._placing = Screen(settings, STALE), Placing(settings, start)
        self._position, self.heard, self.problem = kept, -math.inf, ""
        self._jump: tuple[complex, float] | None = None  # to where, and since when
        self._odometry = self._reset = ""

    def hear(self, reading: Reading, now: float) -> None:
        """Take a pose."""
        age = self._screen.age(reading, now)
        if age is None or abs(reading.pose.position) > _WORLD:
            return
        pose = self._placing.in_world(reading.pose, first=False)
        at = (reading.frame.then(pose) if reading.frame else pose).position
        if refusal := self._screen.refusal(reading, age):
            self.problem = refusal.reason
            return
        reach = _STEP + FREE_SPEED * min(abs(now - self.heard), STALE)
        jumped = self._position is not None and abs(at - self._position) > reach
        if self._position is None:
            self._odometry = self._placing.odometry(at, reading.frame_id, bool(self._odometry))
        elif self._reset and abs(at - self._position) < _STEP:
            self._reset = ""
        elif jumped and self._placing.relative and abs(reading.pose.position) < AT_ORIGIN:
            self._reset = "its odometry was reset on the way; put it on its start, and restart it"
        self.problem = self._odometry or self._reset
        if self.problem:
            return
        self.heard, self._jump = now, (at, self._jump[1] if self._jump else now) if jumped else None
        self._position = self._position if jumped else at

    def position(self, now: float) -> complex | None:
        """The last that was believed."""
        if self._jump and abs(now - self._jump[1]) > _HELD:
            (self._position, _), self._jump = self._jump, None
        return self._position
