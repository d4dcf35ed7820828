"""The two topics that all moving robots share: their statuses, and their poses."""

from __future__ import annotations

import time
from collections import Counter

from rclpy.serialization import deserialize_message

import alpha_centrality_ros.msg as msg

from ...interface import topics
from ...motion.messages import MotionStatus, RobotPose
from ..runtime import wire
from ..runtime.base import TickingNode
from ..runtime.intake import SENDING, Inbox, best_effort

_LOOK = 0.5  # seconds between two looks at ROS's graph


class SharedTopics:
    """A status says all that a pose does. So it takes poses only while someone sends no status.

    `speakers` are the robots that DDS lists as publishers of statuses, heard or not.
    """

    def __init__(self, node: TickingNode, others: int) -> None:
        self._node, self._qos = node, best_effort(4 * others + 32)
        self._status_topic, self._pose_topic = (
            topics.beside(node.get_namespace(), topic) for topic in (topics.MOTION, topics.POSES)
        )
        self.status = node.create_publisher(msg.MotionStatus, self._status_topic, SENDING)
        self.pose = node.create_publisher(msg.RobotPose, self._pose_topic, SENDING)
        self._statuses = Inbox(node, msg.MotionStatus, self._status_topic, self._qos)
        self._poses: Inbox | None = None
        self.speakers = {node.robot_name()}
        self._next_look = time.monotonic() + _LOOK
        self._counts: tuple[int, ...] = ()

    def statuses(self) -> list[MotionStatus]:
        """The new ones."""
        return list(map(wire.decode, self._statuses.drain()))

    def poses(self, now: float) -> list[RobotPose]:
        """The new ones of those who are no speakers. `now` is on the monotonic clock."""
        if now >= self._next_look:
            self._next_look = now + _LOOK
            needed = self._poses_needed()
            if self._poses and not needed:
                self._poses.close()
                self._poses = None
            elif needed and not self._poses:
                self._poses = Inbox(self._node, msg.RobotPose, self._pose_topic, self._qos, True)
        arrived = self._poses.drain() if self._poses else ()
        wanted = (one for one in arrived if _sender_of(one) not in self.speakers)
        return [wire.decode(deserialize_message(one, msg.RobotPose)) for one in wanted]

    def _poses_needed(self) -> bool:
        node, names = self._node, (self._statuses.topic, self.pose.topic_name)
        before, self._counts = self._counts, tuple(map(node.count_publishers, names))
        if self._counts == before and not self._poses:
            return False
        speakers, posers = (
            Counter(one.node_namespace for one in node.get_publishers_info_by_topic(name))
            for name in names
        )
        self.speakers.update(space.rpartition("/")[2] for space in speakers)
        # A discovery server hides the publishers of what a process does not subscribe to, and so
        # would hide a stranger. Then it also hides the diagnostics of the centrality nodes.
        listed = node.count_publishers(node.resolve_topic_name(topics.DIAGNOSTICS))
        return bool(posers - speakers) or listed <= speakers.total()


def _sender_of(data: bytes) -> str:
    """The name that starts a serialised RobotPose."""
    return data[8 : data.find(0, 8)].decode(errors="replace")
