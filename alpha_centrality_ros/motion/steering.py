"""From a goal and the nearby robots to a differential drive's command.

A barrier QP plans a velocity as if the robot could move sideways. The robot turns toward that,
and its forward speed is limited once more along its real heading. That last limit alone keeps
the clearance: it lets a gap shrink only in proportion to what is left of it.
"""

from __future__ import annotations

import cmath
import math
from collections.abc import Sequence

from .barrier import Barrier
from .geometry import Pose, dot, wrap
from .settings import MotionSettings

_GOAL_GAIN = 1.0  # per second, as are the next two
_TURN_GAIN = 3.0
_CLOSING_GAIN = 0.7  # both robots may close at once, and each sees the other a little late
# Parts of the margin: a robot makes way inside all of it, plans to keep one part, and keeps one.
_PLANNED, _KEPT = 0.65, 0.35
_MAX_DETOUR = 2.4
_PATIENCE = 4.0

Obstacle = tuple[complex, float]  # a robot's position, and how far it may have moved since


class Steering:
    """Keeps a detour angle between calls, which is what gets a robot out of a dead end."""

    def __init__(self, settings: MotionSettings) -> None:
        self._settings = settings
        self._barrier = Barrier()
        self._detour = 0.0
        self._parked = self._insisting = False
        self._best, self._waited = math.inf, 0.0
        # Time is counted in drives of one clearance at full speed.
        self._step = settings.max_speed / settings.clearance / settings.rate

    def command(
        self, pose: Pose, goal: complex, obstacles: Sequence[Obstacle]
    ) -> tuple[float, float]:
        """The forward speed and the turn rate."""
        settings = self._settings
        sight = settings.margin + settings.max_speed / _CLOSING_GAIN
        near = []  # the direction of each robot that matters, and the room beyond the clearance
        for position, doubt in obstacles:
            line = position - pose.position
            if (room := abs(line) - doubt - settings.clearance) < sight:
                near.append((line / abs(line) if line else 1 + 0j, room))

        velocity = self._plan(goal - pose.position, near)
        if abs(velocity) < 1e-3 * settings.max_speed:
            return 0.0, 0.0
        error = wrap(cmath.phase(velocity) - pose.yaw)
        turn = max(-settings.max_turn_rate, min(settings.max_turn_rate, _TURN_GAIN * error))
        speed = min(abs(velocity), settings.max_speed) * max(math.cos(error), 0.0) ** 2
        for yaw in (pose.yaw, pose.yaw + turn * 2 / settings.rate):  # now, and when it acts
            for direction, room in near:
                if (closing := dot(direction, cmath.rect(1, yaw))) > 0:
                    allowed = _CLOSING_GAIN * max(room - _KEPT * settings.margin, 0.0)
                    speed = min(speed, allowed / closing)
        return speed, turn

    def _plan(self, way: complex, near: Sequence[tuple[complex, float]]) -> complex:
        settings = self._settings
        margin, top = settings.margin, settings.max_speed
        self._parked = abs(way) < settings.arrival_distance * (0.9 if self._parked else 0.5)
        wanted = 0j if self._parked else way * min(_GOAL_GAIN, top / abs(way))
        limits = [(to, _CLOSING_GAIN * max(room - _PLANNED * margin, 0.0)) for to, room in near]

        push = sum(to * min((margin - room) / margin, 1.0) for to, room in near if room < margin)
        if self._insists(abs(way)):
            return self._barrier.filter(wanted, limits)

        # Everyone passes on the right, so that a symmetric meeting becomes a roundabout.
        blocked = 0.0
        if wanted:
            blocked = 1 - dot(self._barrier.filter(wanted, limits), wanted) / abs(wanted) ** 2
        turned = wanted * cmath.rect(1, -min(blocked + self._detour, _MAX_DETOUR))
        velocity = self._barrier.filter(turned - 3 * top * push, limits)
        stuck = blocked > 0.5 and abs(velocity) < 0.35 * abs(wanted)
        change = 0.6 if stuck else -0.15 if blocked > 0.5 else -0.8
        self._detour = min(max(self._detour + change * self._step, 0.0), _MAX_DETOUR)
        return velocity

    def _insists(self, distance: float) -> bool:
        """Whether to head straight for the place, so that those in the way must give ground.

        A robot does so when going round has brought it no nearer, as when its place is enclosed.
        """
        clearance = self._settings.clearance
        if distance < 0.5 * clearance:
            self._best, self._waited, self._insisting = math.inf, 0.0, False
        elif distance < self._best - 0.1 * clearance:
            self._best, self._waited = distance, 0.0
        elif self._waited > _PATIENCE * (1 + self._best / clearance % 1):  # unlike the others'
            self._best, self._waited, self._detour = distance, 0.0, 0.0
            self._insisting = not self._insisting
        self._waited += self._step
        return self._insisting
