"""From a goal and the nearby gaps to the command that a differential drive would like.

A barrier QP plans a velocity as if the robot could move sideways, and the robot turns toward that.
Keeping the clearance is the gate's job, which limits the speed once more along the real heading.
"""

from __future__ import annotations

import cmath
import math

from .barrier import Barrier
from .geometry import Pose, dot, wrap
from .safety.spacing import Surroundings, closing_gain
from .settings import MotionSettings
from .signals import Command

_GOAL_GAIN = 1.0  # per second, as is the next
_TURN_GAIN = 3.0
_PLANNED = 0.65  # a robot makes way inside all of the margin, and plans to keep this part
_MAX_DETOUR = 2.4
_PATIENCE = 4.0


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

    def command(self, pose: Pose, way: complex, near: Surroundings) -> Command:
        """The command for going `way`. It goes round robots, and only slides along walls."""
        settings, velocity = self._settings, self._plan(way, near)
        if abs(velocity) < 1e-3 * settings.max_speed:
            return Command()
        error = wrap(cmath.phase(velocity) - pose.yaw)
        turn = _TURN_GAIN * settings.agility * error
        return Command(
            min(abs(velocity), settings.max_speed) * max(math.cos(error), 0.0) ** 2, turn
        )

    def _plan(self, way: complex, near: Surroundings) -> complex:
        settings = self._settings
        margin, top, gain = settings.margin, settings.max_speed, closing_gain(settings)
        self._parked = abs(way) < settings.arrival_distance * (0.9 if self._parked else 0.5)
        wanted = 0j if self._parked else way * min(_GOAL_GAIN, top / abs(way))
        traffic, walls = (
            [(to, gain * max(room - _PLANNED * margin, 0.0)) for to, room in gaps]
            for gaps in (near.robots, near.returns)
        )
        limits, robots = traffic + walls, near.last_seen.values()

        push = sum(to * min((margin - room) / margin, 1.0) for to, room in robots if room < margin)
        if self._insists(abs(way)):
            return self._barrier.filter(wanted, limits)

        # Everyone passes on the right, so that a symmetric meeting becomes a roundabout.
        blocked = 0.0
        if wanted:
            blocked = 1 - dot(self._barrier.filter(wanted, traffic), wanted) / abs(wanted) ** 2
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
