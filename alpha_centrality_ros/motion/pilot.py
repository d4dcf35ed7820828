"""One robot's motion tick, which the node and every simulator call."""

from __future__ import annotations

import math
from collections import defaultdict

import numpy as np

from ..protocol.messages import SETTLED
from .geometry import Pose
from .messages import ARRIVED, BLOCKED, DRIVING, NO_CONSENSUS, NO_POSE, RobotPose
from .replica import Replica
from .routing import Router
from .safety.gate import Gate
from .settings import MotionConfig
from .signals import Command, Halt, Inputs, Outputs
from .steering import Steering

_PATIENCE = 10.0  # seconds without progress, or as many drives of one clearance if that is longer
_PAUSE = 3.0  # the most seconds of it that one stop uses up
_AFTER_RESET = 0.3  # seconds in which messages may still be from the world before
_MEMORY_PERIOD = 0.09  # so that the other node soon knows if this one has died
_CIRCLE = np.exp(1j * np.arange(12) * math.tau / 12)


class Pilot:
    """`boot` is a random 32-bit number, new at each start. Times are in seconds."""

    def __init__(
        self, name: str, config: MotionConfig, boot: int, replica: Replica, now: float
    ) -> None:
        self._name, self._settings, self._offset = name, config.settings, config.offset
        self._replica, self._gate = replica, Gate(name, config, boot, replica, now)
        self._deaf_until = -math.inf
        self._begin(now)

    def _begin(self, now: float) -> None:
        self._steering = Steering(self._settings)
        self.place: complex | None = None
        self.state = Halt(NO_POSE, "")  # the status, and the reason if it is not making way
        self._progress: complex | None = None  # where it last made some
        self._idle: defaultdict[str, float] = defaultdict(float)  # seconds since, by reason to stop
        self._router: Router | None = None
        self._now = self._next_status = self._drove = now

    def tick(self, inputs: Inputs, now: float, wall: float) -> Outputs:
        """Call this `rate` times a second, and send what it gives. `now` may be simulated."""
        if now < self._now:  # a simulated world has been reset, and perhaps its robots too
            self._gate, self._deaf_until = self._gate.after_reset(now), now + _AFTER_RESET
            self._begin(now)
        if now < self._deaf_until:
            inputs = Inputs(inputs.presses, inputs.memory)
        seconds, self._now, gate = now - self._now, now, self._gate
        gate.hear(inputs, now, wall)
        if estimate := inputs.estimate:
            if gate.consensus_halt():
                self.place = None
            elif estimate.status == SETTLED or not self._settings.wait_for_settled:
                self.place = complex(*estimate.x) + self._offset
        steered = self._steer(seconds)
        command = gate.filter(inputs.command or steered)
        if now < self._next_status:
            return Outputs(command, self._replica.due(_MEMORY_PERIOD, wall))
        self._next_status = now + self._settings.status_period - 0.5 / self._settings.rate
        status, pose = gate.announce(self.state), gate.pose or gate.refused_pose
        memory = self._replica.due(_MEMORY_PERIOD, wall)
        return Outputs(command, memory, status, self.pose_message(pose) if pose else None)

    def pose_message(self, pose: Pose) -> RobotPose:
        """What the robot says when it is there."""
        at, place = pose.position, () if self.place is None else (self.place.real, self.place.imag)
        return RobotPose(self._name, at.real, at.imag, pose.yaw, self.state.status, place)

    def _steer(self, seconds: float) -> Command:
        """The command that leads to the place. This also sets `state`."""
        gate, pose = self._gate, self._gate.pose
        if gate.halt or self.place is None or pose is None:
            self.state = gate.halt or Halt(NO_CONSENSUS, "x has not settled yet (wait_for_settled)")
            if self._now - self._drove < _PAUSE:
                self._idle[self.state.reason] += seconds
            return Command()
        self._drove, way = self._now, self.place - pose.position
        self._idle[""] += seconds
        if self._steering.has_arrived(pose.position, self.place, gate.noise):
            self.state, self._progress = Halt(ARRIVED, ""), None
        elif cause := self._lack_of_progress(pose.position, self.place):
            self.state = Halt(BLOCKED, f"it gets no nearer to its place: {cause}")
        else:
            self.state = Halt(DRIVING, "")
        if self.state.status != ARRIVED:
            way = self._route(pose.position, self.place)
        return self._steering.command(pose, way, gate.near)

    def _route(self, here: complex, place: complex) -> complex:
        """The way to go, round what the scanner sees and the robots that are parked."""
        gate, settings, now = self._gate, self._settings, self._now
        if self._router is None:
            self._router = Router(gate.wall_distance + 0.65 * settings.margin)
        if (returns := gate.returns) is not None:
            reach = settings.body + settings.clearance / 2
            self._router.see(returns, list(gate.robots.values()), reach, now)
        if self._router.is_due(now):
            far = abs(place - here) > settings.clearance
            parked = [at for name, at in gate.robots.items() if name in gate.near.parked and far]
            rim = max(settings.clearance - gate.wall_distance, 0.0) * _CIRCLE
            self._router.plan(here, place, np.add.outer(parked, rim).ravel(), now)
        return self._router.way(here, place)

    def _lack_of_progress(self, position: complex, place: complex) -> str:
        """Its main cause, once it has lasted. Short stops do not start the patience afresh."""
        settings, before = self._settings, self._progress
        if (
            before is None
            or abs(place - before) - abs(place - position) > 0.15 * settings.clearance
        ):
            self._progress = position
            self._idle.clear()
        idle = sum(self._idle.values())
        if idle < _PATIENCE * max(1.0, settings.clearance / settings.max_speed):
            return ""
        stops = max(self._idle, key=lambda reason: self._idle[reason] * bool(reason))
        often = stops and self._idle[stops] > idle / 4
        return f"it keeps stopping, as {stops}" if often else self._gate.hindrance()
