"""Holds a robot's first round back until a recorder would get it."""

from __future__ import annotations

import time

from rclpy.node import Node

from ...interface import topics

_PATIENCE = 20.0  # seconds
_MATCHING = 1.0  # seconds for the recorder to learn of the publisher too


class RecorderWait:
    """Call `holds` at each tick. `topic` is the robot's state."""

    def __init__(self, node: Node, topic: str) -> None:
        self._node, self._topic, self._found = node, topic, False
        self._until = time.monotonic() + _PATIENCE

    def holds(self) -> bool:
        """Whether to wait on."""
        now = time.monotonic()
        if not self._found:
            names = (
                one.node_name for one in self._node.get_subscriptions_info_by_topic(self._topic)
            )
            if any(
                n.startswith(topics.LISTENER_NODE) and n.endswith(topics.RECORDER) for n in names
            ):
                self._found, self._until = True, now + _MATCHING
        return now < self._until
