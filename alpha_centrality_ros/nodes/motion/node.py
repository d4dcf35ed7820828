"""The node /ROBOT/motion, which drives one robot to its place."""

from __future__ import annotations

import secrets
import time
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from rclpy.serialization import deserialize_message
from sensor_msgs.msg import LaserScan
from std_msgs.msg import Empty
from std_srvs.srv import Trigger

import alpha_centrality_ros.msg as msg

from ...host.signals import nap
from ...interface import topics
from ...interface.motion_parameters import MOTION, from_motion_parameters
from ...motion.pilot import Pilot
from ...motion.safety.gate import Signals
from ...motion.settings import topic_for
from ..runtime import wire
from ..runtime.base import TickingNode
from ..runtime.drive_messages import COMMAND_TYPES, POSE_TYPES, read_pose, read_scan, twist_of
from ..runtime.intake import Inbox, best_effort
from ..runtime.memory import Recall
from ..runtime.pace import Pace
from .report import MotionReport

_AFTER_RESET = 0.3  # seconds in which messages may still be from the world before


class MotionNode(TickingNode):
    """Carries one Pilot's inputs and commands."""

    def __init__(self, **options: Any) -> None:
        super().__init__(topics.MOTION_NODE, **options)
        self._robot, prefix = self.robot_name(), self.get_namespace().rpartition("/")[0]
        self._config = replace(from_motion_parameters(self.given), prefix=prefix)
        self.declare(MOTION)
        self.warn_of_unknown_parameters()
        settings = self._settings = self._config.settings
        self.pace = Pace(self, settings.rate)
        self._pilot = Pilot(
            self._robot, self._config, 1 + secrets.randbelow(2**32 - 1), self.pace.now
        )
        if memory := self.inherited.get("memory"):
            self._pilot.remember(memory.last, self.pace.now)
        self._resets = self._deaf_until = 0
        self._misses_others = False
        self._report = MotionReport(self)
        self._recall = Recall(self, settings.stop_topic, topics.MOTION_MEMORY, period=0.2)
        self._memories = Inbox(self, msg.Memory, topics.MEMORY)
        self._estimates = Inbox(self, msg.Estimate, topics.ESTIMATE)
        self._poses = self._inbox(POSE_TYPES[settings.pose_type], settings.pose_topic)
        self._scans = self._inbox(LaserScan, settings.scan_topic)
        self._heartbeats = self._inbox(Empty, settings.heartbeat_topic)
        self._command = COMMAND_TYPES[settings.cmd_vel_type]()
        self._commands = self.create_publisher(
            type(self._command), topic_for(settings.cmd_vel_topic, self._robot), 1
        )
        crowd = best_effort(4 * len(self._config.others) + 32)
        motion, poses = (
            topics.beside(self.get_namespace(), topic) for topic in (topics.MOTION, topics.POSES)
        )
        self._own_status = self.create_publisher(msg.MotionStatus, motion, 1)
        self._own_pose = self.create_publisher(msg.RobotPose, poses, 1)
        self._statuses = Inbox(self, msg.MotionStatus, motion, crowd)
        self._other_poses = Inbox(self, msg.RobotPose, poses, crowd, raw=True)
        self.create_service(Trigger, topics.RESUME, self._resume)

    def _inbox(self, kind: type, topic: str | None) -> Inbox | None:
        return Inbox(self, kind, topic_for(topic, self._robot)) if topic else None

    def _resume(self, _: Any, response: Any) -> Any:
        with self.lock:
            self._pilot.gate.poses.trust()
        self.get_logger().info("told to trust its pose as it is now")
        response.success, response.message = True, "the next pose will be trusted"
        return response

    def tick(self) -> None:
        """Send one command."""
        now, wall, keeper = self.pace.now, time.monotonic(), self._recall.keeper
        if self._resets != self.pace.resets:
            self._resets, self._pilot = self.pace.resets, self._pilot.renewed(now)
            self._deaf_until = self.pace.ticks + round(_AFTER_RESET / self.pace.period)
        pilot = self._pilot
        pilot.gate.advance(now)
        self._recall.listen(wall)
        if (message := self._memories.take()) is not None:
            keeper.hear_other_node(memory := wire.decode(message), wall)
            pilot.remember(memory.last, now)
        if self.pace.ticks > self._deaf_until:
            self._hear_own_robot(now)
            self._hear_other_robots(now)
        else:
            for inbox in (self._statuses, self._other_poses):
                inbox.drain()
        signals = Signals(keeper.stops.holds(wall), keeper.complete, self._base_trouble())
        self._send(*pilot.command(signals, now))
        if self.pace.ticks % 2:  # every robot reads every one of these
            self._announce(now)
        self._recall.tell(wall, pilot.whereabouts(now))
        self._report.update(pilot.state)

    def _hear_own_robot(self, now: float) -> None:
        pilot = self._pilot
        for message, sent in self._readings(self._poses):
            pilot.gate.poses.hear(read_pose(message, sent), now)
        for message, sent in self._readings(self._scans):
            pilot.gate.hear_scan(read_scan(message, sent), now)
        if self._heartbeats and self._heartbeats.take() is not None:
            pilot.gate.hear_heartbeat(now)
        if (estimate := self._estimates.take()) is not None:
            pilot.hear_estimate(wire.decode(estimate), now)

    def _readings(self, inbox: Inbox | None) -> Iterator[tuple[Any, float]]:
        """Each new message, and the time at which it was sent by the clock that stamped it."""
        for message, sent, received in inbox.arrivals() if inbox else ():
            yield message, self.pace.now if self.pace.simulated else (sent or received) * 1e-9

    def _hear_other_robots(self, now: float) -> None:
        traffic = self._pilot.gate.traffic
        for message in self._statuses.drain():
            traffic.hear(wire.decode(message), now)
        for data in self._other_poses.drain():
            if traffic.needs_pose_of(_sender_of(data)):
                pose = deserialize_message(data, msg.RobotPose)
                traffic.hear_pose(pose.robot, complex(pose.x, pose.y), now)

    def _base_trouble(self) -> str:
        """ROS says nothing when a subscriber wants the other type of command."""
        if self._commands.get_subscription_count():
            return ""
        topic = self._commands.topic_name
        wanted = {one.topic_type for one in self.get_subscriptions_info_by_topic(topic)}
        for name, kind in COMMAND_TYPES.items():
            if f"geometry_msgs/msg/{kind.__name__}" in wanted and kind is not type(self._command):
                return f"the base takes {kind.__name__} on {topic}; set cmd_vel_type to {name}"
        return f"no base listens on {topic} (cmd_vel_topic, cmd_vel_type)"

    def _send(self, speed: float, turn_rate: float) -> None:
        twist = twist_of(self._command)
        twist.linear.x, twist.angular.z = float(speed), float(turn_rate)
        if twist is not self._command:
            self._command.header.stamp = self.get_clock().now().to_msg()
            self._command.header.frame_id = "base_link"
        self._commands.publish(self._command)

    def _announce(self, now: float) -> None:
        pilot = self._pilot
        status = pilot.announce(now)
        self._misses_others = not self._config.others.keys().isdisjoint(status.missing)
        self._own_status.publish(wire.encode(status))
        if pose := pilot.gate.poses.pose or pilot.gate.poses.refused(now):
            at, place = pose.position, pilot.place
            message = msg.RobotPose(robot=self._robot, x=at.real, y=at.imag, yaw=pose.yaw)
            message.status = pilot.state.status
            message.place = [] if place is None else [place.real, place.imag]
            self._own_pose.publish(message)

    def cut_off(self) -> bool:
        """Whether another robot was not heard when this one last spoke."""
        return self._misses_others

    def handover(self) -> dict[str, Any]:
        """The stops, and where the robot is."""
        memory = self._recall.keeper.message(self._pilot.whereabouts(self.pace.now))
        return {**super().handover(), "memory": memory}

    def finish(self) -> None:
        """Stop the robot, which may otherwise keep its last command for ever."""
        for _ in range(3):
            self._send(0.0, 0.0)
            nap(0.05)


def _sender_of(data: bytes) -> str:
    """The name that starts a serialised RobotPose. Most are from robots that say more elsewhere."""
    return data[8 : data.find(0, 8)].decode(errors="replace")
