"""Poses in the plane. A point is a complex number."""

from __future__ import annotations

import cmath
import math
from typing import TYPE_CHECKING, NamedTuple, TypeAlias

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray


Points: TypeAlias = "NDArray[np.complex128]"


class Pose(NamedTuple):
    """A position and a heading."""

    position: complex
    yaw: float

    @classmethod
    def of(cls, x: float, y: float, yaw: float = 0.0) -> Pose:
        """A pose from the numbers that a user writes."""
        return cls(complex(x, y), yaw)

    def then(self, local: Pose) -> Pose:
        """`local`, which is relative to this pose, in the world."""
        turned = local.position * cmath.rect(1, self.yaw)
        return Pose(self.position + turned, wrap(self.yaw + local.yaw))

    def seen_from(self, origin: Pose) -> Pose:
        """This pose relative to `origin`."""
        turned = (self.position - origin.position) * cmath.rect(1, -origin.yaw)
        return Pose(turned, wrap(self.yaw - origin.yaw))

    def facing(self, speed: float) -> Pose:
        """This pose, turned round if `speed` is in reverse."""
        return Pose(self.position, self.yaw + math.pi * (speed < 0))

    def driven(self, speed: float, turn_rate: float, seconds: float) -> Pose:
        """Where a differential drive ends up under a constant command."""
        half = turn_rate * seconds / 2
        chord = speed * seconds * (math.sin(half) / half if half else 1.0)
        return self.then(Pose(cmath.rect(chord, half), 2 * half))


class Disc(NamedTuple):
    """All points within `radius` of `center`."""

    center: complex
    radius: float

    def way_out(self, pose: Pose, spread: float) -> float:
        """How far ahead of `pose` the disc ends at least, on any heading within `spread` of it."""
        apart, angle = cmath.polar(Pose(self.center, 0.0).seen_from(pose).position)
        worst = cmath.rect(apart, min(abs(angle) + spread, math.pi))
        if abs(worst.imag) >= self.radius:
            return 0.0
        return max(worst.real + math.sqrt(self.radius**2 - worst.imag**2), 0.0)


def wrap(angle: float) -> float:
    """The same angle, between -pi and pi."""
    return math.remainder(angle, math.tau)


def dot(one: complex, other: complex) -> float:
    """The dot product of two vectors."""
    return one.real * other.real + one.imag * other.imag
