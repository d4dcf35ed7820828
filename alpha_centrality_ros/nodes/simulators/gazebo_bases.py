"""What real bases have and Gazebo's lack: a command timeout, and a scanner without rendering."""

from __future__ import annotations

import math
from typing import Any

from nav_msgs.msg import Odometry

from ...interface import topics
from ...interface.motion_parameters import SIMULATOR, starts_of
from ...interface.parameters import from_setting_parameters
from ...motion.settings import BASE_TIMEOUT, MotionSettings
from ..runtime.base import TickingNode
from ..runtime.drive_messages import COMMAND_TYPES, read_pose, twist_of
from ..runtime.intake import Inbox
from ..runtime.pace import Pace
from .scanners import Scanners

_RATE = 10.0


class _Watchdog:
    """DiffDrive keeps its last command for ever, so a stop is sent in place of a silent driver."""

    def __init__(self, node: TickingNode, kind: type, topic: str) -> None:
        self._commands, self._stop = Inbox(node, kind, topic), kind()
        self._publisher = node.create_publisher(kind, topic, 1)
        self._deadline = math.inf

    def check(self, now: float) -> None:
        if (command := self._commands.take()) is not None:
            moving = twist_of(command) != twist_of(self._stop)
            self._deadline = now + BASE_TIMEOUT - 2 / _RATE if moving else math.inf
        elif now >= self._deadline or now < self._deadline - BASE_TIMEOUT < math.inf:  # a reset
            self._publisher.publish(self._stop)


class GazeboBasesNode(TickingNode):
    """Serves every robot in the world."""

    def __init__(self, **options: Any) -> None:
        super().__init__(topics.BASES_NODE, **options)
        settings = from_setting_parameters(MotionSettings, self.given)
        robots, kind = list(starts_of(self.given)), COMMAND_TYPES[settings.cmd_vel_type]
        self.declare(SIMULATOR)
        self.pace = Pace(self, _RATE)
        self._watchdogs = [
            _Watchdog(self, kind, self.topic_of(robot, settings.cmd_vel_topic)) for robot in robots
        ]
        self._scanners = Scanners(self, robots, settings)
        self._odometry = {
            robot: Inbox(self, Odometry, self.topic_of(robot, settings.pose_topic))
            for robot in robots
            if settings.scan_topic
        }
        self._poses: dict[str, Any] = {}

    def tick(self) -> None:
        """Stop the robots whose commands have ceased, and scan."""
        for watchdog in self._watchdogs:
            watchdog.check(self.pace.now)
        for robot, inbox in self._odometry.items():
            if (message := inbox.take()) is not None:
                self._poses[robot] = read_pose(message).pose
        self._scanners.publish(self._poses, self.get_clock().now().to_msg(), self.pace.now)
