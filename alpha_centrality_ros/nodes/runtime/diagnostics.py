"""Publishes a robot's health on /diagnostics."""

from __future__ import annotations

from collections.abc import Iterable

from diagnostic_msgs.msg import DiagnosticArray, DiagnosticStatus, KeyValue

from ...interface import topics
from ...protocol.health import Finding
from .base import TickingNode
from .intake import SENDING


class Diagnostics:
    """One status for each finding, named after the node."""

    def __init__(self, node: TickingNode) -> None:
        self._node = node
        self._publisher = node.create_publisher(DiagnosticArray, topics.DIAGNOSTICS, SENDING)

    def publish(self, findings: Iterable[Finding]) -> None:
        """Publish the present findings."""
        node = self._node
        message = DiagnosticArray()
        message.header.stamp = node.get_clock().now().to_msg()
        message.status = [
            DiagnosticStatus(
                level=bytes([finding.level]),
                name=f"{node.get_fully_qualified_name()[1:]}: {finding.name}",
                message=finding.message,
                hardware_id=node.robot_name(),
                values=[
                    KeyValue(key=key, value=str(value)) for key, value in finding.values.items()
                ],
            )
            for finding in findings
        ]
        self._publisher.publish(message)
