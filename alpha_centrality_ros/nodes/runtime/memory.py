"""Carries a moving robot's Keeper: between its two nodes, and over the links."""

from __future__ import annotations

import math
import time
from collections.abc import Callable

import alpha_centrality_ros.msg as msg

from ...interface import topics
from ...motion.messages import Memory, Whereabouts
from ...motion.safety.keeper import Keeper
from ...motion.settings import is_shared, topic_for
from ...protocol.robot import Robot
from ...protocol.specs import Topic
from . import wire
from .base import TickingNode
from .intake import Inbox, NeighborInboxes
from .pace import Pace
from .stop_topic import StopTopic, first_serial

_RATE = 10.0
_NEWS = 1.0  # seconds for which a change is repeated at every tick


class Recall:
    """What both nodes do: listen for the stop, and publish what they remember."""

    def __init__(self, node: TickingNode, setting: str, topic: str, period: float) -> None:
        self._node, self._period = node, period
        self._stop_topics = self._open(topic_for(setting, node.robot_name()), is_shared(setting))
        self.keeper = Keeper(
            f"{node.robot_name()}/{node.get_name()}",
            first_serial(),
            self._stop_topics[0].name,
            is_shared(setting),
            time.monotonic(),
        )
        if memory := node.inherited.get("memory"):
            self.keeper.hear_other_node(memory, time.monotonic())
        self._publisher = node.create_publisher(msg.Memory, topic, 1)
        self._told: object = None
        self._changed = self._published = -math.inf

    def _open(self, topic: str, shared: bool) -> list[StopTopic]:
        """Under a prefix, the shared topic stops every fleet, and its prefixed form this one."""
        first, prefix = StopTopic(self._node, topic), self._node.get_namespace().rpartition("/")[0]
        if shared and prefix and not first.name.startswith(f"{prefix}/"):
            return [first, StopTopic(self._node, prefix + first.name)]
        return [first]

    def follow(self, memory: Memory) -> None:
        """Listen where the motion node does, whose settings and remappings are what counts."""
        keeper, wanted = self.keeper, (memory.stop_topic, memory.shared)
        if wanted != (keeper.topic, keeper.shared):
            for topic in self._stop_topics:
                topic.close()
            self._stop_topics, (keeper.topic, keeper.shared) = self._open(*wanted), wanted

    def listen(self, now: float) -> None:
        """Take what has arrived on the stop topic."""
        for topic in self._stop_topics:
            topic.poll(self.keeper.stops, now)

    def tell(self, now: float, whereabouts: Whereabouts | None = None) -> None:
        """Publish the memory, if that is due."""
        memory = self.keeper.message(whereabouts)
        if (news := (memory.complete, memory.stops)) != self._told:
            self._told, self._changed = news, now
        if now - self._changed < _NEWS or now - self._published > self._period:
            self._published = now
            self._publisher.publish(wire.encode(memory))


class MemoryRelay:
    """The centrality node's part. It is idle until the robot is known to move."""

    def __init__(self, node: TickingNode, robot: Callable[[], Robot], stop_topic: str) -> None:
        self._node, self._robot = node, robot
        self._motion_node = Inbox(node, msg.Memory, topics.MOTION_MEMORY)
        self._neighbors = NeighborInboxes(node, msg.Memory, topics.MEMORY)
        self._recall: Recall | None = None
        if memory := node.inherited.get("memory"):
            self._begin(memory.stop_topic).follow(memory)
        elif stop_topic:
            self._begin(stop_topic)

    def memory(self) -> Memory | None:
        """What is remembered, if the robot moves."""
        return self._recall.keeper.message() if self._recall else None

    def look_for_motion_node(self) -> None:
        """Call this now and then."""
        if self._recall is None and (memory := self._from_motion_node()):
            self._begin(memory.stop_topic).follow(memory)

    def _begin(self, stop_topic: str) -> Recall:
        self._recall = Recall(self._node, stop_topic, topics.MEMORY, period=0.5)
        # A stop must spread quickly however slow the rounds are, and while /clock stands still.
        self._node.chores.append((Pace(self._node, _RATE, wall=True), self._tick))
        return self._recall

    def _from_motion_node(self) -> Memory | None:
        message = self._motion_node.take()
        sound = message is not None and not Topic().problem("", message.stop_topic)
        return wire.decode(message) if sound else None

    def _tick(self) -> None:
        assert self._recall is not None
        keeper, robot, now = self._recall.keeper, self._robot(), time.monotonic()
        if memory := self._from_motion_node():
            self._recall.follow(memory)
            keeper.hear_other_node(memory, now)
        self._neighbors.follow(robot.config.weights)
        for name, inbox in self._neighbors.items():
            if (message := inbox.take()) is not None:
                keeper.hear_neighbor(name, wire.decode(message), now)
        self._recall.listen(now)
        if not keeper.complete:
            awaited = [name for name in robot.expected_neighbors if self._may_remember(name)]
            if robot.scout and (robot.waiting or not robot.neighborhood.up):
                awaited.append("")  # whoever is yet to be found may remember a stop
            keeper.review(awaited, robot.config.settings.startup_timeout, now)
        self._recall.tell(now)

    def _may_remember(self, name: str) -> bool:
        """Version 0.1 does not. Others announce their memory to DDS before their state."""
        heard = self._robot().neighborhood.links[name].up
        inbox = self._neighbors.get(name)
        return not heard or not inbox or self._node.count_publishers(inbox.topic) > 0
