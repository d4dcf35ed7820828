"""Decides whether a robot may drive, and where to."""

from __future__ import annotations

import cmath
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from ..protocol.messages import CONVERGING, SETTLED
from .geometry import Pose
from .settings import MotionSettings

DRIVING, ARRIVED = "driving", "arrived"
EMERGENCY_STOP, WAITING = "emergency_stop", "waiting"
NO_POSE, NO_CONSENSUS = "no_pose", "no_consensus"
_FIRST_SIGHT = 30.0  # seconds to wait for news of each other robot before driving without it
_MAX_OTHERS = 10_000


@dataclass(frozen=True)
class MotionShare:
    """What one robot's motion node is told. `others` holds where the other robots start."""

    start: Pose
    offset: complex = 0j
    others: Mapping[str, complex] = field(default_factory=dict)
    settings: MotionSettings = field(default_factory=MotionSettings)


class Pilot:
    """Tell it what arrives, and ask it for a command at a fixed rate. Times are in seconds."""

    def __init__(self, share: MotionShare, now: float) -> None:
        from .steering import Steering  # with SciPy, which only a robot that drives needs

        self._share = share
        self._steering = Steering(share.settings)
        self.emergency_stop = False
        self.reset(now)

    def reset(self, now: float) -> None:
        """Forget all but the emergency stop, because the world has started again."""
        self.pose: Pose | None = None
        self.place: complex | None = None
        self.status = NO_POSE
        self._began = now
        self._pose_time = self._consensus_time = -math.inf
        self._others = {name: (start, now) for name, start in self._share.others.items()}
        self._unseen = set(self._share.others)

    def hear_pose(self, pose: Pose, now: float) -> None:
        """Take the robot's own pose, in the frame that the settings name."""
        if cmath.isfinite(pose.position) and math.isfinite(pose.yaw):
            relative = self._share.settings.pose_frame == "start"
            self.pose = self._share.start.then(pose) if relative else pose
            self._pose_time = now

    def hear_consensus(self, x: Sequence[float], status: str, now: float) -> None:
        """Take the state of the robot's own centrality node."""
        if status not in (CONVERGING, SETTLED) or len(x) != 2 or not cmath.isfinite(complex(*x)):
            self.place = None
        elif status == SETTLED or not self._share.settings.wait_for_settled:
            self.place = complex(*x) + self._share.offset
        self._consensus_time = now

    def see(self, robot: str, position: complex, now: float) -> None:
        """Take another robot's position. A robot that falls silent stays where it was last."""
        if cmath.isfinite(position) and (robot in self._others or len(self._others) < _MAX_OTHERS):
            self._others[robot] = (position, now)
            self._unseen.discard(robot)

    def command(self, now: float) -> tuple[float, float]:
        """The forward speed and the turn rate. This also sets `status`."""
        settings = self._share.settings
        if self.emergency_stop:
            self.status = EMERGENCY_STOP
        elif self.pose is None or now - self._pose_time > settings.pose_timeout:
            self.status = NO_POSE
        elif self.place is None or now - self._consensus_time > settings.consensus_timeout:
            self.status = NO_CONSENSUS
        elif self._unseen and now - self._began < _FIRST_SIGHT:
            self.status = WAITING
        else:
            there = abs(self.place - self.pose.position) <= settings.arrival_distance
            self.status = ARRIVED if there else DRIVING
            obstacles = [
                (position, self._doubt(now - seen) + self._doubt(now - self._pose_time))
                for position, seen in self._others.values()
            ]
            return self._steering.command(self.pose, self.place, obstacles)
        return 0.0, 0.0

    def _doubt(self, age: float) -> float:
        """How far a robot may have gone beyond what the margin allows for, before it stopped."""
        settings = self._share.settings
        return settings.max_speed * max(min(age, settings.pose_timeout) - 4 / settings.rate, 0.0)
