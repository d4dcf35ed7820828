"""Subscriptions that are read on demand. This is the only use of rclpy's internals.

Waking the executor for each message costs several times a robot's whole round, so a robot takes
the newest message from each subscription when it ticks. Where rclpy lacks the means, or
ALPHA_CENTRALITY_CALLBACKS=1 is set, plain callbacks do the same job.
"""

from __future__ import annotations

import os
import time
from collections import deque
from collections.abc import Callable
from functools import cache
from typing import Any, NamedTuple

from rclpy.callback_groups import ReentrantCallbackGroup
from rclpy.node import Node
from rclpy.qos import DurabilityPolicy, QoSProfile, ReliabilityPolicy
from rosgraph_msgs.msg import Clock


def best_effort(depth: int) -> QoSProfile:
    """Keeps the newest `depth` messages, and matches every publisher."""
    return QoSProfile(depth=depth, reliability=ReliabilityPolicy.BEST_EFFORT)


NEWEST = best_effort(1)
# Reliable, so that subscribers of either kind match. With a depth of 1, Fast DDS's history would be
# full at each message, and it would send a heartbeat with each, also to best-effort subscribers.
SENDING = QoSProfile(depth=10)
LATCHED = QoSProfile(depth=1, durability=DurabilityPolicy.TRANSIENT_LOCAL)


class Arrival(NamedTuple):
    """A message, with the sender's and our wall clock in nanoseconds. `sent` is 0 if unknown."""

    message: Any
    sent: int
    received: int


class _Unserved(ReentrantCallbackGroup):  # type: ignore[misc]
    """Keeps its members out of the executor's wait set."""

    def can_execute(self, entity: object) -> bool:
        return False


@cache
def _can_poll() -> bool:
    try:
        from rclpy.impl.implementation_singleton import rclpy_implementation
    except ImportError:
        return False
    able = hasattr(getattr(rclpy_implementation, "Subscription", None), "take_message")
    return able and os.environ.get("ALPHA_CENTRALITY_CALLBACKS") != "1"


def _take(subscription: Any) -> tuple[Any, dict[str, Any]] | None:
    with subscription.handle:
        taken = subscription.handle.take_message(subscription.msg_type, subscription.raw)
    return (taken[0], taken[1]) if taken else None


class Inbox:
    """The messages on a topic, as many as `qos` keeps. `raw` leaves them serialised."""

    def __init__(
        self, node: Node, kind: type, topic: str, qos: QoSProfile = NEWEST, raw: bool = False
    ) -> None:
        self._node = node
        self._poll = _can_poll()
        self._arrived: deque[tuple[Any, dict[str, Any]]] = deque(maxlen=qos.depth)
        group = _Unserved() if self._poll else None
        self._subscription = node.create_subscription(
            kind, topic, self._arrive, qos, callback_group=group, raw=raw
        )
        self.topic: str = self._subscription.topic_name

    def _arrive(self, message: Any) -> None:
        self._arrived.append((message, {"received_timestamp": time.time_ns()}))

    def _next(self) -> tuple[Any, dict[str, Any]] | None:
        if self._poll:
            return _take(self._subscription)
        return self._arrived.popleft() if self._arrived else None

    def take(self) -> Any | None:
        """The oldest message not yet taken, if there is one."""
        taken = self._next()
        return taken[0] if taken else None

    def arrivals(self) -> list[Arrival]:
        """All the messages not yet taken, oldest first."""
        found: list[Arrival] = []
        while len(found) != self._arrived.maxlen and (taken := self._next()):
            message, about = taken
            received = about.get("received_timestamp") or time.time_ns()
            found.append(Arrival(message, about.get("source_timestamp") or 0, received))
        return found

    def drain(self) -> list[Any]:
        """As `arrivals`, without the times."""
        return [arrival.message for arrival in self.arrivals()]

    def publishers(self) -> int:
        """How many publishers it hears. Humble can only search the whole graph for that."""
        count = getattr(self._subscription, "get_publisher_count", None)
        return int(count() if count else self._node.count_publishers(self.topic))

    def close(self) -> None:
        """End the subscription."""
        self._node.destroy_subscription(self._subscription)


class LatchedInboxes:
    """What latched publishers hold on the topic of `live`, which hears only new messages."""

    def __init__(self, node: Node, kind: type, live: Inbox, depth: int) -> None:
        self._node, self._kind, self._live, self._depth = node, kind, live, depth
        self._inboxes: dict[ReliabilityPolicy, Inbox] = {}
        self._publishers, self._next_look = 0, 0.0

    def arrivals(self, now: float) -> list[Arrival]:
        """The messages not yet taken. New ones arrive here as well as in `live`."""
        publishers = self._live.publishers()
        if publishers != self._publishers or (publishers and now > self._next_look):
            self._publishers, self._next_look = publishers, now + 1
            self._follow_publishers()
        return [one for inbox in self._inboxes.values() for one in inbox.arrivals()]

    def _follow_publishers(self) -> None:
        """Only while there is one, or ROS would tell each ordinary publisher that it is unheard."""
        topic, latched = self._live.topic, DurabilityPolicy.TRANSIENT_LOCAL
        offers = (one.qos_profile for one in self._node.get_publishers_info_by_topic(topic))
        wanted = {offer.reliability for offer in offers if offer.durability == latched}
        for reliability in self._inboxes.keys() - wanted:
            self._inboxes.pop(reliability).close()
        for reliability in wanted - self._inboxes.keys():
            qos = QoSProfile(depth=self._depth, reliability=reliability, durability=latched)
            self._inboxes[reliability] = Inbox(self._node, self._kind, topic, qos)

    def close(self) -> None:
        """End the subscriptions."""
        for inbox in self._inboxes.values():
            inbox.close()


def clock_reader(node: Node) -> Callable[[], float]:
    """A function that gives the simulated time in seconds, and keeps the node's clock right.

    It takes over rclpy's subscription to /clock, which at 1 kHz would cost a third of a core.
    """
    found = [one for one in node.subscriptions if one.msg_type is Clock and _can_poll()]
    for subscription in found:
        # Event handlers that stayed in the executor without it would spin a whole core.
        for entity in (subscription, *subscription.event_handlers):
            entity.callback_group = _Unserved()

    def read() -> float:
        for subscription in found:
            if taken := _take(subscription):
                subscription.callback(taken[0])
        return float(node.get_clock().now().nanoseconds * 1e-9)

    return read
