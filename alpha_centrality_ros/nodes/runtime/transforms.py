"""A robot's transforms, in a tf2 buffer. Only pose_type: tf imports this."""

from __future__ import annotations

from collections import deque

from rclpy.qos import DurabilityPolicy, QoSProfile
from rclpy.time import Time
from tf2_msgs.msg import TFMessage
from tf2_ros import Buffer, TransformException

from ...motion.signals import Reading, Timing
from .base import TickingNode
from .drive_messages import planar, seconds_of
from .intake import Inbox, best_effort

_DEPTH = 200  # on a shared /tf, all robots' messages of one tick
_STATIC = QoSProfile(depth=_DEPTH, durability=DurabilityPolicy.TRANSIENT_LOCAL)


class Transforms:
    """tf2's own listener always takes /tf, and would wake the executor for each message."""

    def __init__(self, node: TickingNode, topic: str) -> None:
        self._node, self._buffer = node, Buffer()
        self.inbox = Inbox(node, TFMessage, topic, best_effort(_DEPTH))
        self._static = Inbox(node, TFMessage, f"{topic}_static", _STATIC)
        self._newest: dict[str, float] = {}  # the stamp of each child frame
        self._sent: deque[Timing] = deque(maxlen=5 * _DEPTH)

    def take(self, lost: bool) -> None:
        """Take what has arrived. `lost` says that the buffer has given no new pose for a while."""
        for message in self._static.drain():
            for one in message.transforms:
                self._buffer.set_transform_static(one, self._static.topic)
        for arrival in self.inbox.arrivals():
            for one in arrival.message.transforms:
                stamp, child = seconds_of(one.header.stamp), one.child_frame_id
                if lost and stamp < self._newest.get(child, 0.0) - 1:
                    self._buffer.clear()  # a clock has gone back, and tf2 would keep the old
                    self._newest.clear()
                if stamp != self._newest.get(child):  # tf2 would warn of each repeat
                    self._newest[child] = max(stamp, self._newest.get(child, 0.0))
                    self._buffer.set_transform(one, self.inbox.topic)
                    self._sent.append(Timing(stamp, self._node.sent_at(arrival)))

    def lookup(self, parent: str, child: str) -> Reading | None:
        """The newest pose of `child` in `parent`."""
        try:
            found = self._buffer.lookup_transform(parent, child, Time())
        except TransformException:
            return None
        stamp = seconds_of(found.header.stamp)
        timing = stamp and next((one for one in reversed(self._sent) if one.stamp == stamp), None)
        pose, tilt = planar(found.transform.translation, found.transform.rotation)
        return Reading(pose, tilt, timing or Timing(stamp, stamp), parent)
