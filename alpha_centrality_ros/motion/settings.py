"""How robots move. Each field is a key under `motion`, and a parameter of the motion node."""

from __future__ import annotations

from dataclasses import dataclass

from ..protocol.errors import InputError
from ..protocol.specs import Choice, Flag, Range, Topic, setting, setting_problems


@dataclass(frozen=True)
class MotionSettings:
    """Lengths are in metres, angles in radians and times in seconds."""

    max_speed: float = setting("The fastest that a robot drives", 0.3, Range(0.001, 100))
    max_turn_rate: float = setting("The fastest that it turns", 2.0, Range(0.001, 100))
    clearance: float = setting("The least distance between two centres", 0.3, Range(0.01, 1000))
    margin: float = setting("Room kept beyond the clearance, for delays", 0.1, Range(0.01, 1000))
    arrival_distance: float = setting(
        "How near its place a robot must be", 0.03, Range(0.001, 1000)
    )
    wait_for_settled: bool = setting("Drive only to a value of x that has settled", False, Flag())
    rate: float = setting("Commands per second", 20.0, Range(5, 200))
    pose_timeout: float = setting("Stop when the pose is this old", 0.5, Range(0.01, 60))
    consensus_timeout: float = setting("Stop when the consensus is this old", 2.0, Range(0.01, 1e6))
    pose_topic: str = setting("Where the pose arrives", "odom", Topic())
    pose_type: str = setting("The pose's message", "odometry", Choice(("odometry", "pose_stamped")))
    pose_frame: str = setting("What the pose is relative to", "world", Choice(("world", "start")))
    cmd_vel_topic: str = setting("Where commands go", "cmd_vel", Topic())
    cmd_vel_type: str = setting(
        "The command's message", "twist", Choice(("twist", "twist_stamped"))
    )
    stop_topic: str = setting(
        "A Bool that stops the robot while it is true", "/emergency_stop", Topic(shared=True)
    )

    def __post_init__(self) -> None:
        if problems := list(setting_problems(self)):
            raise InputError(*problems)


def topic_for(topic: str, robot: str) -> str:
    """A topic with the robot's namespace in place of {robot}."""
    return topic.replace("{robot}", robot)


def absolute_topic(topic: str, robot: str) -> str:
    """A robot's topic as it is named from outside the robot's namespace."""
    topic = topic_for(topic, robot)
    return topic if topic.startswith("/") else f"/{robot}/{topic}"
