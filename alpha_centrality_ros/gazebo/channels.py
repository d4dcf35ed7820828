"""The one table of the topics that pass between ROS and Gazebo, for either bridge."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

from ..motion.settings import MotionSettings, absolute_topic

CLOCK, ODOMETRY, SCAN, TWIST = "Clock", "Odometry", "LaserScan", "Twist"
_NAMES = {ODOMETRY: "odometry", SCAN: "scan", TWIST: "cmd_vel"}
_PACKAGES = {CLOCK: "rosgraph", ODOMETRY: "nav", SCAN: "sensor", TWIST: "geometry"}


class Channel(NamedTuple):
    """`kind` is the message's name in gz.msgs. Only commands go from ROS to Gazebo."""

    kind: str
    ros: str
    gz: str
    robot: str = ""


def gz_topic(robot: str, kind: str) -> str:
    """One of a robot's topics in Gazebo. `robot` is its namespace."""
    return f"/model/{robot}/{_NAMES[kind]}"


def channels(robots: Iterable[str], settings: MotionSettings, prefix: str) -> list[Channel]:
    """/clock goes over once, and one way."""
    topics = {
        ODOMETRY: settings.pose_topic,
        TWIST: settings.cmd_vel_topic,
        SCAN: settings.scan_topic,
    }
    return [Channel(CLOCK, "/clock", "/clock")] + [
        Channel(kind, absolute_topic(topic, robot, prefix), gz_topic(robot, kind), robot)
        for robot in robots
        for kind, topic in topics.items()
        if topic
    ]


def bridge_entry(channel: Channel, settings: MotionSettings) -> dict[str, str]:
    """A row of ros_gz_bridge's configuration."""
    command = channel.kind == TWIST
    stamped = "Stamped" * (command and settings.cmd_vel_type == "twist_stamped")
    return {
        "ros_topic_name": channel.ros,
        "gz_topic_name": channel.gz,
        "ros_type_name": f"{_PACKAGES[channel.kind]}_msgs/msg/{channel.kind}{stamped}",
        "gz_type_name": f"gz.msgs.{channel.kind}",
        "direction": "ROS_TO_GZ" if command else "GZ_TO_ROS",
    }
