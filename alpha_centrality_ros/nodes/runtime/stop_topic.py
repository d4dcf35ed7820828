"""Hears an emergency stop from a publisher of any QoS."""

from __future__ import annotations

import time

from rclpy.node import Node
from rclpy.qos import DurabilityPolicy, QoSProfile, ReliabilityPolicy
from std_msgs.msg import Bool

from ...motion.safety.stops import Stops
from .intake import Inbox, best_effort

_DEPTH = 20
_RECENT = 3.0  # seconds


def first_serial() -> int:
    """A serial that is above those of this node's earlier starts, unless the clock went back."""
    return time.time_ns() // 1000


class StopTopic:
    """No one subscription will do: best effort may lose a stop, and the others match fewer."""

    def __init__(self, node: Node, topic: str) -> None:
        self._node, self._began = node, time.monotonic()
        self._live = [Inbox(node, Bool, topic, qos) for qos in (best_effort(_DEPTH), _qos())]
        self.name = self._live[0].topic
        self._latched: dict[ReliabilityPolicy, Inbox] = {}
        self._publishers, self._next_look = 0, 0.0

    def poll(self, stops: Stops, now: float) -> None:
        """Pass on what has arrived."""
        publishers = self._live[0].publishers()
        if publishers != self._publishers or (publishers and now > self._next_look):
            self._publishers, self._next_look = publishers, now + 1
            self._follow_latched_publishers()
        arrived = [(one, False) for inbox in self._live for one in inbox.arrivals()]
        arrived += [(one, True) for inbox in self._latched.values() for one in inbox.arrivals()]
        for one, latched in arrived:
            # A latched release may be from long before the stop, by a clock that runs ahead.
            just_sent = abs(one.received - one.sent) * 1e-9 < _RECENT < now - self._began
            if one.message.data or just_sent or not latched:
                stops.hear(one.message.data, one.sent, now, latched)

    def _follow_latched_publishers(self) -> None:
        """Only while there is one, or ROS would tell each ordinary publisher that it is unheard."""
        offers = (one.qos_profile for one in self._node.get_publishers_info_by_topic(self.name))
        wanted = {q.reliability for q in offers if q.durability == DurabilityPolicy.TRANSIENT_LOCAL}
        for reliability in self._latched.keys() - wanted:
            self._latched.pop(reliability).close()
        for reliability in wanted - self._latched.keys():
            qos = _qos(reliability=reliability, durability=DurabilityPolicy.TRANSIENT_LOCAL)
            self._latched[reliability] = Inbox(self._node, Bool, self.name, qos)

    def close(self) -> None:
        """End the subscriptions."""
        for inbox in (*self._live, *self._latched.values()):
            inbox.close()


def _qos(**policies: object) -> QoSProfile:
    return QoSProfile(depth=_DEPTH, **policies)
