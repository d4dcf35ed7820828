"""The standard messages for poses, scans and velocity commands, in each form that robots use."""

from __future__ import annotations

import math
from array import array
from typing import Any

import numpy as np
from geometry_msgs.msg import PoseStamped, Twist, TwistStamped
from nav_msgs.msg import Odometry

from ...interface.sensor_messages import yaw_of
from ...motion.geometry import Pose
from ...motion.signals import Command, Reading, Scan, Timing

POSE_TYPES = {"odometry": Odometry, "pose_stamped": PoseStamped}
COMMAND_TYPES = {"twist": Twist, "twist_stamped": TwistStamped}
COMMAND_KINDS = {f"geometry_msgs/msg/{kind.__name__}": key for key, kind in COMMAND_TYPES.items()}


def _ros_pose(message: Any) -> Any:
    return message.pose.pose if isinstance(message, Odometry) else message.pose


def seconds_of(stamp: Any) -> float:
    """A message's stamp as a number."""
    return float(stamp.sec + stamp.nanosec * 1e-9)


def _timing(message: Any, sent: float) -> Timing:
    return Timing(seconds_of(message.header.stamp), sent)


def planar(at: Any, q: Any) -> tuple[Pose, float]:
    """The pose and the tilt of a point and a quaternion. The yaw is NaN if that is zero."""
    tilt = 2 * math.atan2(math.hypot(q.x, q.y), math.hypot(q.w, q.z))
    return Pose.of(at.x, at.y, yaw_of(q)), tilt


def read_pose(message: Any, sent: float = 0.0) -> Reading:
    """The planar pose in a message."""
    pose = _ros_pose(message)
    flat, tilt = planar(pose.position, pose.orientation)
    return Reading(flat, tilt, _timing(message, sent), message.header.frame_id)


def read_scan(message: Any, sent: float) -> Scan:
    """The geometry of a LaserScan."""
    return Scan(
        ranges=np.array(message.ranges, dtype=float),
        first_angle=message.angle_min,
        step=message.angle_increment,
        nearest=message.range_min,
        farthest=message.range_max,
        timing=_timing(message, sent),
    )


def write_scan(message: Any, scan: Scan) -> None:
    """Put a scan into a LaserScan."""
    message.ranges = array("f", scan.ranges.astype(np.float32).tobytes())
    message.angle_min, message.angle_increment = scan.first_angle, scan.step
    message.angle_max = scan.first_angle + scan.step * (len(scan.ranges) - 1)
    message.range_min, message.range_max = scan.nearest, scan.farthest


def write_pose(message: Any, pose: Pose) -> None:
    """Put a planar pose into a message."""
    target = _ros_pose(message)
    target.position.x, target.position.y = pose.position.real, pose.position.imag
    target.orientation.z, target.orientation.w = math.sin(pose.yaw / 2), math.cos(pose.yaw / 2)


def twist_of(message: Any) -> Any:
    """The Twist in a command of either type."""
    return message.twist if isinstance(message, TwistStamped) else message


def read_command(message: Any) -> Command:
    """A command of either type."""
    twist = twist_of(message)
    return Command(twist.linear.x, twist.angular.z)
