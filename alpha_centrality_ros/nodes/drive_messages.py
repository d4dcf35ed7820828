"""The standard messages for poses and velocity commands, in each form that robots use."""

from __future__ import annotations

import math
from typing import Any

from geometry_msgs.msg import PoseStamped, Twist, TwistStamped
from nav_msgs.msg import Odometry

from ..motion.geometry import Pose

POSE_TYPES = {"odometry": Odometry, "pose_stamped": PoseStamped}
COMMAND_TYPES = {"twist": Twist, "twist_stamped": TwistStamped}


def _ros_pose(message: Any) -> Any:
    return message.pose.pose if isinstance(message, Odometry) else message.pose


def read_pose(message: Any) -> Pose:
    """The planar pose in a message. The yaw is NaN if its quaternion is zero."""
    pose = _ros_pose(message)
    q = pose.orientation
    sine, cosine = 2 * (q.w * q.z + q.x * q.y), q.w * q.w + q.x * q.x - q.y * q.y - q.z * q.z
    yaw = math.atan2(sine, cosine) if sine or cosine else math.nan
    return Pose.of(pose.position.x, pose.position.y, yaw)


def write_pose(message: Any, pose: Pose) -> None:
    """Put a planar pose into a message."""
    target = _ros_pose(message)
    target.position.x, target.position.y = pose.position.real, pose.position.imag
    target.orientation.z, target.orientation.w = math.sin(pose.yaw / 2), math.cos(pose.yaw / 2)


def twist_of(message: Any) -> Any:
    """The Twist in a command of either type."""
    return message.twist if isinstance(message, TwistStamped) else message
