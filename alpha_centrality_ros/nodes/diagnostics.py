"""Publishes a robot's health on /diagnostics."""

from __future__ import annotations

from diagnostic_msgs.msg import DiagnosticArray, DiagnosticStatus, KeyValue

from ..interface import topics
from ..protocol.health import Health
from ..protocol.messages import ControlStatus
from ..protocol.robot import Robot
from .base import TickingNode


class Diagnostics:
    """One status each for the rounds, the consensus, control and every neighbour."""

    def __init__(self, node: TickingNode) -> None:
        self._node = node
        self._health = Health()
        self._publisher = node.create_publisher(DiagnosticArray, topics.DIAGNOSTICS, 1)

    def publish(self, robot: Robot, control: ControlStatus) -> None:
        """Publish the present findings."""
        node, pace = self._node, self._node.pace
        message = DiagnosticArray()
        message.header.stamp = node.get_clock().now().to_msg()
        message.status = [
            DiagnosticStatus(
                level=bytes([finding.level]),
                name=f"{node.get_fully_qualified_name()[1:]}: {finding.name}",
                message=finding.message,
                hardware_id=robot.share.name,
                values=[
                    KeyValue(key=key, value=str(value)) for key, value in finding.values.items()
                ],
            )
            for finding in self._health.check(robot, control, pace.now, pace.ticks, pace.missed)
        ]
        self._publisher.publish(message)
