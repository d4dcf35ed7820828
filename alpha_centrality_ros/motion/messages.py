"""What moving robots tell each other. Each class mirrors the file of its name in msg/."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

DRIVING, ARRIVED, BLOCKED, WAITING = "driving", "arrived", "blocked", "waiting"
EMERGENCY_STOP, NO_HEARTBEAT = "emergency_stop", "no_heartbeat"
NO_POSE, LATE_POSE, BAD_POSE = "no_pose", "late_pose", "bad_pose"
NO_CONSENSUS, NO_SCAN, NO_BASE = "no_consensus", "no_scan", "no_base"
OVERRIDDEN, HANDED_OVER, NO_DRIVER = "overridden", "handed_over", "no_driver"
IDLE = "idle"
GATHER, GOAL = "gather", "goal"
MAX_NAMES = 10_000  # that a robot keeps track of, whatever arrives


@dataclass(slots=True)
class RobotPose:
    """Where a robot is, and where it is heading."""

    robot: str
    x: float
    y: float
    yaw: float
    status: str
    place: Sequence[float]


@dataclass(slots=True)
class Whereabouts:
    """Where a robot last said it was."""

    robot: str
    token: int
    position: Sequence[float]
    doubt: float
    zone: Sequence[float]
    refused: Sequence[float]
    age: float


@dataclass(slots=True)
class MotionStatus:
    """Whether a robot drives, and what the others need to keep clear of it."""

    robot: str
    status: str
    reason: str
    token: int
    position: Sequence[float]
    doubt: float
    zone: Sequence[float]
    refused: Sequence[float]
    heard: Sequence[int]
    missing: Sequence[str]
    relayed: Sequence[Whereabouts]


@dataclass(slots=True, frozen=True)
class Stop:
    """The last emergency stop that one node heard from its sender."""

    node: str
    serial: int
    sent: int
    released: bool


@dataclass(slots=True)
class Memory:
    """What a robot must not forget when one of its nodes restarts."""

    stop_topic: str
    shared: bool
    complete: bool
    stops: Sequence[Stop]
    last: Whereabouts | None


@dataclass(slots=True, frozen=True)
class Order:
    """Where the operator has sent the swarm."""

    serial: int = 0
    sent: int = 0
    kind: str = ""
    point: Sequence[float] = ()
    heading: float = 0.0


@dataclass(slots=True, frozen=True)
class Orders:
    """What one moving robot has been told."""

    sequence: int = 0
    complete: bool = False
    order: Order = Order()
    reading: Sequence[float] = ()
    handed_over: bool = False
    offset: Sequence[float] = ()
    max_speed: float = 0.0
