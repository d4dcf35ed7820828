"""Stops the robot's base if its motion node has died."""

from __future__ import annotations

from contextlib import suppress

from ...interface import topics
from ...motion.settings import topic_for
from ...motion.signals import Command
from ...motion.watchdog import Watchdog
from ..runtime.base import TickingNode
from ..runtime.base_topic import BaseTopic
from ..runtime.drive_messages import COMMAND_TYPES

_KINDS = {f"geometry_msgs/msg/{kind.__name__}": name for name, kind in COMMAND_TYPES.items()}


class BaseGuard:
    """It goes by the node's parameters until it sees where the motion node really publishes."""

    def __init__(self, node: TickingNode, now: float) -> None:
        self._node, self._watchdog, self._next_look = node, Watchdog(now), 0.0
        topic, kind = (node.get_parameter(f"cmd_vel_{key}").value for key in ("topic", "type"))
        self._base = BaseTopic(node, topic_for(topic, node.robot_name()), kind) if topic else None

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

    def _follow_motion_node(self) -> bool:
        node, base, listed = self._node, self._base, []
        with suppress(RuntimeError):  # DDS does not list that node yet
            listed = node.get_publisher_names_and_types_by_node(
                topics.MOTION_NODE, node.get_namespace()
            )
        found = next(
            ((name, _KINDS[kinds[0]]) for name, kinds in listed if kinds[0] in _KINDS), None
        )
        if found and not (base and found == (base.publisher.topic_name, base.kind)):
            if base:
                node.destroy_publisher(base.publisher)
            self._base = BaseTopic(node, *found)
        return bool(found)
