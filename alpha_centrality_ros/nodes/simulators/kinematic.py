"""A kinematic simulator: ideal differential drives on the same topics as Gazebo or hardware."""

from __future__ import annotations

import math
from itertools import combinations
from typing import Any

from ...interface import topics
from ...interface.motion_parameters import SIMULATOR, starts_of
from ...interface.parameters import from_setting_parameters
from ...motion.geometry import Pose
from ...motion.settings import BASE_TIMEOUT, MotionSettings
from ...simulation.floor import Floor
from ..runtime.base import TickingNode
from ..runtime.drive_messages import COMMAND_TYPES, POSE_TYPES, twist_of, write_pose
from ..runtime.intake import Inbox
from ..runtime.pace import Pace
from .scanners import Scanners

_LONGEST_STEP = 0.2


class _Base:
    def __init__(self, node: TickingNode, name: str, start: Pose, settings: MotionSettings) -> None:
        self.name = name
        self.pose = start
        relative = settings.pose_frame == "start"
        self._origin = start if relative else Pose(0j, 0.0)
        self._message = POSE_TYPES[settings.pose_type]()
        self._message.header.frame_id = f"{name}/odom" if relative else topics.WORLD_FRAME
        self._publisher = node.create_publisher(
            type(self._message), node.topic_of(name, settings.pose_topic), 1
        )
        self._commands = Inbox(
            node, COMMAND_TYPES[settings.cmd_vel_type], node.topic_of(name, settings.cmd_vel_topic)
        )
        self._command = (0.0, 0.0)
        self._age = 0.0

    def step(self, floor: Floor, seconds: float, stamp: Any) -> None:
        self._age += seconds
        if (message := self._commands.take()) is not None:
            twist = twist_of(message)
            if math.isfinite(twist.linear.x + twist.angular.z):
                self._command, self._age = (twist.linear.x, twist.angular.z), 0.0
        if self._age > BASE_TIMEOUT:
            self._command = (0.0, 0.0)
        self.pose = floor.drive(self.pose, *self._command, seconds)
        self._message.header.stamp = stamp
        write_pose(self._message, self.pose.seen_from(self._origin))
        if hasattr(self._message, "twist"):
            twist = self._message.twist.twist
            twist.linear.x, twist.angular.z = self._command
        self._publisher.publish(self._message)


class SimulatorNode(TickingNode):
    """Moves every robot at each tick, and warns if two come too close."""

    def __init__(self, **options: Any) -> None:
        super().__init__(topics.SIMULATOR_NODE, **options)
        settings = from_setting_parameters(MotionSettings, self.given)
        self._bases = [_Base(self, *robot, settings) for robot in starts_of(self.given).items()]
        for base in self._bases:
            base.pose = self.inherited.get("poses", {}).get(base.name, base.pose)
        self.declare(SIMULATOR)
        self.warn_of_unknown_parameters()
        self.pace = Pace(self, 1.5 * settings.rate)
        self._floor, self._then = Floor(settings), self.pace.now
        self._scanners = Scanners(self, [base.name for base in self._bases], settings)
        self._clearance = settings.clearance * (1 - 1e-9)

    def handover(self) -> dict[str, Any]:
        """Where the robots are."""
        return {**super().handover(), "poses": {base.name: base.pose for base in self._bases}}

    def tick(self) -> None:
        """Take one step."""
        stamp = self.get_clock().now().to_msg()
        # On a busy host, ticks are missed. Robots that then fell behind would look stuck.
        seconds, self._then = min(max(self.pace.now - self._then, 0), _LONGEST_STEP), self.pace.now
        for base in self._bases:
            base.step(self._floor, seconds, stamp)
        self._scanners.publish({base.name: base.pose for base in self._bases}, stamp, self._then)
        for one, other in combinations(self._bases, 2):
            if (distance := abs(one.pose.position - other.pose.position)) < self._clearance:
                text = (
                    f"{one.name} and {other.name} are {distance:.3f} m apart, inside the clearance"
                )
                self.get_logger().warning(text, throttle_duration_sec=1.0)
