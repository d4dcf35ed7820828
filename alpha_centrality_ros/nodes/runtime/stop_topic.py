"""Hears an emergency stop from a publisher of any QoS."""

from __future__ import annotations

import time
from collections.abc import Iterator

from rclpy.node import Node
from rclpy.qos import QoSProfile
from std_msgs.msg import Bool

from ...motion.replica import Replica
from ...motion.settings import is_shared, topic_for
from ...motion.stops import Press
from .base import TickingNode
from .intake import Inbox, LatchedInboxes, best_effort

_DEPTH = 20
_RECENT = 3.0  # seconds


class StopTopics:
    """Under a prefix, the shared topic stops every fleet, and its prefixed form this one."""

    def __init__(self, node: TickingNode, setting: str) -> None:
        self._node = node
        self._open(topic_for(setting, node.robot_name()), is_shared(setting))
        # The serial is above those of this node's earlier starts, unless the clock went back.
        name, serial = f"{node.robot_name()}/{node.get_name()}", time.time_ns() // 1000
        topic, now = self._topics[0].name, time.monotonic()
        self.replica = Replica(name, serial, topic, is_shared(setting), now)

    def _open(self, topic: str, shared: bool) -> None:
        first, prefix = _StopTopic(self._node, topic), self._node.get_namespace().rpartition("/")[0]
        self._topics = [first]
        if shared and prefix and not first.name.startswith(f"{prefix}/"):
            self._topics.append(_StopTopic(self._node, prefix + first.name))

    def follow(self, topic: str, shared: bool) -> None:
        """Listen here from now on."""
        if (topic, shared) != (self.replica.topic, self.replica.shared):
            for old in self._topics:
                old.close()
            self._open(topic, shared)
            self.replica.topic, self.replica.shared = topic, shared

    def presses(self, now: float) -> list[Press]:
        """What has arrived."""
        return [press for topic in self._topics for press in topic.presses(now)]


class _StopTopic:
    """No one subscription will do: best effort may lose a stop, and the others match fewer."""

    def __init__(self, node: Node, topic: str) -> None:
        self._began = time.monotonic()
        self._live = [
            Inbox(node, Bool, topic, qos) for qos in (best_effort(_DEPTH), QoSProfile(depth=_DEPTH))
        ]
        self.name = self._live[0].topic
        self._latched = LatchedInboxes(node, Bool, self._live[0], _DEPTH)

    def presses(self, now: float) -> Iterator[Press]:
        arrived = [(one, False) for inbox in self._live for one in inbox.arrivals()]
        arrived += [(one, True) for one in self._latched.arrivals(now)]
        for one, latched in arrived:
            # A latched release may be from long before the stop, by a clock that runs ahead.
            just_sent = abs(one.received - one.sent) * 1e-9 < _RECENT < now - self._began
            if one.message.data or just_sent or not latched:
                yield Press(one.message.data, one.sent, latched)

    def close(self) -> None:
        self._latched.close()
        for inbox in self._live:
            inbox.close()
