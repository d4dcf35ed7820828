"""How robots move. Each field is a key under `motion`, and a parameter of the motion node."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass, field, fields
from typing import Any

from ..protocol.errors import InputError
from ..protocol.share import Range

_TOPIC = re.compile(r"/?[A-Za-z_]\w*(/[A-Za-z_]\w*)*", re.ASCII)


def _key(default: Any, description: str, allowed: Range | tuple[str, ...] | None = None) -> Any:
    return field(default=default, metadata={"description": description, "allowed": allowed})


@dataclass(frozen=True)
class MotionSettings:
    """Lengths are in metres, angles in radians and times in seconds."""

    max_speed: float = _key(0.3, "The fastest that a robot drives", Range(0.001, 100))
    max_turn_rate: float = _key(2.0, "The fastest that it turns", Range(0.001, 100))
    clearance: float = _key(0.3, "The least distance between two centres", Range(0.01, 1000))
    margin: float = _key(0.1, "Room kept beyond the clearance, for delays", Range(0.01, 1000))
    arrival_distance: float = _key(0.03, "How near its place a robot must be", Range(0.001, 1000))
    wait_for_settled: bool = _key(False, "Drive only to a value of x that has settled")
    rate: float = _key(20.0, "Commands per second", Range(5, 200))
    pose_timeout: float = _key(0.5, "Stop when the pose is this old", Range(0.01, 60))
    consensus_timeout: float = _key(2.0, "Stop when the consensus is this old", Range(0.01, 1e6))
    pose_topic: str = _key("odom", "Where the pose arrives")
    pose_type: str = _key("odometry", "The pose's message", ("odometry", "pose_stamped"))
    pose_frame: str = _key("world", "What the pose is relative to", ("world", "start"))
    cmd_vel_topic: str = _key("cmd_vel", "Where commands go")
    cmd_vel_type: str = _key("twist", "The command's message", ("twist", "twist_stamped"))
    stop_topic: str = _key("/emergency_stop", "A Bool that stops the robot while it is true")

    def __post_init__(self) -> None:
        if problems := list(self._problems()):
            raise InputError(*problems)

    def _problems(self) -> Iterator[str]:
        for key in fields(self):
            value, allowed = getattr(self, key.name), key.metadata["allowed"]
            if isinstance(allowed, Range):
                if problem := allowed.problem(key.name, value):
                    yield problem
            elif allowed and value not in allowed:
                yield f"{key.name} must be {' or '.join(allowed)}, not {value!r}"
            elif key.name.endswith("_topic") and not _TOPIC.fullmatch(topic_for(value, "r")):
                yield f"{key.name} is not a valid ROS topic: {value!r}"


def topic_for(topic: str, robot: str) -> str:
    """A topic with the robot's namespace in place of {robot}."""
    return topic.replace("{robot}", robot)


def absolute_topic(topic: str, robot: str) -> str:
    """A robot's topic as it is named from outside the robot's namespace."""
    topic = topic_for(topic, robot)
    return topic if topic.startswith("/") else f"/{robot}/{topic}"
