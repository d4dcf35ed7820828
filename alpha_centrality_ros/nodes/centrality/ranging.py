"""Under `range`, carries a robot's announcements and its position."""

from __future__ import annotations

import cmath
from collections.abc import Iterator

import alpha_centrality_ros.msg as msg

from ...interface import topics
from ...interface.parameters import from_setting_parameters
from ...motion.geometry import Pose
from ...motion.settings import PoseSettings, topic_for
from ...protocol.config import RobotConfig
from ...protocol.health import OK, WARN, Finding
from ...protocol.limits import MAX_SIGHTINGS
from ...protocol.robot import Robot
from ..runtime import wire
from ..runtime.base import TickingNode
from ..runtime.drive_messages import POSE_TYPES, read_pose
from ..runtime.intake import Inbox, best_effort

_STALE = 5.0  # seconds


class Ranging:
    """Call `before_tick` and `after_tick` around each of the robot's rounds."""

    def __init__(self, node: TickingNode, config: RobotConfig) -> None:
        topic = topics.beside(node.get_namespace(), topics.ANNOUNCEMENTS)
        self._node = node
        self._publisher = node.create_publisher(msg.Announcement, topic, 1)
        self._inbox = Inbox(node, msg.Announcement, topic, best_effort(MAX_SIGHTINGS))
        settings, self._poses = from_setting_parameters(PoseSettings, node.given), None
        if config.settings.metres:
            own = topic_for(settings.pose_topic, config.name)
            self._poses = Inbox(node, POSE_TYPES[settings.pose_type], own)
        relative = settings.pose_frame == "start" and config.start
        self._origin = Pose.of(*config.start) if relative else Pose(0j, 0.0)
        self._start = complex(*config.start[:2]) if config.start else None
        self.position: complex | None = node.inherited.get("position")  # the last that arrived
        self._heard_at = node.pace.now

    def before_tick(self, robot: Robot) -> None:
        """Pass on what has arrived."""
        assert robot.scout is not None
        if self._poses and (message := self._poses.take()) is not None:
            position = self._origin.then(Pose(read_pose(message).pose.position, 0.0)).position
            if cmath.isfinite(position) and abs(position.real) + abs(position.imag) < 1e12:
                self.position, self._heard_at = position, self._node.pace.now
        if self.position is not None:
            robot.scout.position = self.position
        for message in self._inbox.drain():
            robot.hear(wire.decode(message))

    def after_tick(self, robot: Robot) -> None:
        """Publish the announcement, if one is due."""
        if robot.announcement:
            self._publisher.publish(wire.encode(robot.announcement))

    def findings(self) -> Iterator[Finding]:
        """Whether the robot knows where it is."""
        if not self._poses:
            return
        age, topic, at = self._node.pace.now - self._heard_at, self._poses.topic, self.position
        if at is None and self._start is None:
            level, text = WARN, f"no start, and no pose on {topic} (pose_topic, pose_type)"
        elif at is None:
            level, text, at = OK, f"at its start, as no pose has come on {topic}", self._start
        elif age > _STALE:
            level, text = WARN, f"no pose on {topic} for {age:.0f} s; keeping the last"
        else:
            level, text = OK, f"from {topic}"
        values: dict[str, object] = (
            {} if at is None else {"x": f"{at.real:.3f}", "y": f"{at.imag:.3f}"}
        )
        yield Finding("position", level, text, values)
