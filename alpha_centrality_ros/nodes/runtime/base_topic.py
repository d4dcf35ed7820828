"""A robot's cmd_vel topic."""

from __future__ import annotations

from rclpy.node import Node

from ...motion.signals import Command
from .drive_messages import COMMAND_TYPES, twist_of


class BaseTopic:
    """`kind` is a value of the setting cmd_vel_type."""

    def __init__(self, node: Node, topic: str, kind: str) -> None:
        self._node, self.kind, self._message = node, kind, COMMAND_TYPES[kind]()
        self.publisher = node.create_publisher(COMMAND_TYPES[kind], topic, 1)

    def send(self, command: Command) -> None:
        """Publish a command."""
        twist = twist_of(self._message)
        twist.linear.x, twist.angular.z = map(float, command)
        if twist is not self._message:
            self._message.header.stamp = self._node.get_clock().now().to_msg()
            self._message.header.frame_id = "base_link"
        self.publisher.publish(self._message)
