"""The node /ROBOT/motion, which drives one robot to its place."""

from __future__ import annotations

import secrets
import time
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from geometry_msgs.msg import PoseStamped
from sensor_msgs.msg import LaserScan
from std_msgs.msg import Empty

import alpha_centrality_ros.msg as msg

from ...host.signals import nap
from ...interface import topics
from ...interface.motion_parameters import LIVE, MOTION, from_motion_parameters
from ...motion.geometry import Pose
from ...motion.pilot import Pilot
from ...motion.settings import NAV2, topic_for
from ...motion.signals import Command, Inputs, Nav2News, Scan
from ...protocol.errors import InputError
from ..runtime import wire
from ..runtime.base import TickingNode
from ..runtime.drive_messages import read_scan, write_pose
from ..runtime.intake import SENDING, Inbox
from ..runtime.pace import Pace
from ..runtime.pose_source import PoseSource
from ..runtime.stop_topic import StopTopics
from .commands import Commands
from .controls import Controls
from .report import MotionReport
from .shared_topics import SharedTopics

if TYPE_CHECKING:
    from .nav2_client import Nav2Client


class MotionNode(TickingNode):
    """Carries one Pilot's inputs and commands."""

    def __init__(self, **options: Any) -> None:
        super().__init__(topics.MOTION_NODE, **options)
        self._robot, prefix = self.robot_name(), self.get_namespace().rpartition("/")[0]
        self._config = replace(from_motion_parameters(self.given), prefix=prefix)
        self.declare({key: spec for key, spec in MOTION.items() if key not in LIVE})
        self.declare({key: MOTION[key] for key in LIVE}, live=True)
        self.warn_of_unknown_parameters()
        settings = self._config.settings
        self.pace = Pace(self, settings.rate)
        self._stops, boot = StopTopics(self, settings.stop_topic), 1 + secrets.randbelow(2**32 - 1)
        self._pilot = Pilot(self._robot, self._config, boot, self._stops.replica, self.pace.now)
        self._kept = {key: self.inherited.get(key) for key in ("memory", "orders")}
        self._stops.replica.hear((), self._kept["memory"], time.monotonic())
        self._misses_others = False
        self._report = MotionReport(self)
        self._own_memory = self.create_publisher(msg.Memory, topics.MOTION_MEMORY, SENDING)
        self._own_orders = self.create_publisher(msg.Orders, topics.MOTION_ORDERS, SENDING)
        self._memories = Inbox(self, msg.Memory, topics.MEMORY)
        self._orders = Inbox(self, msg.Orders, topics.ORDERS)
        self._estimates = Inbox(self, msg.Estimate, topics.ESTIMATE)
        self._poses = PoseSource(self, settings)
        self._scans = self._inbox(LaserScan, settings.scan_topic)
        self._heartbeats = self._inbox(Empty, settings.heartbeat_topic)
        self._commands = Commands(self, settings) if settings.commands_base else None
        self._frame = topic_for(settings.global_frame, self._robot)
        self._nav2 = self._nav2_client() if settings.driver == NAV2 else None
        self._place = self.create_publisher(PoseStamped, topics.PLACE, SENDING)
        self._shared = SharedTopics(self, len(self._config.others))
        self._controls = Controls(self, self._pilot, settings.follow == self._robot)

    def _inbox(self, kind: type, topic: str | None) -> Inbox | None:
        return Inbox(self, kind, topic_for(topic, self._robot)) if topic else None

    def _nav2_client(self) -> Nav2Client:
        try:
            from .nav2_client import Nav2Client
        except ImportError as error:
            raise InputError(
                f"driver: nav2 needs Nav2, and {error.name} is not installed"
            ) from None
        return Nav2Client(self, self._frame)

    def tick(self) -> None:
        """Send one command."""
        wall = time.monotonic()
        out = self._pilot.tick(self._inputs(wall), self.pace.now, wall)
        if out.command and self._commands:
            self._commands.send(out.command)
        if self._nav2:
            self._nav2.send(out.nav2)
        if out.status:
            self._misses_others = not self._config.others.keys().isdisjoint(out.status.missing)
        for publisher, message in (
            (self._shared.status, out.status),
            (self._shared.pose, out.pose),
            (self._own_memory, out.memory),
            (self._own_orders, out.orders),
        ):
            if message:
                publisher.publish(wire.encode(message))
        if out.place and self._place.get_subscription_count():
            self._publish_place(out.place)
        if out.orders:
            self._controls.show_remembered()
        self._report.update(self._pilot.state)

    def _publish_place(self, place: Pose) -> None:
        message = PoseStamped()
        message.header.stamp, message.header.frame_id = self.get_clock().now().to_msg(), self._frame
        write_pose(message, place)
        self._place.publish(message)

    def _inputs(self, wall: float) -> Inputs:
        shared, commands = self._shared, self._commands
        return Inputs(
            presses=self._stops.presses(wall),
            memory=self._kept.pop("memory", None) or wire.take(self._memories),
            orders=self._kept.pop("orders", None) or wire.take(self._orders),
            estimate=wire.take(self._estimates),
            poses=self._poses.readings(),
            pose_trouble=self._poses.trouble,
            scans=self._new_scans(),
            statuses=shared.statuses(),
            robot_poses=shared.poses(wall),
            speakers=shared.speakers,
            heartbeat=bool(self._heartbeats and self._heartbeats.drain()),
            resume=self._controls.resumed(),
            foreign=commands.foreign() if commands else None,
            command=commands.wanted() if commands else None,
            base_trouble=commands.trouble() if commands else "",
            nav2=self._nav2.news() if self._nav2 else Nav2News(),
        )

    def _new_scans(self) -> list[Scan]:
        arrived = self._scans.arrivals() if self._scans else ()
        scans = ((read_scan(one.message, self.sent_at(one)), one.message) for one in arrived)
        return [self._poses.mounted(scan, message.header.frame_id) for scan, message in scans]

    def cut_off(self) -> bool:
        """Whether another robot was not heard when this one last spoke."""
        return self._misses_others

    def handover(self) -> dict[str, Any]:
        """The stops, the orders, and where the robot is."""
        kept = {"memory": self._stops.replica.message(), "orders": self._pilot.orders}
        return {**super().handover(), **kept}

    def finish(self) -> None:
        """Stop the robot, which may otherwise keep its last command for ever."""
        for _ in range(3):
            if self._commands:
                self._commands.send(Command())
            if self._nav2:
                self._nav2.send(self._pilot.abandon(self._nav2.news()))
            nap(0.05)
