"""From a goal and the nearby gaps to the command that a differential drive would like.

A barrier QP plans a velocity as if the robot could move sideways, and the robot turns toward that.
Keeping the clearance is the gate's job, which limits the speed once more along the real heading.
"""

from __future__ import annotations

import cmath
import math
from collections.abc import Iterable

from .barrier import Barrier, Limit
from .geometry import Pose, dot, wrap
from .safety.spacing import PARKED, Gap, Surroundings, closing_gain
from .settings import MotionSettings
from .signals import Command

_YIELDING = 1.9  # margins within which a robot at its place makes way
_GOAL_GAIN = 1.5  # per second, as is the next
_TURN_GAIN = 3.0
_PLANNED = 0.5  # a robot makes way inside all of the margin, and plans to keep this part
_MAX_DETOUR = 2.4
_BEHIND = 2.6  # radians beyond which a robot keeps turning the way that it has begun
_PATIENCE = 4.0
_WANDER, _CALM = 0.04, 300.0  # the most metres of slow noise, and the seconds to forget it


class Steering:
    """Keeps a detour angle between calls, which is what gets a robot out of a dead end."""

    def __init__(self, settings: MotionSettings) -> None:
        self._settings = settings
        self._barrier = Barrier()
        self._detour = self._error = 0.0
        self._insisting = False
        self._parked: complex | None = None  # the place at which it has come to rest
        self._away = math.inf  # seconds since then
        # A filtered pose wanders too smoothly to show as noise, so count how often it strays.
        self._wander, self._still = 0.0, False
        self._best, self._waited = math.inf, 0.0
        # Time is counted in drives of one clearance at full speed.
        self._step = settings.max_speed / settings.clearance / settings.rate

    def has_arrived(self, position: complex, place: complex, noise: float) -> bool:
        """Call this before `command`. A robot at rest does not chase the noise of its pose."""
        near, away = self._settings.arrival_distance, abs(place - position)
        if self._parked is None:
            self._parked = place if away < near / 2 else None
        elif abs(place - self._parked) > near * 0.4:
            self._parked = None
        elif away > near * 0.9 + 2 * max(noise, self._wander):
            self._parked, self._wander = None, min(self._wander + 0.01 * self._still, _WANDER)
        self._wander *= math.exp(-1 / self._settings.rate / _CALM)
        return self._parked is not None or away <= near

    def command(self, pose: Pose, way: complex, near: Surroundings) -> Command:
        """The command for going `way`. It goes round robots, and slides along walls."""
        settings = self._settings
        self._away = 0.0 if self._parked is not None else self._away + 1 / settings.rate
        home = self._away < PARKED and abs(way) < 2 * settings.clearance
        velocity = self._plan(way, near, home)
        self._still = abs(velocity) < 1e-3 * settings.max_speed
        if self._still:
            return Command()
        error = wrap(cmath.phase(velocity) - pose.yaw)
        if abs(error) > _BEHIND and error * self._error < 0:  # or it would dither for ever
            error -= math.copysign(math.tau, error)
        self._error = error
        speed = min(abs(velocity), settings.max_speed) * max(math.cos(error), 0.0) ** 2
        return Command(speed, _TURN_GAIN * settings.agility * error)

    def _plan(self, way: complex, near: Surroundings, home: bool) -> complex:
        settings = self._settings
        margin, top, gain = settings.margin, settings.max_speed, closing_gain(settings)
        resting = self._parked is not None or not way
        wanted = 0j if resting else way * min(_GOAL_GAIN * settings.agility, top / abs(way))

        def limits_of(gaps: Iterable[Gap]) -> list[Limit]:
            return [(to, gain * max(room - _PLANNED * margin, 0.0)) for to, room in gaps]

        limits, push = limits_of(near.robots + near.returns), 0j
        for name, (to, room) in near.last_seen.items():
            # A robot at its place makes way early for one that is not, which just goes on.
            parked = name in near.parked
            reach = margin * (1 if parked == home else _YIELDING if home else 0)
            push += to * min((reach - room) / margin, 1.0) if room < reach and reach else 0
        if home:
            return self._barrier.filter(wanted - 3 * top * push, limits)
        if self._insists(abs(way)):
            return self._barrier.filter(wanted, limits)

        # Everyone passes on the right, so that a symmetric meeting becomes a roundabout.
        traffic = limits_of(gap for name, gap in near.last_seen.items() if name not in near.parked)
        blocked = 0.0
        if wanted:
            blocked = 1 - dot(self._barrier.filter(wanted, traffic), wanted) / abs(wanted) ** 2
        turned = wanted * cmath.rect(1, -min(blocked + self._detour, _MAX_DETOUR))
        velocity = self._barrier.filter(turned - 2 * top * push, limits)
        hindered = blocked > 0.5 or (near.robots and abs(velocity) < 0.15 * abs(wanted))
        stuck = hindered and abs(velocity) < 0.35 * abs(wanted)
        change = 0.6 if stuck else -0.15 if hindered else -0.8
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
