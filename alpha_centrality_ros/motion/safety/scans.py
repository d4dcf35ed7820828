"""Laser returns as points to keep clear of, and whether they may be believed."""

from __future__ import annotations

import math

import numpy as np
from numpy.typing import NDArray

from ..geometry import Pose, wrap
from ..messages import NO_SCAN
from ..settings import MotionSettings
from ..signals import Halt, Scan
from ..stamps import Stamps

_SECTORS = 36
_MOVED, _TURNED = 0.15, 0.5  # after which a scan of an uneven scene must have changed
_AHEAD, _REAR = 0.05, math.pi / 3  # radians to either side


class ScanCheck:
    """Holds the last scan's returns, fixed in the world so that they stay right while it ages."""

    def __init__(self, settings: MotionSettings, topic: str) -> None:
        self._timeout, self._topic = settings.scan_timeout, topic
        self._mount = Pose.of(*(settings.scan_pose or (0.0, 0.0)))
        self._stamps = Stamps(self._timeout, settings.check_stamps)
        self._points: NDArray[np.complex128] = np.zeros(0, complex)
        self._time = -math.inf
        self._trouble = ""
        self.blind = 0.0  # nearer to the robot's centre than this, a return could vanish
        self.sees_behind = False
        self._last: tuple[bytes, Pose] | None = None  # the ranges, and where they were first seen

    def hear(self, scan: Scan, pose: Pose, now: float) -> None:
        """Take a scan. `pose` is where the robot is."""
        age, ranges = self._stamps.age(scan.timing, now), scan.ranges
        if age is None:
            return
        laser = pose.then(self._mount)
        angles = self._mount.yaw + scan.first_angle + scan.step * np.arange(len(ranges))
        ranges = np.where(np.isneginf(ranges), scan.nearest, ranges)  # too near to measure
        sensed = ranges >= max(scan.nearest, 1e-3)  # a return, or none as far as the laser reaches
        hit = sensed & (ranges <= scan.farthest) & (ranges < np.inf)
        if age > self._timeout:
            self._trouble = f": it is {age:.1f} s late, by its stamp (scan_timeout, check_stamps)"
        elif not (sensed.any() and np.isfinite(angles).all() and scan.nearest < scan.farthest):
            self._trouble = ": it holds no valid range"
        elif self._is_frozen(ranges[hit], angles[hit], pose):
            self._trouble = ": it stays the same while the robot moves"
        else:
            self._points = laser.position + ranges[hit] * np.exp(1j * (pose.yaw + angles[hit]))
            self._time, self._trouble = now - age, ""
            self.blind = scan.nearest + abs(self._mount.position)
            behind = np.count_nonzero(np.cos(angles[sensed]) < -math.cos(_REAR))
            self.sees_behind = bool(behind * abs(scan.step) > 1.5 * _REAR)

    def _is_frozen(self, hits: NDArray[np.float64], angles: NDArray[np.float64], at: Pose) -> bool:
        if self._last is None or self._last[0] != hits.tobytes():
            self._last = (hits.tobytes(), at)
        since = self._last[1]
        facing = (np.cos(angles) > math.cos(_AHEAD)).any()  # a wall alongside looks the same
        moved = facing and abs(at.position - since.position) > _MOVED
        return bool(moved or abs(wrap(at.yaw - since.yaw)) > _TURNED) and len(np.unique(hits)) > 9

    def halt(self, now: float) -> Halt | None:
        """Why the robot cannot tell what is in its way, if so."""
        if now - self._time <= self._timeout:
            return None
        return Halt(NO_SCAN, f"no fresh scan on {self._topic}{self._trouble or ' (scan_topic)'}")

    def nearest(self, position: complex, within: float) -> list[complex]:
        """The way to the nearest return in each direction, where that is `within` reach."""
        ways = self._points - position
        ways = ways[np.abs(ways) < within]
        ways = ways[np.argsort(np.abs(ways))]
        sectors = np.floor(np.angle(ways) * _SECTORS / math.tau)
        return list(ways[np.unique(sectors, return_index=True)[1]].tolist())
