"""Laser returns as points to keep clear of, and whether they may be believed."""

from __future__ import annotations

import math
from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from ..geometry import Points, Pose, wrap
from ..messages import NO_SCAN
from ..settings import MotionSettings
from ..signals import Halt, Scan
from ..stamps import Stamps
from .mount import MountCheck

_SECTORS = 36
_MOVED, _TURNED = 0.15, 0.5  # after which a scan of an uneven scene must have changed
_AHEAD, _REAR = 0.05, math.pi / 3  # radians to either side
_COVERED = 2 / 3  # of the beams; no robot's own parts hide so many


class ScanCheck:
    """`points` are the last scan's returns, fixed to the floor so they stay right as it ages."""

    def __init__(self, settings: MotionSettings, topic: str) -> None:
        self._settings, self._timeout, self._topic = settings, settings.scan_timeout, topic
        self._mount = Pose.of(*(settings.scan_pose or (0.0, 0.0)))
        self._stamps = Stamps(self._timeout, settings.check_stamps)
        self.mount = MountCheck(self._mount)
        self.points: Points = np.zeros(0, complex)
        self._time = -math.inf
        self._trouble = ""
        self.blind = 0.0  # nearer to the robot's centre than this, a return could vanish
        self.sees_behind = False
        self._sees_much = False  # too much, and too near, for all of it to go out of reach at once
        self._last: tuple[bytes, Pose] | None = None  # the ranges, and where they were first seen

    def hear(self, scan: Scan, pose_at: Callable[[float], Pose | None], now: float) -> None:
        """Take a scan. `pose_at` says where the robot was at a time."""
        age, ranges = self._stamps.age(scan.timing, now), scan.ranges
        if age is None or (pose := pose_at(now - age)) is None:
            return
        if scan.mount and max(map(abs, scan.mount.seen_from(self._mount))) > 1e-3:
            self._mount, self.mount = scan.mount, MountCheck(scan.mount)
        angles = self._mount.yaw + scan.first_angle + scan.step * np.arange(len(ranges))
        ranges = np.where(np.isneginf(ranges), scan.nearest, ranges)  # too near to measure
        sensed = ranges >= max(scan.nearest, 1e-3)  # a return, or none as far as the laser reaches
        hit = sensed & (ranges <= scan.farthest) & (ranges < np.inf)
        seen = self._mount.position + ranges[hit] * np.exp(1j * angles[hit])
        outside = np.abs(seen) > self._settings.body
        own = np.count_nonzero(~outside)
        if self._settings.scan_zero_is_clear and (outside.any() or not self._sees_much):
            sensed |= ranges == 0
        if age > self._timeout:
            self._trouble = f": it is {age:.1f} s late, by its stamp (scan_timeout, check_stamps)"
        elif own > _COVERED * len(ranges):
            self._trouble = ": the scanner is covered, or sees only the robot (radius)"
        elif not (
            sensed.sum() > own and np.isfinite(angles).all() and scan.nearest < scan.farthest
        ):
            self._trouble = ": it holds no valid range"
            if (ranges == 0).any() and not self._settings.scan_zero_is_clear:
                self._trouble += ". If 0 means that nothing is in reach, set scan_zero_is_clear"
        elif self._is_frozen(seen[outside], pose):
            self._trouble = ": it stays the same while the robot moves"
        else:
            self.points = pose.position + seen[outside] * np.exp(1j * pose.yaw)
            self._time, self._trouble = now - age, ""
            self.blind = scan.nearest + abs(self._mount.position)
            behind = np.count_nonzero(np.cos(angles[sensed]) < -math.cos(_REAR))
            self.sees_behind = bool(behind * abs(scan.step) > 1.5 * _REAR)
            near = np.count_nonzero(np.abs(seen[outside]) < scan.farthest / 2)
            self._sees_much = bool(near > len(ranges) / 10)
            self.mount.hear(seen[outside], pose)

    def _is_frozen(self, seen: Points, at: Pose) -> bool:
        if self._last is None or self._last[0] != seen.tobytes():
            self._last = (seen.tobytes(), at)
        since, ranges = self._last[1], np.abs(seen)
        facing = (seen.real > math.cos(_AHEAD) * ranges).any()  # a wall alongside looks the same
        moved = facing and abs(at.position - since.position) > _MOVED
        turned = abs(wrap(at.yaw - since.yaw)) > _TURNED
        return bool(moved or turned) and len(np.unique(ranges.round(6))) > 9

    def halt(self, now: float) -> Halt | None:
        """Why the robot cannot tell what is in its way, if so."""
        if turn := self.mount.turn:
            return Halt(
                NO_SCAN,
                f"its scans move as if the scanner were turned by {math.degrees(turn):.0f} degrees "
                "from its mount (scan_pose, or TF); mend that, or call motion/resume",
            )
        if now - self._time <= self._timeout:
            return None
        return Halt(NO_SCAN, f"no fresh scan on {self._topic}{self._trouble or ' (scan_topic)'}")

    def nearest(self, position: complex, within: float) -> list[complex]:
        """The way to the nearest return in each direction, where that is `within` reach."""
        ways = self.points - position
        ways = ways[np.abs(ways) < within]
        ways = ways[np.argsort(np.abs(ways))]
        sectors: NDArray[np.float64] = np.floor(np.angle(ways) * _SECTORS / math.tau)
        return list(ways[np.unique(sectors, return_index=True)[1]].tolist())
