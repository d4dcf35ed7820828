"""The simulators' laser scanners, which see the swarm file's walls and the other robots."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Any

from sensor_msgs.msg import LaserScan

from ...motion.geometry import Pose
from ...motion.settings import MotionSettings
from ...simulation.floor import Floor
from ..runtime.base import TickingNode
from ..runtime.drive_messages import write_scan

_PERIOD = 0.09  # the next tick after this is about a tenth of a second on


class Scanners:
    """One for each robot, if the settings name a scan_topic."""

    def __init__(self, node: TickingNode, robots: Iterable[str], settings: MotionSettings) -> None:
        self._floor, self._message, self._last = Floor(settings), LaserScan(), 0.0
        self._publishers = {
            robot: node.create_publisher(LaserScan, node.topic_of(robot, settings.scan_topic), 1)
            for robot in robots
            if settings.scan_topic
        }

    def publish(self, poses: Mapping[str, Pose], stamp: Any, now: float) -> None:
        """Scan from these poses, if that is due."""
        if not self._publishers or 0 <= now - self._last < _PERIOD:
            return
        self._last, header = now, self._message.header
        for robot, pose in poses.items():
            others = [one.position for name, one in poses.items() if name != robot]
            write_scan(self._message, self._floor.scan(pose, others))
            header.stamp, header.frame_id = stamp, f"{robot}/scan"
            self._publishers[robot].publish(self._message)
