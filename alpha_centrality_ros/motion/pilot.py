"""One robot's motion tick, which the node and every simulator call."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace

from .destination import Destination
from .geometry import Pose
from .messages import (
    ARRIVED,
    BLOCKED,
    DRIVING,
    EMERGENCY_STOP,
    HANDED_OVER,
    IDLE,
    NO_POSE,
    Orders,
    RobotPose,
)
from .navigator import Navigator
from .progress import Progress
from .replica import Replica
from .routing import Router
from .safety.gate import Gate
from .settings import BASE_TIMEOUT, DIRECT, NAV2, MotionConfig, absolute_topic
from .signals import Command, Halt, Inputs, Nav2News, Nav2Requests, Outputs
from .steering import Steering

_AFTER_RESET = 0.3  # seconds in which messages may still be from the world before
_MEMORY_PERIOD = 0.09  # so that the other node soon knows if this one has died
_HOLDS = 3  # messages that tell another driver to stay where it is


class Pilot:
    """`boot` is a random 32-bit number, new at each start. Times are in seconds."""

    def __init__(
        self, name: str, config: MotionConfig, boot: int, replica: Replica, now: float
    ) -> None:
        self._name, self._settings, self._replica = name, config.settings, replica
        self._gate = Gate(name, config, boot, replica, now)
        self._destination = Destination(name, config)
        action = absolute_topic("navigate_to_pose", name, config.prefix)
        nav2 = config.settings.driver == NAV2
        self._navigator = Navigator(config.settings, boot, action) if nav2 else None
        self._deaf_until, self._holds = -math.inf, 0
        self._begin(now)

    def _begin(self, now: float) -> None:
        self._steering, self._progress = Steering(self._settings), Progress(now)
        self.state = Halt(NO_POSE, "")  # the status, and the reason if it is not making way
        self._router: Router | None = None
        self._outside: tuple[Command | None, float] = (None, now)  # and until when it counts
        self._now = self._next_beat = now

    @property
    def place(self) -> complex | None:
        """Where the robot should be."""
        return place.position if (place := self._destination.place) else None

    @property
    def orders(self) -> Orders:
        """What it has been told."""
        return self._destination.held

    def adjust(self, **changes: bool | float | Sequence[float]) -> None:
        """Set `handed_over`, `offset` or `max_speed`, which then outlast a restart of this node."""
        self._destination.adjust(**changes)

    def tick(self, inputs: Inputs, now: float, wall: float) -> Outputs:
        """Call this `rate` times a second, and send what it gives. `now` may be simulated."""
        if now < self._now:  # a simulated world has been reset, and perhaps its robots too
            self._gate, self._deaf_until = self._gate.after_reset(now), now + _AFTER_RESET
            self._destination.reset()
            self._begin(now)
        if now < self._deaf_until:
            inputs = Inputs(inputs.presses, inputs.memory, inputs.orders, nav2=inputs.nav2)
        self._now, gate = now, self._gate
        self._hear(inputs, now, wall)
        place = None if gate.halt else self._destination.place
        steered, nav2 = self._drive(place, inputs)
        outside, until = self._outside
        heeded = now < until and (place or self.state.status in (IDLE, HANDED_OVER))
        command = gate.filter(outside if outside and heeded else steered)
        beat = now >= self._next_beat
        status, memory = gate.announce(self.state, beat), self._replica.due(_MEMORY_PERIOD, wall)
        if not beat:
            return Outputs(command, memory, nav2, status)
        self._next_beat = now + self._settings.status_period - 0.5 / self._settings.rate
        pose = gate.pose or gate.refused_pose
        self._holds = _HOLDS + 1 if place else max(self._holds - 1, 0)
        return Outputs(
            command,
            memory,
            nav2,
            status,
            self.pose_message(pose) if pose else None,
            self._destination.due(wall),
            place or (gate.pose if self._holds else None),
        )

    def abandon(self, news: Nav2News) -> Nav2Requests:
        """What to tell Nav2 as this node ends."""
        return self._navigator.stop(news, False, self._now) if self._navigator else Nav2Requests()

    def pose_message(self, pose: Pose) -> RobotPose:
        """What the robot says when it is there."""
        at, place = pose.position, () if self.place is None else (self.place.real, self.place.imag)
        return RobotPose(self._name, at.real, at.imag, pose.yaw, self.state.status, place)

    def _hear(self, inputs: Inputs, now: float, wall: float) -> None:
        gate, destination = self._gate, self._destination
        destination.hear_orders(inputs.orders, now)
        if (speed := destination.held.max_speed) and speed != self._settings.max_speed:
            self._settings = replace(self._settings, max_speed=speed)
            self._steering = Steering(self._settings)
            gate.retune(self._settings)
        gate.hear(inputs, destination.handed_over, now, wall)
        destination.hear_pose(gate.sure_pose)
        if inputs.estimate:
            usable = not gate.consensus_halt()
            destination.hear_estimate(inputs.estimate, usable, gate.placed, now)
        if inputs.command:
            self._outside = (inputs.command, now + BASE_TIMEOUT)

    def _drive(self, place: Pose | None, inputs: Inputs) -> tuple[Command, Nav2Requests]:
        """What takes the robot to its place. This also sets `state`."""
        gate, pose, navigator, now = self._gate, self._gate.pose, self._navigator, self._now
        command, requests = Command(), Nav2Requests()
        if place is None or pose is None:
            self.state = gate.halt or self._destination.lack
            self._progress.stands(self.state.reason, now)
            emergency = self.state.status == EMERGENCY_STOP
            return command, navigator.stop(inputs.nav2, emergency, now) if navigator else requests
        here, there = pose.position, place.position
        if navigator:
            requests, self.state = navigator.go(inputs.nav2, place, here, now), navigator.state
        else:
            arrived = self._steering.has_arrived(here, there, gate.noise)
            self.state = Halt(ARRIVED if arrived else DRIVING, "")
        driving = self.state.status == DRIVING
        if self._progress.drives(here, there if driving else None, self._settings, now):
            self.state = Halt(BLOCKED, f"it gets no nearer to its place: {self._hindrance()}")
        if self._settings.driver == DIRECT:
            way = self._route(here, there) if driving else there - here
            command = self._steering.command(pose, way, gate.near)
        return command, requests

    def _route(self, here: complex, place: complex) -> complex:
        gate = self._gate
        self._router = self._router or Router(self._settings, gate.wall_distance)
        return self._router.way(here, place, gate.returns, gate.robots, gate.standing, self._now)

    def _hindrance(self) -> str:
        if stops := self._progress.stops():
            return f"it keeps stopping, as {stops}"
        (outside, until), settings = self._outside, self._settings
        if outside and self._now < until:
            return self._gate.hindrance() if outside.speed else "cmd_vel_in asks for no speed"
        if settings.driver == DIRECT:
            return self._gate.hindrance()
        driver = "Nav2" if self._navigator else "its driver, which should follow motion/goal,"
        return f"{driver} {'sends nothing on cmd_vel_in' if settings.cmd_vel_in else 'stands'}"
