"""Subscriptions that are read on demand. This is the only use of rclpy's internals.

Waking the executor for each message costs several times a robot's whole round, so a robot takes
the newest message from each subscription when it ticks.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Callable
from typing import Any

from rclpy.callback_groups import ReentrantCallbackGroup
from rclpy.node import Node
from rclpy.qos import DurabilityPolicy, QoSProfile, ReliabilityPolicy
from rosgraph_msgs.msg import Clock

NEWEST = QoSProfile(depth=1, reliability=ReliabilityPolicy.BEST_EFFORT)
LATCHED = QoSProfile(depth=1, durability=DurabilityPolicy.TRANSIENT_LOCAL)


class _Unserved(ReentrantCallbackGroup):  # type: ignore[misc]
    """Keeps its members out of the executor's wait set."""

    def can_execute(self, entity: object) -> bool:
        return False


def _can_poll() -> bool:
    try:
        from rclpy.impl.implementation_singleton import rclpy_implementation
    except ImportError:
        return False
    return hasattr(getattr(rclpy_implementation, "Subscription", None), "take_message")


class Inbox:
    """The messages on a topic, as many as `qos` keeps. `poll=False` uses callbacks."""

    def __init__(
        self, node: Node, kind: type, topic: str, qos: QoSProfile = NEWEST, poll: bool | None = None
    ) -> None:
        self._node = node
        self._poll = _can_poll() if poll is None else poll
        self._arrived: deque[Any] = deque(maxlen=qos.depth)
        self._subscription = node.create_subscription(
            kind,
            topic,
            self._arrive,
            qos,
            callback_group=_Unserved() if self._poll else None,
        )

    def _arrive(self, message: Any) -> None:
        self._arrived.append(message)

    def take(self) -> Any | None:
        """The oldest message not yet taken, if there is one."""
        if not self._poll:
            return self._arrived.popleft() if self._arrived else None
        return _take(self._subscription)

    def drain(self) -> list[Any]:
        """All the messages not yet taken, oldest first."""
        messages: list[Any] = []
        while len(messages) != self._arrived.maxlen and (message := self.take()) is not None:
            messages.append(message)
        return messages

    def close(self) -> None:
        """End the subscription."""
        self._node.destroy_subscription(self._subscription)


def clock_reader(node: Node) -> Callable[[], float]:
    """A function that gives the simulated time in seconds, and keeps the node's clock right.

    It takes over rclpy's subscription to /clock, which at 1 kHz would cost a third of a core.
    """
    found = [one for one in node.subscriptions if one.msg_type is Clock and _can_poll()]
    for subscription in found:
        subscription.callback_group = _Unserved()

    def read() -> float:
        for subscription in found:
            if (message := _take(subscription)) is not None:
                subscription.callback(message)
        return float(node.get_clock().now().nanoseconds * 1e-9)

    return read


def _take(subscription: Any) -> Any | None:
    with subscription.handle:
        taken = subscription.handle.take_message(subscription.msg_type, False)
    return taken[0] if taken else None
