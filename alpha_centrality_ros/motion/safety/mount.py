"""Finds a scanner that is mounted at another right angle than scan_pose says.

As the robot drives, walls stay where they are only if the scans are placed the right way round.
"""

from __future__ import annotations

import math

import numpy as np

from ..geometry import Points, Pose, wrap

_STRETCH, _MATCH = 0.15, 0.06  # metres between two scans that are compared, and between two returns
_TURNS = (0.0, math.pi / 2, math.pi, -math.pi / 2)
_CONFIRMED = 8  # comparisons after which the mount is taken to be right


class MountCheck:
    """`turn` is by how much the scanner is turned, once two comparisons in a row have said so."""

    def __init__(self, mount: Pose) -> None:
        self._at, self.turn = mount.position, 0.0
        self._before: tuple[Points, Pose] | None = None
        self._suspect, self._right = 0.0, 0

    def trust(self) -> None:
        """An operator has looked."""
        self.turn, self._right = 0.0, _CONFIRMED

    def hear(self, seen: Points, pose: Pose) -> None:
        """Take the returns of a scan, in the robot's frame."""
        if self._right >= _CONFIRMED or self.turn:
            return
        old, then = self._before or (seen, pose)
        way = abs(pose.position - then.position)
        if self._before is None or way > 3 * _STRETCH or abs(wrap(pose.yaw - then.yaw)) > 0.3:
            self._before = (seen, pose)
        elif way > _STRETCH:
            self._before, near = (seen, pose), seen[np.abs(seen) < 2.5]
            if len(near) >= 40 and len(old):
                moved = pose.seen_from(then)
                self._judge([self._fit(old, near[:: len(near) // 40], moved, t) for t in _TURNS])

    def _fit(self, old: Points, new: Points, moved: Pose, turn: float) -> float:
        """The part of the new returns that were there before, were the scanner so turned."""
        old, new = (self._at + (points - self._at) * np.exp(1j * turn) for points in (old, new))
        placed = moved.position + new * np.exp(1j * moved.yaw)
        return float((np.abs(placed[:, None] - old).min(axis=1) < _MATCH).mean())

    def _judge(self, fits: list[float]) -> None:
        best = max(range(len(fits)), key=fits.__getitem__)
        suspect = _TURNS[best] if fits[best] > 0.8 and fits[0] < 0.5 else 0.0
        self.turn = suspect if suspect and self._suspect else 0.0
        self._suspect = suspect
        self._right += fits[0] > 0.8 and min(fits) < 0.5
