"""The centrality node's copy of a moving robot's memory and orders, which it passes on."""

from __future__ import annotations

import time
from collections.abc import Callable
from typing import Any

import alpha_centrality_ros.msg as msg

from ...interface import topics
from ...motion import orders, watchdog
from ...motion.messages import Memory
from ...protocol.robot import Robot
from ...protocol.specs import Topic
from ..runtime import wire
from ..runtime.base import TickingNode
from ..runtime.intake import SENDING, Inbox
from ..runtime.neighbors import NeighborInboxes
from ..runtime.pace import Pace
from ..runtime.stop_topic import StopTopics


class MemoryRelay:
    """It is idle until the robot is known to move."""

    def __init__(self, node: TickingNode, robot: Callable[[], Robot], stop_topic: str) -> None:
        self._node, self._robot = node, robot
        if not node.lean:
            self._motion_node = Inbox(node, msg.Memory, topics.MOTION_MEMORY)
        self._neighbors = NeighborInboxes(node, msg.Memory, topics.MEMORY)
        self._stops: StopTopics | None = None
        self._alive = False  # the motion node has spoken since the guard last looked
        if memory := node.inherited.get("memory"):
            self._take(memory, time.monotonic())
        elif stop_topic:
            self._begin(stop_topic)

    def handover(self) -> dict[str, Any]:
        """What is remembered, if the robot moves."""
        if self._stops is None:
            return {}
        return {"memory": self._stops.replica.message(), "orders": self._orders.book.message()}

    def cancel_order(self) -> None:
        """The simulated world has been reset."""
        if self._stops:
            self._orders.book.cancel()

    def look_for_motion_node(self) -> None:
        """Call this now and then."""
        if self._stops is None:
            self._take(wire.take(self._motion_node), time.monotonic())

    def _begin(self, stop_topic: str) -> StopTopics:
        self._stops = StopTopics(self._node, stop_topic)
        self._publisher = self._node.create_publisher(msg.Memory, topics.MEMORY, SENDING)
        # A stop must spread quickly however slow the rounds are, and while /clock stands still.
        self._node.chores.append((Pace(self._node, orders.RATE, wall=True), self._tick))
        from .base_guard import BaseGuard  # these need further message packages
        from .orders import OrderRelay

        self._orders = OrderRelay(self._node, time.monotonic())
        self._pace = Pace(self._node, 1 / watchdog.PERIOD)
        self._guard = BaseGuard(self._node, self._pace.now)
        self._node.chores.append((self._pace, self._guard_base))
        return self._stops

    def _take(self, memory: Memory | None, now: float) -> None:
        """Listen where the motion node does, whose settings and remappings are what counts."""
        if memory and not Topic().problem("", memory.stop_topic):
            stops = self._stops or self._begin(memory.stop_topic)
            stops.follow(memory.stop_topic, memory.shared)
            stops.replica.hear((), memory, now)

    def _hear_motion_node(self, now: float) -> None:
        self._take(memory := wire.take(self._motion_node), now)
        self._alive |= bool(memory)

    def _guard_base(self) -> None:
        assert self._stops is not None
        self._hear_motion_node(wall := time.monotonic())
        alive, self._alive = self._alive, False
        self._guard.tick(alive, self._stops.replica.stops.holds(wall), self._pace.now)

    def _tick(self) -> None:
        assert self._stops is not None
        replica, robot, now = self._stops.replica, self._robot(), time.monotonic()
        self._hear_motion_node(now)
        replica.hear(self._stops.presses(now), None, now)
        self._neighbors.follow(robot.config.weights)
        heard = dict(self._neighbors.heard())
        awaited = []
        if not replica.complete:
            awaited = [name for name in robot.expected_neighbors if self._may_remember(name)]
            if robot.scout and (robot.waiting or not robot.neighborhood.up):
                awaited.append("")  # whoever is yet to be found may remember a stop
        patience = robot.config.settings.startup_timeout
        if memory := replica.relay(heard, robot.config.weights, awaited, patience, now):
            self._publisher.publish(wire.encode(memory))
        self._orders.tick(robot, robot.expected_neighbors if replica.complete else None, now)

    def _may_remember(self, name: str) -> bool:
        """Version 0.1 does not. Others announce their memory to DDS before their state."""
        heard = self._robot().neighborhood.links[name].up
        inbox = self._neighbors.get(name)
        return not heard or not inbox or self._node.count_publishers(inbox.topic) > 0
