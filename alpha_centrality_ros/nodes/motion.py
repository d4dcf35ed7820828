"""The node /ROBOT/motion, which drives one robot to its place."""

from __future__ import annotations

from typing import Any

from rclpy.qos import DurabilityPolicy, QoSProfile
from std_msgs.msg import Bool

import alpha_centrality_ros.msg as msg

from ..interface import topics
from ..interface.motion_parameters import MOTION, from_motion_parameters
from ..motion.pilot import ARRIVED, DRIVING, NO_CONSENSUS, NO_POSE, WAITING, Pilot
from ..motion.settings import topic_for
from .base import TickingNode
from .drive_messages import COMMAND_TYPES, POSE_TYPES, read_pose, twist_of
from .intake import Inbox, best_effort
from .pace import Pace
from .stopping import nap

_COMPLAINT_AFTER = 10.0  # seconds; the first messages take a while


class MotionNode(TickingNode):
    """Carries one Pilot's inputs and commands."""

    def __init__(self, **options: Any) -> None:
        super().__init__(topics.MOTION_NODE, **options)
        self._robot = self.robot_name()
        share = from_motion_parameters(self.given)
        self.declare(MOTION)
        self.warn_of_unknown_parameters()
        settings = self._settings = share.settings
        self.pace = Pace(self, settings.rate)
        self._pilot = Pilot(share, self.pace.now)
        self._resets = -1
        self._logged = ""
        self._command = COMMAND_TYPES[settings.cmd_vel_type]()
        self._commands = self.create_publisher(
            type(self._command), topic_for(settings.cmd_vel_topic, self._robot), 1
        )
        shared = topics.beside(self.get_namespace(), topics.POSES)
        self._own_pose = self.create_publisher(msg.RobotPose, shared, 1)
        crowd = best_effort(4 * len(share.others) + 32)
        self._others = Inbox(self, msg.RobotPose, shared, crowd)
        self._pose_topic = self.resolve_topic_name(topic_for(settings.pose_topic, self._robot))
        self._poses = Inbox(self, POSE_TYPES[settings.pose_type], self._pose_topic)
        self._states = Inbox(self, msg.State, topics.STATE)
        # The first also gives a node that starts late the stop that a latched publisher holds.
        stop_topic = topic_for(settings.stop_topic, self._robot)
        self._stops = [
            Inbox(self, Bool, stop_topic, QoSProfile(depth=1, durability=durability))
            for durability in (DurabilityPolicy.TRANSIENT_LOCAL, DurabilityPolicy.VOLATILE)
        ]

    def tick(self) -> None:
        """Send one command."""
        pilot, now = self._pilot, self.pace.now
        if self._resets != self.pace.resets:
            self._resets = self.pace.resets
            pilot.reset(now)
            for inbox in (self._poses, self._states, self._others):
                inbox.drain()  # from the world before
        for inbox in self._stops:
            if (stop := inbox.take()) is not None:
                pilot.emergency_stop = stop.data
        if (pose := self._poses.take()) is not None:
            pilot.hear_pose(read_pose(pose), now)
        if (state := self._states.take()) is not None:
            pilot.hear_consensus(state.x, state.status, now)
        for other in self._others.drain():
            if other.robot != self._robot:
                pilot.see(other.robot, complex(other.x, other.y), now)
        self._send(*pilot.command(now))
        if self.pace.ticks % 2:  # every robot reads every one of these
            self._share_pose()
        self._log_status()

    def _send(self, speed: float, turn_rate: float) -> None:
        twist = twist_of(self._command)
        twist.linear.x, twist.angular.z = float(speed), float(turn_rate)
        if twist is not self._command:
            self._command.header.stamp = self.get_clock().now().to_msg()
            self._command.header.frame_id = "base_link"
        self._commands.publish(self._command)

    def _share_pose(self) -> None:
        pilot = self._pilot
        if pilot.pose:
            at, place = pilot.pose.position, pilot.place
            message = msg.RobotPose(robot=self._robot, x=at.real, y=at.imag, yaw=pilot.pose.yaw)
            message.status = pilot.status
            message.place = [] if place is None else [place.real, place.imag]
            self._own_pose.publish(message)

    def _log_status(self) -> None:
        status = DRIVING if self._pilot.status == ARRIVED else self._pilot.status
        starting = not self._logged and self.pace.ticks * self.pace.period < _COMPLAINT_AFTER
        if status == self._logged or (starting and status != DRIVING):
            return
        if status != DRIVING:
            self.get_logger().warning(f"stopped: {self._cause(status)}")
        elif self._logged:
            self.get_logger().info("driving")
        self._logged = status

    def _cause(self, status: str) -> str:
        return {
            NO_POSE: f"no fresh {self._settings.pose_type} on {self._pose_topic}",
            NO_CONSENSUS: "the centrality node has no fresh, usable x",
            WAITING: "the position of another robot is still unknown",
        }.get(status, "emergency stop")

    def finish(self) -> None:
        """Stop the robot, which may otherwise keep its last command for ever."""
        for _ in range(3):
            self._send(0.0, 0.0)
            nap(0.05)
