"""A floor with walls, on which round robots drive and scan."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

from ..motion.geometry import Pose
from ..motion.settings import MotionSettings
from ..motion.signals import Scan

_BEAMS, _NEAREST, _FARTHEST = 360, 0.02, 8.0


class Floor:
    """The robots all have the `radius` of the settings."""

    def __init__(self, settings: MotionSettings) -> None:
        self.radius = settings.body
        self._mount = Pose.of(*(settings.scan_pose or (0.0, 0.0)))
        ends = np.array(settings.walls or (), dtype=float).reshape(-1, 2, 2) @ [1, 1j]
        self._firsts, self._spans = ends[:, 0], ends[:, 1] - ends[:, 0]

    def room(self, position: complex) -> float:
        """The distance to the nearest wall."""
        if not len(self._firsts):
            return math.inf
        ways, spans = position - self._firsts, self._spans
        along = (ways * spans.conj()).real / np.maximum(np.abs(spans) ** 2, 1e-18)
        return float(np.abs(ways - np.clip(along, 0, 1) * spans).min())

    def drive(self, pose: Pose, speed: float, turn_rate: float, seconds: float) -> Pose:
        """Where a differential drive ends up. Against a wall it only turns."""
        steps = min(1 + int(abs(speed) * seconds / self.radius), 100)  # so as to jump over none
        for _ in range(steps):
            new = pose.driven(speed, turn_rate, seconds / steps)
            room = self.room(new.position)
            stuck = room < self.radius and room < self.room(pose.position)
            pose = Pose(pose.position, new.yaw) if stuck else new
        return pose

    def scan(self, pose: Pose, others: Sequence[complex]) -> Scan:
        """What a robot's laser sees of the walls and of the other robots."""
        laser, step = pose.then(self._mount), math.tau / _BEAMS
        beams = np.exp(1j * (laser.yaw - math.pi + step * np.arange(_BEAMS)))[:, None]
        with np.errstate(all="ignore"):
            # Each beam has its own frame here, and runs along the real axis.
            firsts, spans = (self._firsts - laser.position) / beams, self._spans / beams
            along = -firsts.imag / spans.imag
            walls = np.where((along >= 0) & (along <= 1), (firsts + along * spans).real, np.inf)
            ways = np.array(others, dtype=complex) - laser.position
            centers = ways[np.abs(ways) <= _FARTHEST + self.radius] / beams
            bodies = centers.real - np.sqrt(self.radius**2 - centers.imag**2)
            hits = np.hstack([walls, bodies])
            hits[~((hits > 0) & (hits <= _FARTHEST))] = np.inf
        return Scan(hits.min(axis=1, initial=np.inf), -math.pi, step, _NEAREST, _FARTHEST)
