"""Takes the noise out of a pose, as far as that leaves it no further behind than the noise was."""

from __future__ import annotations

import cmath
import math
from collections import deque

from ..geometry import Pose, wrap
from ..signals import Command

_LONGEST = 1.5  # seconds over which a standing robot's poses are averaged
_BEYOND = 3.5  # deviations, past which a difference is no noise


class Smoother:
    """`noise` is the standard deviation along each axis. A pose without any passes unchanged."""

    def __init__(self, pose: Pose) -> None:
        self.pose, self.noise, self.yaw_noise = pose, 0.0, 0.0
        self._raw: deque[Pose] = deque([pose], maxlen=3)
        self._count = 0

    def shift(self, pose: Pose) -> None:
        """Go on from here."""
        self.pose, self._raw = pose, deque([pose], maxlen=3)

    def follow(self, pose: Pose, seconds: float, momentum: Command) -> Pose:
        """Take the pose that came `seconds` after the last. The base may still have `momentum`."""
        self._raw.append(pose)
        if len(self._raw) == 3:
            # Steady motion has no second difference. The divisors make a deviation of its mean.
            first, second, _ = self._raw
            bend = abs(pose.position - 2 * second.position + first.position) / 3.07
            twist = abs(wrap(pose.yaw - second.yaw) - wrap(second.yaw - first.yaw)) / 1.95
            self._count = min(self._count + 1, 30)
            self.noise += (min(bend, 0.05) - self.noise) / self._count
            self.yaw_noise += (min(twist, 0.1) - self.yaw_noise) / self._count
        ahead, turn = pose.position - self.pose.position, wrap(pose.yaw - self.pose.yaw)
        back = _held_back(abs(ahead), self.noise, momentum.speed, seconds)
        yaw = _held_back(abs(turn), self.yaw_noise, momentum.turn_rate, seconds)
        position = pose.position - cmath.rect(back, cmath.phase(ahead))
        self.pose = Pose(position, wrap(pose.yaw - math.copysign(yaw, turn)))
        return self.pose


def _held_back(step: float, noise: float, speed: float, seconds: float) -> float:
    memory = min(noise / (2 * abs(speed) + 1e-9), _LONGEST)
    return min(step * memory / (memory + seconds + 1e-9), _BEYOND * noise)
