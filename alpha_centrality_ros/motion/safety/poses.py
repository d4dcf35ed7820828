"""Whether a robot may believe its own pose."""

from __future__ import annotations

import cmath
import math
from collections import deque
from collections.abc import Callable
from enum import Enum, auto
from typing import NamedTuple

from ..geometry import Pose, wrap
from ..messages import BAD_POSE, NO_POSE
from ..settings import BASE_TIMEOUT, LAG, TF, MotionConfig, MotionSettings
from ..signals import Command, Halt, Reading
from .corrections import Corrections
from .placing import AT_ORIGIN, RESUME, Placing, has_left
from .recall import Phase, Recall
from .response import Response
from .screen import FREE_SPEED, Screen
from .smoothing import Smoother

_NOISE, _YAW_NOISE = 0.1, 0.5  # a step that any pose may make
_TRAIL = 1.0  # seconds of earlier poses with which a new one is compared
_QUIET = 0.5  # seconds of good poses that make up for a bad one, or confirm a correction


class Trust(Enum):
    """What the next pose must agree with."""

    STARTING = auto()  # the start, or where the robot was before. None has been believed yet
    RECALLING = auto()  # the same, but the last could not be judged, as `Recall` is still asking
    TRACKING = auto()  # the poses before it
    RESUMED = auto()  # nothing, as an operator has looked


class _Past(NamedTuple):
    time: float
    pose: Pose
    uncertainty: float


class PoseCheck:
    """`local` is the last pose that was believed, smoothed. Times are in seconds.

    It is relative to `frame`, which is the world except under TF. There it is the odom frame, so a
    localiser's corrections upset nothing that is judged in it. `taken` says whether another robot
    stands at a point. A `free` robot is driven by commands that this node does not know.
    """

    def __init__(
        self, config: MotionConfig, recall: Recall, source: str, taken: Callable[[complex], str]
    ) -> None:
        settings = self._settings = config.settings
        self._recall, self._source, self._taken = recall, source, taken
        self._placing = Placing(settings, config.start, settings.zero_odometry)
        self._trust, self._screen = Trust.STARTING, Screen(settings, settings.pose_timeout)
        self._corrections = Corrections(settings.max_correction, taken)
        self.frame = start = Pose(0j, 0.0)
        self.local: Pose | None = None
        self.pose: Pose | None = None  # the same in the world
        self.free, self.unplaced = False, config.start is None  # until it first moves
        self.response, self._smoother = Response(settings, start), Smoother(start)
        self.momentum = Command()  # what the base may still have
        self._time = self._refused_at = -math.inf
        self._refusal, self._refused_pose = Halt(NO_POSE, ""), start
        self._trail: deque[_Past] = deque()
        self._driven, self._turned = 0j, 0.0  # by the commands since `pose`
        self._correction: _Past | None = None  # a jump that may be one, once it has held

    def retune(self, settings: MotionSettings) -> None:
        """Allow for a higher max_speed. After a lower one, the old speed may still show."""
        if settings.max_speed > self._settings.max_speed:
            self._settings = settings
            self.response.retune(settings)

    @property
    def at_origin(self) -> bool:
        """Whether it stands as it started, so that it may begin afresh after a restart."""
        return self.pose is not None and (self.unplaced or self._placing.at_origin(self.pose))

    @property
    def noise(self) -> float:
        """The standard deviation of the position as it arrives."""
        return self._smoother.noise

    def at(self, time: float) -> Pose | None:
        """The `local` pose nearest to a recent time."""
        return (
            min(self._trail, key=lambda past: abs(past.time - time)).pose if self._trail else None
        )

    def is_moving(self) -> bool:
        """Whether the pose has clearly moved within the last second."""
        if not self._trail:
            return False
        way, turn = self._trail[-1].pose.seen_from(self._trail[0].pose)
        return abs(way) > 0.06 + 2 * self.noise or abs(turn) > 0.25

    @property
    def speed(self) -> float:
        """How fast the pose has moved in the last second. It is negative in reverse."""
        if not self.is_moving():
            return 0.0
        first, last = self._trail[0], self._trail[-1]
        way = last.pose.seen_from(first.pose).position
        return math.copysign(abs(way), way.real) / max(last.time - first.time, LAG)

    def resume(self) -> None:
        """Believe the next pose wherever it is, and forget all debts."""
        self._trust = Trust.RESUMED
        self._screen = Screen(self._settings, self._settings.pose_timeout)

    def command(self, command: Command, seconds: float, own: bool) -> None:
        """Note what the base has been told to do, by this node or by someone else."""
        kept, (speed, turn_rate) = math.exp(-seconds / LAG), command
        pairs = zip(command, self.momentum, strict=True)
        self.momentum = Command(*(max(new, old * kept, key=abs) for new, old in pairs))
        self._driven += cmath.rect(speed * seconds, self.local.yaw if self.local else 0.0)
        self._turned += abs(turn_rate) * seconds
        if own:  # if this node has stalled, the base has probably stopped
            self.response.command(speed, turn_rate, min(seconds, BASE_TIMEOUT))

    def hear(self, reading: Reading, now: float) -> None:
        """Take a pose, in the frame that the settings name."""
        if (age := self._screen.age(reading, now)) is None:
            return
        first = self._trust in (Trust.STARTING, Trust.RECALLING)
        local = self._placing.in_world(reading.pose, first)
        pose = reading.frame.then(local) if reading.frame else local
        if first:
            # Odometry that was reset on the way looks like the start too.
            sure = not self._placing.relative and self._placing.at_start(pose)
            waits = self._recall.phase == Phase.ASKING and not sure
            self._trust = Trust.RECALLING if waits else Trust.STARTING
        if refusal := self._screen.refusal(reading, age) or self._refuse(reading, local, pose, now):
            self._refusal, self._refused_at, self._refused_pose = refusal, now, pose
        elif self._trust != Trust.RECALLING:
            self.frame = reading.frame or Pose(0j, 0.0)
            self._believe(local, pose, age, now)

    def _believe(self, local: Pose, pose: Pose, age: float, now: float) -> None:
        if self._trust != Trust.TRACKING:
            # A restart does not make a frozen pose good.
            was = self._recall.place if self._trust == Trust.STARTING else None
            unmoved = was and abs(pose.position - complex(*was.position)) < AT_ORIGIN
            self.response = Response(self._settings, local, was.doubt if was and unmoved else 0.0)
            self.unplaced = self.unplaced and not has_left(self._recall.place)
            self._recall.conclude(None, now)
            self._start_trail(local)
        seconds = min(max(now - age - self._time, 0.0), _TRAIL)
        self.local = self._smoother.follow(local, seconds, self.momentum)
        self.pose = self.frame.then(self.local)
        self.response.follow(self.local, self.noise, self._smoother.yaw_noise, now)
        self._time, self._trust, self._correction = now - age, Trust.TRACKING, None
        self._trail.append(_Past(self._time, self.local, self.response.uncertainty))
        while self._trail[0].time < self._time - _TRAIL:
            self._trail.popleft()
        self._driven, self._turned = 0j, 0.0
        self.unplaced = self.unplaced and not self.is_moving()

    def _start_trail(self, pose: Pose) -> None:
        self._smoother.shift(pose)
        self._trail.clear()

    def refused(self, now: float) -> Pose | None:
        """A pose that may be right, though refused. Sent early, it would pass for an answer."""
        halt, asking = self.halt(now), self._recall.phase == Phase.ASKING
        return self._refused_pose if halt and halt.status == BAD_POSE and not asking else None

    def halt(self, now: float, trouble: str = "") -> Halt | None:
        """Why the robot must not believe its pose, if so. `trouble` says why none is coming."""
        stale = now - self._time > self._settings.pose_timeout
        if now - self._refused_at < (2 * self._settings.pose_timeout if stale else _QUIET):
            return self._refusal
        if stale and (trouble or self._trust != Trust.RECALLING):
            keys = "tf_topic" if self._settings.pose_type == TF else "pose_topic, pose_type"
            cause = f": {trouble}" if trouble else f" ({keys})"
            return Halt(NO_POSE, f"no fresh {self._source}{cause}")
        return None

    def _refuse(self, reading: Reading, local: Pose, pose: Pose, now: float) -> Halt | None:
        problem, frame = "", reading.frame
        if self._trust == Trust.STARTING:
            problem = self._placing.problem(pose, reading.frame_id, self._recall.place, self.free)
        elif self._trust == Trust.TRACKING:
            problem = self._jump(local, not (frame or self._placing.relative), now)
            if frame and not problem:
                problem = self._corrections.problem(self.frame, frame, local, self.unplaced, now)
        return Halt(BAD_POSE, problem) if problem else None

    def _jump(self, pose: Pose, in_world: bool, now: float) -> str:
        assert self.local is not None
        settings, seconds = self._settings, min(now - self._time, self._settings.pose_timeout)
        speed = max(settings.max_speed, abs(self.momentum.speed), FREE_SPEED * self.free)
        slack = _NOISE + 2 * self.noise + self.response.uncertainty
        reach = slack + speed * seconds + abs(self._driven)
        swing = _YAW_NOISE + settings.max_turn_rate * seconds + self._turned
        step, turn = pose.position - self.local.position, abs(wrap(pose.yaw - self.local.yaw))
        # A filter spreads a jump over many small steps.
        slid = any(
            abs(pose.position - old.position)
            > reach + more + 1.2 * speed * (self._time - time + 0.2)
            for time, old, more in self._trail
        )
        turned = turn > swing + self.response.yaw_uncertainty
        if abs(step) <= reach and not (slid or turned):
            return ""
        if in_world and not turned and self._is_correction(pose, step, now):
            self._start_trail(pose)
            self.response.shift(pose, now)
            self._refused_at = -math.inf
            return ""
        return (
            f"its pose has jumped by {abs(step):.2f} m and {math.degrees(turn):.0f} degrees: "
            "odometry was reset, tracking took another body, two nodes publish it, or a localiser "
            f"corrected it (max_correction); {RESUME}"
        )

    def _is_correction(self, pose: Pose, step: complex, now: float) -> bool:
        """A small jump of a world pose is one once it has held, unless it is onto another robot."""
        held, coast = self._correction, self._settings.max_speed * BASE_TIMEOUT
        if not held or abs(pose.position - held.pose.position) > _NOISE + 2 * self.noise + coast:
            small = abs(step - self._driven) <= self._settings.max_correction
            self._correction = _Past(now, pose, 0.0) if small else None
            return False
        return now - held.time >= _QUIET and not self._taken(pose.position)
