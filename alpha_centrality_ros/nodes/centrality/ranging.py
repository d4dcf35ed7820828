"""Under `range`, carries a robot's announcements and its position."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator

import alpha_centrality_ros.msg as msg

from ...interface import topics
from ...interface.parameters import from_setting_parameters
from ...motion.geometry import Pose
from ...motion.locator import STALE, Locator
from ...motion.settings import PoseSettings
from ...protocol.config import RobotConfig
from ...protocol.health import OK, WARN, Finding
from ...protocol.limits import MAX_SIGHTINGS
from ...protocol.robot import Robot
from ..runtime import wire
from ..runtime.base import TickingNode
from ..runtime.intake import SENDING, Inbox, best_effort
from ..runtime.pose_source import PoseSource


class Ranging:
    """Call `before_tick` and `after_tick` around each of the robot's rounds."""

    def __init__(self, node: TickingNode, config: RobotConfig) -> None:
        topic = topics.beside(node.get_namespace(), topics.ANNOUNCEMENTS)
        self._node = node
        self._publisher = node.create_publisher(msg.Announcement, topic, SENDING)
        self._inbox = Inbox(node, msg.Announcement, topic, best_effort(MAX_SIGHTINGS))
        settings = from_setting_parameters(PoseSettings, node.given)
        self._start = Pose.of(*config.start) if config.start else None
        if settings.pose_frame == "start" and not self._start:  # as in version 0.2
            self._start = Pose(0j, 0.0)
        self._poses = PoseSource(node, settings) if config.settings.metres else None
        self._locator = Locator(settings, self._start, node.inherited.get("position"))
        self._logged = ""

    @property
    def position(self) -> complex | None:
        """The last that was believed."""
        return self._locator.position(self._node.pace.now)

    def before_tick(self, robot: Robot) -> None:
        """Pass on what has arrived."""
        assert robot.scout is not None
        for reading in self._poses.readings() if self._poses else ():
            self._locator.hear(reading, self._node.pace.now)
        if (position := self.position) is not None:
            robot.scout.position = position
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
        age, topic, at = self._node.pace.now - self._locator.heard, self._poses.topic, self.position
        cause = f": {self._poses.trouble}" if self._poses.trouble else ""
        if problem := self._locator.problem:
            level, text = WARN, f"refusing the pose on {topic}: {problem}"
            if self._logged != (gist := re.sub(r"[\d.]+", "", problem)):
                self._logged = gist
                self._node.get_logger().warning(text)
        elif at is None and self._start is None:
            level, text = (
                WARN,
                f"no start, and no pose on {topic}{cause or ' (pose_topic, pose_type)'}",
            )
        elif at is None:
            level, text = (
                WARN if cause else OK,
                f"at its start, as no pose has come on {topic}{cause}",
            )
        elif age > STALE:
            since = f" for {age:.0f} s" * (age < math.inf)
            level, text = WARN, f"no pose on {topic}{since}; keeping the last{cause}"
        else:
            level, text = OK, f"from {topic}"
        at = self._start.position if at is None and self._start else at
        values: dict[str, object] = (
            {} if at is None else {"x": f"{at.real:.3f}", "y": f"{at.imag:.3f}"}
        )
        yield Finding("position", level, text, values)
