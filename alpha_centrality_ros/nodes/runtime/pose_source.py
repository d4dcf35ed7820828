"""Where a robot's pose comes from: a topic, or TF."""

from __future__ import annotations

from ...motion.frames import Frames
from ...motion.settings import TF, USE_TF, PoseSettings, topic_for
from ...motion.signals import Reading, Scan
from ...protocol.errors import InputError
from .base import TickingNode
from .drive_messages import POSE_TYPES, read_pose
from .intake import Inbox

_LOST = 0.5  # seconds without a pose, after which it looks for the cause
_SPARSE = "geometry_msgs/msg/PoseWithCovarianceStamped"


class PoseSource:
    """Call `readings` at each tick. `trouble` then says why none come, if that is known."""

    def __init__(self, node: TickingNode, settings: PoseSettings) -> None:
        self._node, self._frames, self.trouble = node, None, ""
        self._heard = self._looked = node.pace.now
        topic = topic_for(settings.pose_source, node.robot_name())
        if settings.pose_type != TF:
            self._inbox = Inbox(node, POSE_TYPES[settings.pose_type], topic)
            self.topic = self._inbox.topic
            return
        try:
            from .transforms import Transforms
        except ImportError as error:
            text = f"pose_type: tf needs ROS's package tf2_ros, and {error.name} is not installed"
            raise InputError(f"{text}. ROS's wheels on PyPI lack it") from None
        self._transforms = Transforms(node, topic)
        self._frames = Frames(node.robot_name(), settings, self._transforms.lookup)
        self.topic = self._transforms.inbox.topic

    def readings(self) -> list[Reading]:
        """The new poses."""
        now = self._node.pace.now
        lost = abs(now - self._heard) > _LOST
        if self._frames:
            self._transforms.take(lost)
            found = list(filter(None, [self._frames.reading(now)]))
            self.trouble = self._frames.trouble
        else:
            arrived = self._inbox.arrivals()
            found = [read_pose(one.message, self._node.sent_at(one)) for one in arrived]
            if lost and abs(now - self._looked) > 1:
                self._looked, self.trouble = now, self._other_type()
        if found:
            self._heard, self.trouble = now, ""
        return found

    def _other_type(self) -> str:
        kinds = {one.topic_type for one in self._node.get_publishers_info_by_topic(self.topic)}
        return USE_TF if _SPARSE in kinds or self.topic.endswith("amcl_pose") else ""

    def mounted(self, scan: Scan, frame_id: str) -> Scan:
        """The scan with its scanner's mount, where TF has that."""
        return self._frames.mounted(scan, frame_id) if self._frames else scan
