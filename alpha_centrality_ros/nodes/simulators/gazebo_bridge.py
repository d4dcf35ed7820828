"""Carries the swarm's topics between ROS and Gazebo, where there is no ros_gz_bridge."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from nav_msgs.msg import Odometry
from rosgraph_msgs.msg import Clock
from sensor_msgs.msg import LaserScan

from ...gazebo import install
from ...gazebo.channels import CLOCK, ODOMETRY, SCAN, TWIST, Channel, channels
from ...gazebo.link import Link
from ...interface import topics
from ...interface.motion_parameters import SIMULATOR, starts_of
from ...interface.parameters import from_setting_parameters
from ...motion.settings import MotionSettings
from ...motion.signals import Scan
from ...protocol.errors import InputError
from ..runtime.base import TickingNode
from ..runtime.drive_messages import COMMAND_TYPES, read_command, write_scan
from ..runtime.intake import Inbox
from ..runtime.pace import Pace


def _fill_clock(message: Any, robot: str, *time: int) -> None:
    message.clock.sec, message.clock.nanosec = time


def _fill_odometry(
    message: Any, robot: str, seconds: int, nanoseconds: int, *numbers: float
) -> None:
    header, at, q = message.header, message.pose.pose.position, message.pose.pose.orientation
    header.stamp.sec, header.stamp.nanosec = seconds, nanoseconds
    header.frame_id, message.child_frame_id = topics.WORLD_FRAME, f"{robot}/base_link"
    twist = message.twist.twist
    at.x, at.y, q.x, q.y, q.z, q.w, twist.linear.x, twist.angular.z = numbers


def _fill_scan(message: Any, robot: str, seconds: int, nanoseconds: int, *scan: Any) -> None:
    header = message.header
    header.stamp.sec, header.stamp.nanosec, header.frame_id = seconds, nanoseconds, f"{robot}/scan"
    write_scan(message, Scan(np.array(scan[0]), *scan[1:]))


_KINDS: dict[str, tuple[type, Callable[..., None]]] = {
    CLOCK: (Clock, _fill_clock),
    ODOMETRY: (Odometry, _fill_odometry),
    SCAN: (LaserScan, _fill_scan),
}


class GazeboBridgeNode(TickingNode):
    """What Gazebo sends is published as it comes. Commands are passed on at each tick."""

    def __init__(self, **options: Any) -> None:
        super().__init__(topics.BRIDGE_NODE, **options)
        settings = from_setting_parameters(MotionSettings, self.given)
        found = channels(starts_of(self.given), settings, self.get_namespace().rstrip("/"))
        self.declare(SIMULATOR)
        self.pace = Pace(self, 2.5 * settings.rate, wall=True)
        self._link = Link(install.require(bindings=True))
        kind = COMMAND_TYPES[settings.cmd_vel_type]
        self._commands = {one.gz: Inbox(self, kind, one.ros) for one in found if one.kind == TWIST}
        for one in found:
            if one.kind != TWIST:
                self._link.subscribe(one.gz, one.kind, self._publisher(one))

    def _publisher(self, channel: Channel) -> Callable[..., None]:
        kind, fill = _KINDS[channel.kind]
        message, publisher = kind(), self.create_publisher(kind, channel.ros, 10)

        def publish(*numbers: Any) -> None:
            fill(message, channel.robot, *numbers)
            publisher.publish(message)

        return publish

    def tick(self) -> None:
        """Pass on the newest commands."""
        if not self._link.alive:
            raise InputError("the connection to Gazebo has ended")
        for topic, inbox in self._commands.items():
            if (message := inbox.take()) and math.isfinite(sum(command := read_command(message))):
                self._link.drive(topic, *command)

    def finish(self) -> None:
        """Stop publishing before ROS ends."""
        self._link.close()
