"""One robot's motion tick, which the node and every simulator call."""

from __future__ import annotations

import math

from ..protocol.messages import SETTLED
from .geometry import Pose
from .messages import ARRIVED, BLOCKED, DRIVING, NO_CONSENSUS, NO_POSE, RobotPose
from .replica import Replica
from .safety.gate import Gate
from .settings import MotionConfig
from .signals import Command, Halt, Inputs, Outputs
from .steering import Steering

_PATIENCE = 10.0  # seconds without progress, or as many drives of one clearance if that is longer
_DEAD_BAND = 0.1  # metres of uncertainty that show a base to ignore the last, slowest commands
_AFTER_RESET = 0.3  # seconds in which messages may still be from the world before
_MEMORY_PERIOD = 0.2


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
        self._progress: tuple[complex, float] | None = None  # where and when it last made some
        self._now = self._next_status = now

    def tick(self, inputs: Inputs, now: float, wall: float) -> Outputs:
        """Call this `rate` times a second, and send what it gives. `now` may be simulated."""
        if now < self._now:  # a simulated world has been reset, and perhaps its robots too
            self._gate, self._deaf_until = self._gate.after_reset(now), now + _AFTER_RESET
            self._begin(now)
        if now < self._deaf_until:
            inputs = Inputs(inputs.presses, inputs.memory)
        self._now, gate = now, self._gate
        gate.hear(inputs, now, wall)
        if estimate := inputs.estimate:
            if gate.consensus_halt():
                self.place = None
            elif estimate.status == SETTLED or not self._settings.wait_for_settled:
                self.place = complex(*estimate.x) + self._offset
        steered = self._steer()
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

    def _steer(self) -> Command:
        """The command that leads to the place. This also sets `state`."""
        gate, pose = self._gate, self._gate.pose
        if gate.halt or self.place is None or pose is None:
            self.state = gate.halt or Halt(NO_CONSENSUS, "x has not settled yet (wait_for_settled)")
            self._progress = None
            return Command()
        way = self.place - pose.position
        if abs(way) <= self._settings.arrival_distance:
            self.state, self._progress = Halt(ARRIVED, ""), None
            way *= gate.uncertainty <= _DEAD_BAND
        elif self._makes_way(pose.position, self.place):
            self.state = Halt(DRIVING, "")
        else:
            self.state = Halt(BLOCKED, f"it gets no nearer to its place: {gate.obstacles()}")
        return self._steering.command(pose, way, gate.near)

    def _makes_way(self, position: complex, place: complex) -> bool:
        settings, now = self._settings, self._now
        before, since = self._progress or (position, -math.inf)
        gain = abs(place - before) - abs(place - position)
        if self._progress is None or gain > 0.15 * settings.clearance:
            self._progress = (position, since := now)
        return now - since < _PATIENCE * max(1.0, settings.clearance / settings.max_speed)
