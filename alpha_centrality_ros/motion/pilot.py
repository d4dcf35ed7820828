"""Drives one robot to its place: steering proposes, and the gate permits."""

from __future__ import annotations

import math
from dataclasses import replace

from ..protocol.messages import SETTLED, Estimate
from .messages import ARRIVED, BLOCKED, DRIVING, NO_CONSENSUS, NO_POSE, MotionStatus, Whereabouts
from .safety.gate import Command, Gate, Signals
from .safety.halt import Halt
from .safety.spacing import Surroundings
from .safety.traffic import LONG_AGO
from .settings import MotionConfig
from .steering import Steering

_PATIENCE = 10.0  # seconds without progress, or as many drives of one clearance if that is longer
_DEAD_BAND = 0.1  # metres of doubt that show a base to ignore the last, slowest commands


class Pilot:
    """At each tick call `gate.advance`, pass on what has arrived, and send `command`.

    `boot` is a random 32-bit number, new at each start. Times are in seconds.
    """

    def __init__(self, name: str, config: MotionConfig, boot: int, now: float) -> None:
        self._name, self._config, self._boot = name, config, boot
        self._steering = Steering(config.settings)
        self.gate = Gate(name, config, boot, now)
        self.place: complex | None = None
        self.state = Halt(NO_POSE, "")  # the status, and the reason if it is not making way
        self._velocity = 0j
        self._progress: tuple[complex, float] | None = None  # where and when it last made some

    def renewed(self, now: float) -> Pilot:
        """A pilot for a simulated world whose clock, and perhaps whose robots, have gone back."""
        pilot = Pilot(self._name, self._config, self._boot % (2**32 - 1) + 1, now)
        world = self._config.settings.pose_frame == "world"  # odometry starts again at the start
        pilot.gate.poses.recall(self.whereabouts(now) if world else None)
        return pilot

    def hear_estimate(self, estimate: Estimate, now: float) -> None:
        """Take the estimate of the robot's own centrality node."""
        self.gate.hear_estimate(estimate, now)
        if self.gate.consensus_halt(now):
            self.place = None
        elif estimate.status == SETTLED or not self._config.settings.wait_for_settled:
            self.place = complex(*estimate.x) + self._config.offset

    def remember(self, last: Whereabouts | None, now: float) -> None:
        """Take what the centrality node kept of `whereabouts`, perhaps from an earlier start."""
        if last and self.gate.poses.pose is None:
            # Its age is unknown, so any other robot's news of another start ranks above it.
            self.gate.traffic.learn(replace(last, age=LONG_AGO), now)

    def whereabouts(self, now: float) -> Whereabouts | None:
        """Where the robot last said it was."""
        return self.gate.traffic.last_of(self._name, now)

    def command(self, signals: Signals, now: float) -> Command:
        """What to tell the base. This also sets `state`."""
        gate, settings = self.gate, self._config.settings
        halt, pose, response = gate.halt(signals, now), gate.poses.pose, gate.poses.response
        if halt or self.place is None or pose is None or response is None:
            self.state = halt or Halt(NO_CONSENSUS, "x has not settled yet (wait_for_settled)")
            self._velocity, self._progress = 0j, None
            return gate.permit(Command(), ())
        near = gate.surroundings(pose, now)
        way = self.place - pose.position
        there = abs(way) <= settings.arrival_distance
        if there and response.doubt > _DEAD_BAND:
            way = 0j
        self._velocity = self._steering.plan(way, near)
        if there:
            self.state, self._progress = Halt(ARRIVED, ""), None
        elif self._makes_way(pose.position, self.place, now):
            self.state = Halt(DRIVING, "")
        else:
            self.state = Halt(BLOCKED, _obstacle(near, gate.traffic.missing(now)))
        return gate.permit(self._steering.command(pose, self._velocity), near.robots + near.returns)

    def announce(self, now: float) -> MotionStatus:
        """The message for the other robots. Send one at every second tick."""
        return self.gate.announce(self.state, self._velocity, now)

    def _makes_way(self, position: complex, place: complex, now: float) -> bool:
        settings = self._config.settings
        before, since = self._progress or (position, -math.inf)
        gain = abs(place - before) - abs(place - position)
        if self._progress is None or gain > 0.15 * settings.clearance:
            self._progress = (position, since := now)
        return now - since < _PATIENCE * max(1.0, settings.clearance / settings.max_speed)


def _obstacle(near: Surroundings, unheard: list[str]) -> str:
    names = [name + " (unheard)" * (name in unheard) for name in sorted(near.last_seen)[:3]]
    names += ["what its scanner sees"] * bool(near.returns)
    cause = f"it must keep clear of {', '.join(names)}" if names else "something is in the way"
    return f"it gets no nearer to its place: {cause}"
