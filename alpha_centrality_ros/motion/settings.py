"""How robots move. Each field is a key under `motion`, and a parameter of the motion node."""

from __future__ import annotations

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass, field

from ..protocol.errors import InputError
from ..protocol.specs import Choice, Flag, Numbers, Range, Text, Topic, setting, setting_problems
from .geometry import Pose

BASE_TIMEOUT = 0.5  # seconds after which a base stops by itself, as most real ones do
LAG = 0.3  # seconds by which a pose trails the commands
TF, DIRECT, NAV2 = "tf", "direct", "nav2"
MEETING_POINT = "meeting_point"  # the input that carries it, where a robot may lack a reading
USE_TF = "AMCL and slam_toolbox publish a pose only after a move, so use pose_type: tf"
# The keys that all robots of a swarm must share. Each of the others describes one robot.
SHARED_KEYS = (
    "max_speed", "clearance", "margin", "rate", "consensus_timeout", "wait_for_settled", "follow",
    "stop_topic", "heartbeat_topic", "heartbeat_timeout", "walls",
)  # fmt: skip
_SECONDS = Range(0.01, 60)
_FRAME = Text(r"[^\s/]\S{0,199}", "a frame, with no / first; may hold {robot}")
_POSE_TYPES = ("odometry", "pose_stamped", TF)


class _PoseType(Choice):
    def advice(self, value: str) -> str:
        return f". {USE_TF}" * bool(re.search("amcl|covariance|slam", value.lower()))


@dataclass(frozen=True)
class PoseSettings:
    """Where a robot learns its pose. Without `motion`, these keys are at the top of the file."""

    pose_topic: str = setting("Where the pose arrives", "odom", Topic())
    pose_type: str = setting("The pose's message, or TF", "odometry", _PoseType(_POSE_TYPES))
    pose_frame: str = setting("What the pose is relative to", "world", Choice(("world", "start")))
    global_frame: str = setting("The frame of the world, and of goals", "map", _FRAME)
    odom_frame: str = setting("Under TF: the frame that never jumps", "odom", _FRAME)
    base_frame: str = setting("Under TF: the robot's frame", "base_link", _FRAME)
    tf_topic: str = setting("Where transforms arrive", "tf", Topic(shared=True))
    map_timeout: float = setting(
        "Under TF: stop when the localiser's transform is this old", 1.5, Range(0.01, 1e9)
    )
    start_tolerance: float = setting(
        "How far from its start a robot may first be", 0.25, Range(0.01, 1e9)
    )
    max_tilt: float = setting("Refuse a pose that leans further", 0.5, Range(0.01, 4))
    check_stamps: bool = setting("Judge the age of poses and scans by their stamps", True, Flag())
    relayed_stamps: bool = setting(
        "Poses are stamped by another clock than their sender's", False, Flag()
    )

    def __post_init__(self) -> None:
        if problems := list(setting_problems(self)):
            raise InputError(*problems)
        if self.pose_type == TF and self.pose_frame == "start":
            raise InputError("pose_frame must be world under pose_type: tf")

    @property
    def pose_source(self) -> str:
        """The topic on which the pose arrives."""
        return self.tf_topic if self.pose_type == TF else self.pose_topic


@dataclass(frozen=True)
class MotionSettings(PoseSettings):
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
    pose_timeout: float = setting("Stop when the pose is this old", 0.5, _SECONDS)
    consensus_timeout: float = setting("Stop when the consensus is this old", 2.0, Range(0.01, 1e6))
    cmd_vel_topic: str = setting("Where commands go", "cmd_vel", Topic())
    cmd_vel_type: str = setting(
        "The command's message", "twist", Choice(("twist", "twist_stamped"))
    )
    stop_topic: str = setting(
        "A Bool that stops the robot while it is true", "/emergency_stop", Topic(shared=True)
    )
    heartbeat_topic: str | None = setting(
        "Drive only while an Empty keeps arriving here", "", Topic(shared=True), optional=True
    )
    heartbeat_timeout: float = setting("Stop when the heartbeat is this old", 1.5, _SECONDS)
    scan_topic: str | None = setting("A LaserScan to keep clear of", "", Topic(), optional=True)
    scan_timeout: float = setting("Stop when the scan is this old", 0.6, _SECONDS)
    scan_pose: tuple[float, ...] | None = setting(
        "Where the scanner is on the robot", "none", Numbers(("x", "y", "yaw")), optional=True
    )
    walls: tuple[float, ...] | None = setting(
        "Walls for the simulators",
        "none",
        Numbers(("x1", "y1", "x2", "y2"), many=True),
        optional=True,
    )
    response_timeout: float = setting(
        "Stop when the pose has missed this much of driving at full speed", 1.0, Range(0.1, 60)
    )
    radius: float | None = setting(
        "Of the body, whose laser returns are ignored", "auto", Range(0.001, 500), optional=True
    )
    min_speed: float = setting("The slowest command that the motors follow", 0.06, Range(0, 100))
    max_correction: float = setting(
        "How far a localiser may correct a world pose", 0.5, Range(0, 1000)
    )
    zero_odometry: bool = setting(
        "Take the first pose for the start, whatever it reads", False, Flag()
    )
    scan_zero_is_clear: bool = setting("A range of 0 means that nothing is in reach", False, Flag())
    driver: str = setting(
        "Who takes the robot to its place", DIRECT, Choice((DIRECT, NAV2, "none"))
    )
    cmd_vel_in: str | None = setting(
        "Another driver's commands, to pass through the gate", "", Topic(), optional=True
    )
    follow: str | None = setting(
        "The input or the robot that is the meeting point", "", Text(".+", "a name"), optional=True
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.cmd_vel_in == self.cmd_vel_topic:
            raise InputError(f"cmd_vel_in must differ from the cmd_vel_topic, {self.cmd_vel_topic}")
        if self.body > self.clearance / 2:
            raise InputError(f"radius must be at most half the clearance of {self.clearance:g}")
        if self.zero_odometry and self.pose_frame != "start":
            raise InputError("zero_odometry needs pose_frame: start")

    @property
    def commands_base(self) -> bool:
        """Whether this package ever publishes on cmd_vel_topic."""
        return self.driver == DIRECT or bool(self.cmd_vel_in)

    @property
    def body(self) -> float:
        """The radius."""
        return self.radius or self.clearance / 3

    @property
    def status_period(self) -> float:
        """The seconds between two of a robot's messages to the others, which all must read."""
        return max(0.1, 1 / self.rate)

    @property
    def rest_period(self) -> float:
        """The same for a robot at rest."""
        return max(0.3, self.status_period)

    @property
    def agility(self) -> float:
        """The factor on every gain: a robot that gets few commands a second must react gently."""
        return math.pow(min(1.0, self.rate / 10), 1.5)

    @property
    def round_trip(self) -> float:
        """The seconds within which such a message is usually answered."""
        return 0.4 + 2 * self.status_period


@dataclass(frozen=True)
class MotionConfig:
    """What one robot's motion node is told. `others` holds where the other robots start."""

    start: Pose | None
    offset: complex = 0j
    others: Mapping[str, complex | None] = field(default_factory=dict)
    settings: MotionSettings = field(default_factory=MotionSettings)
    min_robots: int = 0  # or 0 for a majority
    group_size: int = 0  # the robots that start linked with this one, or 0 for all
    meeting_part: int = 0  # where the meeting point begins in x, from 1; or 0 if it is all of x
    prefix: str = ""  # of the swarm's names, for messages

    def __post_init__(self) -> None:
        if self.start is None and self.settings.pose_frame == "start":
            raise InputError("pose_frame: start needs a start")

    @property
    def awaits_order(self) -> bool:
        """Whether the swarm has no meeting point until it is given an order."""
        return not self.settings.follow and (self.start is None or None in self.others.values())

    @property
    def least_group(self) -> int:
        """The fewest robots whose estimate it drives by."""
        return self.min_robots or (self.group_size or len(self.others) + 1) // 2 + 1

    @property
    def quorum(self) -> int:
        """How many others must confirm its zones. All on the floor count, whatever their group."""
        rest_of_majority = (len(self.others) + 1) // 2
        return min(self.min_robots - 1, rest_of_majority) if self.min_robots else rest_of_majority


def is_shared(topic: str) -> bool:
    """Whether a setting names the same topic for every robot."""
    return topic.startswith("/") and "{robot}" not in topic


def topic_for(topic: str, robot: str) -> str:
    """A topic with the robot's namespace in place of {robot}."""
    return topic.replace("{robot}", robot)


def absolute_topic(topic: str, robot: str, prefix: str = "") -> str:
    """A robot's topic as it is named from outside the robot's namespace."""
    topic = topic_for(topic, robot)
    return topic if topic.startswith("/") else f"{prefix}/{robot}/{topic}"
