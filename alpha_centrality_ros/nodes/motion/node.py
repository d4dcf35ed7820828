"""The node /ROBOT/motion, which drives one robot to its place."""

from __future__ import annotations

import secrets
import time
from collections import deque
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
from ...motion.settings import topic_for
from ...motion.signals import Command, Inputs
from ..runtime import wire
from ..runtime.base import TickingNode
from ..runtime.base_topic import BaseTopic
from ..runtime.drive_messages import COMMAND_TYPES, POSE_TYPES, read_pose, read_scan, twist_of
from ..runtime.intake import Inbox, best_effort
from ..runtime.pace import Pace
from ..runtime.stop_topic import StopTopics
from .report import MotionReport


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
        self._stops, boot = StopTopics(self, settings.stop_topic), 1 + secrets.randbelow(2**32 - 1)
        self._pilot = Pilot(self._robot, self._config, boot, self._stops.replica, self.pace.now)
        self._handed_over = self.inherited.get("memory")
        self._stops.replica.hear((), self._handed_over, time.monotonic())
        self._misses_others = self._resumed = False
        self._speakers, self._next_search = {self._robot}, 0.0  # their poses need no decoding
        self._report = MotionReport(self)
        self._own_memory = self.create_publisher(msg.Memory, topics.MOTION_MEMORY, 1)
        self._memories = Inbox(self, msg.Memory, topics.MEMORY)
        self._estimates = Inbox(self, msg.Estimate, topics.ESTIMATE)
        self._poses = self._inbox(POSE_TYPES[settings.pose_type], settings.pose_topic)
        self._scans = self._inbox(LaserScan, settings.scan_topic)
        self._heartbeats = self._inbox(Empty, settings.heartbeat_topic)
        topic = topic_for(settings.cmd_vel_topic, self._robot)
        self._base = BaseTopic(self, topic, settings.cmd_vel_type)
        self._commands = Inbox(self, COMMAND_TYPES[settings.cmd_vel_type], topic, best_effort(20))
        self._sent: deque[Command] = deque(maxlen=50)  # to tell its own commands from others'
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
            self._resumed = True
        self.get_logger().info("told to trust its pose as it is now")
        response.success, response.message = True, "the next pose will be trusted"
        return response

    def tick(self) -> None:
        """Send one command."""
        wall = time.monotonic()
        command, memory, status, pose = self._pilot.tick(self._inputs(wall), self.pace.now, wall)
        if command:
            self._sent.append(command)
            self._base.send(command)
        if status:
            self._misses_others = not self._config.others.keys().isdisjoint(status.missing)
            self._own_status.publish(wire.encode(status))
        if pose:
            self._own_pose.publish(wire.encode(pose))
        if memory:
            self._own_memory.publish(wire.encode(memory))
        self._report.update(self._pilot.state)

    def _inputs(self, wall: float) -> Inputs:
        memory, self._handed_over = self._handed_over or wire.take(self._memories), None
        resume, self._resumed = self._resumed, False
        statuses = list(map(wire.decode, self._statuses.drain()))
        poses = [one for one in self._other_poses.drain() if _sender_of(one) not in self._speakers]
        if poses and wall > self._next_search:
            self._next_search = wall + 1
            listed = self.get_publishers_info_by_topic(self._statuses.topic)
            self._speakers.update(one.node_namespace.rpartition("/")[2] for one in listed)
        return Inputs(
            presses=self._stops.presses(wall),
            memory=memory,
            estimate=wire.take(self._estimates),
            poses=[read_pose(*one) for one in self._readings(self._poses)],
            scans=[read_scan(*one) for one in self._readings(self._scans)],
            statuses=statuses,
            robot_poses=[wire.decode(deserialize_message(one, msg.RobotPose)) for one in poses],
            speakers=self._speakers,
            heartbeat=bool(self._heartbeats and self._heartbeats.drain()),
            resume=resume,
            foreign=self._foreign_command(),
            base_trouble=self._base_trouble(),
        )

    def _readings(self, inbox: Inbox | None) -> Iterator[tuple[Any, float]]:
        """Each new message, and the time at which it was sent by the clock that stamped it."""
        for message, sent, received in inbox.arrivals() if inbox else ():
            yield message, self.pace.now if self.pace.simulated else (sent or received) * 1e-9

    def _base_trouble(self) -> str:
        """ROS says nothing when a subscriber wants the other type of command."""
        if self._base.publisher.get_subscription_count() > 1:  # one is this node's own
            return ""
        topic = self._commands.topic
        wanted = {one.topic_type for one in self.get_subscriptions_info_by_topic(topic)}
        for name, kind in COMMAND_TYPES.items():
            if f"geometry_msgs/msg/{kind.__name__}" in wanted and name != self._base.kind:
                return f"the base takes {kind.__name__} on {topic}; set cmd_vel_type to {name}"
        return f"no base listens on {topic} (cmd_vel_topic, cmd_vel_type)"

    def _foreign_command(self) -> Command | None:
        twists = map(twist_of, self._commands.drain())
        heard = [Command(twist.linear.x, twist.angular.z) for twist in twists]
        return next((one for one in heard[::-1] if any(one) and one not in self._sent), None)

    def cut_off(self) -> bool:
        """Whether another robot was not heard when this one last spoke."""
        return self._misses_others

    def handover(self) -> dict[str, Any]:
        """The stops, and where the robot is."""
        return {**super().handover(), "memory": self._stops.replica.message()}

    def finish(self) -> None:
        """Stop the robot, which may otherwise keep its last command for ever."""
        for _ in range(3):
            self._base.send(Command())
            nap(0.05)


def _sender_of(data: bytes) -> str:
    """The name that starts a serialised RobotPose. Most are from robots that say more elsewhere."""
    return data[8 : data.find(0, 8)].decode(errors="replace")
