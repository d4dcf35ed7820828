"""What real bases have and Gazebo's lack: a command timeout, and a scanner without rendering."""

from __future__ import annotations

import math
from typing import Any

from nav_msgs.msg import Odometry

from ...interface import topics
from ...interface.motion_parameters import SIMULATOR, starts_of
from ...interface.parameters import from_setting_parameters
from ...motion.settings import BASE_TIMEOUT, MotionSettings
from ...motion.signals import Command
from ...protocol.errors import InputError
from ..runtime.base import TickingNode
from ..runtime.base_topic import BaseTopic
from ..runtime.drive_messages import COMMAND_TYPES, read_command, read_pose
from ..runtime.intake import Inbox
from ..runtime.pace import Pace
from .scanners import Scanners

_RATE = 10.0
_LOADING = 30.0  # simulated seconds within which each robot must have a pose


class _Watchdog:
    """DiffDrive keeps its last command for ever, so a stop is sent in place of a silent driver."""

    def __init__(self, node: TickingNode, kind: str, topic: str) -> None:
        self._commands, self._base = (
            Inbox(node, COMMAND_TYPES[kind], topic),
            BaseTopic(node, topic, kind),
        )
        self._deadline = math.inf

    def check(self, now: float) -> None:
        if (command := self._commands.take()) is not None:
            moving = any(read_command(command))
            self._deadline = now + BASE_TIMEOUT - 2 / _RATE if moving else math.inf
        elif now >= self._deadline or now < self._deadline - BASE_TIMEOUT < math.inf:  # a reset
            self._base.send(Command())


class GazeboBasesNode(TickingNode):
    """Serves every robot in the world."""

    def __init__(self, **options: Any) -> None:
        super().__init__(topics.BASES_NODE, **options)
        settings = from_setting_parameters(MotionSettings, self.given)
        robots, kind = list(starts_of(self.given)), settings.cmd_vel_type
        self.declare(SIMULATOR)
        self.pace = Pace(self, _RATE)
        self._watchdogs = [
            _Watchdog(self, kind, self.topic_of(robot, settings.cmd_vel_topic)) for robot in robots
        ]
        self._scanners = Scanners(self, robots, settings)
        self._odometry = {
            robot: Inbox(self, Odometry, self.topic_of(robot, settings.pose_topic))
            for robot in robots
        }
        self._scans = bool(settings.scan_topic)
        self._poses: dict[str, Any] = {}

    def tick(self) -> None:
        """Stop the robots whose commands have ceased, and scan."""
        for watchdog in self._watchdogs:
            watchdog.check(self.pace.now)
        for robot, inbox in list(self._odometry.items()):
            if (message := inbox.take()) is not None:
                self._poses[robot] = read_pose(message).pose
                if not self._scans:
                    self._odometry.pop(robot).close()
        if self.pace.ticks > _LOADING * _RATE and (lost := self._odometry.keys() - self._poses):
            raise InputError(
                f"Gazebo runs, but gives no pose of {', '.join(sorted(lost)[:5])}. It has probably "
                "failed to load the world or the model: see its errors above"
            )
        self._scanners.publish(self._poses, self.get_clock().now().to_msg(), self.pace.now)
