"""Stops the robot's base, and ends its goal in Nav2, if its motion node has died."""

from __future__ import annotations

from contextlib import suppress

from ...interface import topics
from ...motion.navigator import Canceller
from ...motion.settings import NAV2, topic_for
from ...motion.signals import Command
from ...motion.watchdog import Watchdog
from ..runtime.base import TickingNode
from ..runtime.base_topic import BaseTopic
from ..runtime.drive_messages import COMMAND_KINDS
from ..runtime.nav2_goals import Nav2Goals

_NAV2_SILENCE = 1.0  # seconds. Nav2 avoids obstacles meanwhile, and a new goal costs time


class BaseGuard:
    """It goes by the node's parameters until it sees where the motion node really publishes."""

    def __init__(self, node: TickingNode, now: float) -> None:
        self._node, self._watchdog, self._next_look = node, Watchdog(now), 0.0
        topic, kind = (node.get_parameter(f"cmd_vel_{key}").value for key in ("topic", "type"))
        self._base = BaseTopic(node, topic_for(topic, node.robot_name()), kind) if topic else None
        self._goals = Nav2Goals(node) if node.get_parameter("driver").value == NAV2 else None
        self._canceller = Canceller()

    def tick(self, alive: bool, emergency: bool, now: float) -> None:
        """`alive` says that the motion node has just spoken."""
        if alive:
            self._watchdog.hear(now)
            if not 0 < self._next_look - now <= 5:
                self._next_look = now + (5 if self._follow_motion_node() else 0.5)
        base = self._base
        if base and self._watchdog.stops(
            emergency, base.publisher.get_subscription_count() > 0, now
        ):
            base.send(Command())
        if self._goals and self._watchdog.silence(now) > _NAV2_SILENCE:
            self._goals.cancel(self._canceller.due(self._goals.running(), emergency, now))

    def _follow_motion_node(self) -> bool:
        node, base, listed = self._node, self._base, []
        with suppress(RuntimeError):  # DDS does not list that node yet
            listed = node.get_publisher_names_and_types_by_node(
                topics.MOTION_NODE, node.get_namespace()
            )
        found = next(
            (
                (name, COMMAND_KINDS[kinds[0]])
                for name, kinds in listed
                if kinds[0] in COMMAND_KINDS
            ),
            None,
        )
        if found and not (base and found == (base.publisher.topic_name, base.kind)):
            if base:
                node.destroy_publisher(base.publisher)
            self._base = BaseTopic(node, *found)
        return bool(found)
