"""What goes into one tick of a robot's pilot, and what comes out."""

from __future__ import annotations

from collections.abc import Container, Mapping, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..protocol.messages import Estimate
from .geometry import Pose
from .messages import Memory, MotionStatus, Orders, RobotPose
from .stops import Press


class Timing(NamedTuple):
    """A message's stamp, and when it was sent by the same machine's clock. 0 stands for unknown."""

    stamp: float = 0.0
    sent: float = 0.0


class Reading(NamedTuple):
    """A pose as it arrives. `tilt` is the angle between its z axis and the vertical."""

    pose: Pose
    tilt: float = 0.0
    timing: Timing = Timing()
    frame_id: str = ""
    frame: Pose | None = None  # from TF: the odom frame in the world. The pose is relative to it


class Scan(NamedTuple):
    """A LaserScan's geometry."""

    ranges: NDArray[np.float64]
    first_angle: float
    step: float
    nearest: float
    farthest: float
    timing: Timing = Timing()
    mount: Pose | None = None  # from TF


class Command(NamedTuple):
    """A speed, which is negative in reverse, and a turn rate."""

    speed: float = 0.0
    turn_rate: float = 0.0


class Halt(NamedTuple):
    """A status, and the likely cause with what would mend it."""

    status: str
    reason: str


class Nav2News(NamedTuple):
    """How Nav2's action server stands. Goals go by their ids."""

    ready: bool = False
    running: Sequence[bytes] = ()  # anyone's
    ended: Mapping[bytes, str] = {}  # ours, each with how it failed, or nothing if it succeeded


class Nav2Requests(NamedTuple):
    """A goal to send, with its id, and the goals to cancel."""

    goal: tuple[bytes, Pose] | None = None
    cancel: Sequence[bytes] = ()


class Inputs(NamedTuple):
    """All that has arrived since the last tick."""

    presses: Sequence[Press] = ()
    memory: Memory | None = None  # from the robot's centrality node, as are the next two
    orders: Orders | None = None
    estimate: Estimate | None = None
    poses: Sequence[Reading] = ()
    scans: Sequence[Scan] = ()
    statuses: Sequence[MotionStatus] = ()  # from the other robots, as are the next
    robot_poses: Sequence[RobotPose] = ()
    speakers: Container[str] = ()  # that DDS lists as publishers of statuses, heard or not
    heartbeat: bool = False
    resume: bool = False  # an operator vouches for the next pose
    pose_trouble: str = ""  # why no pose can be coming
    base_trouble: str = ""  # why no base can be hearing the commands
    foreign: Command | None = None  # what someone else has sent the base, past the gate
    command: Command | None = None  # another driver's, in place of the steering's
    nav2: Nav2News = Nav2News()


class Outputs(NamedTuple):
    """The command for the base, and the messages, where each is due."""

    command: Command | None
    memory: Memory | None
    nav2: Nav2Requests
    status: MotionStatus | None = None
    pose: RobotPose | None = None
    orders: Orders | None = None
    place: Pose | None = None  # for other drivers. Just after a stop, it is where the robot stands
