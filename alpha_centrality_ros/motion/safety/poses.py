"""Whether a robot may believe its own pose."""

from __future__ import annotations

import cmath
import math
from collections import deque
from typing import NamedTuple

from ..geometry import Pose, wrap
from ..messages import BAD_POSE, LATE_POSE, NO_POSE, Whereabouts
from ..settings import BASE_TIMEOUT, MotionConfig
from .halt import Halt
from .response import Response
from .stamps import Stamps, Timing

_NOISE, _YAW_NOISE = 0.1, 0.5  # a step that any pose may make
_START_YAW = math.pi / 4
_AT_ORIGIN = 0.05
_TRAIL_STEP = 0.2  # seconds between the earlier poses with which a new one is compared
_QUIET = 0.5  # seconds of good poses that make up for a bad one
_RESUME = "if it is right, call motion/resume"


class Reading(NamedTuple):
    """A pose as it arrives. `tilt` is the angle between its z axis and the vertical."""

    pose: Pose
    tilt: float = 0.0
    timing: Timing = Timing()


class PoseCheck:
    """`pose` is the last one that was believed, in the world. Times are in seconds."""

    def __init__(self, config: MotionConfig, source: str) -> None:
        self._start, self._settings, self._source = config.start, config.settings, source
        self._stamps = Stamps(config.settings.pose_timeout, config.settings.check_stamps)
        self.pose: Pose | None = None
        self.response: Response | None = None
        self._undecided = False  # a first pose has come, and needs `recall` to be judged
        self.recalled = self._trusting = False
        self.memory: Whereabouts | None = None
        self._time = self._refused_at = -math.inf
        self._refusal = Halt(NO_POSE, "")
        self._refused_pose = config.start
        self._trail: deque[tuple[Pose, float, float]] = deque(maxlen=5)  # with time and doubt
        self._driven = self._turned = 0.0  # by the commands since `pose`

    def recall(self, memory: Whereabouts | None) -> None:
        """Say where the robot was before this node started, or None if nobody knows."""
        self.recalled, self.memory = True, memory if memory and len(memory.position) else None

    def trust(self) -> None:
        """Believe the next pose wherever it is, and forget all debts. An operator has looked."""
        self._trusting = True
        self._stamps = Stamps(self._settings.pose_timeout, self._settings.check_stamps)

    def command(self, speed: float, turn_rate: float, seconds: float) -> None:
        """Note what the base has been told to do."""
        self._driven += speed * seconds
        self._turned += abs(turn_rate) * seconds
        if self.response:  # if this node has stalled, the base has probably stopped
            self.response.command(speed, turn_rate, min(seconds, BASE_TIMEOUT))

    def hear(self, reading: Reading, now: float) -> None:
        """Take a pose, in the frame that the settings name."""
        age = self._stamps.age(reading.timing, now)
        if age is None or not cmath.isfinite(reading.pose.position + reading.pose.yaw):
            return
        relative = self._settings.pose_frame == "start"
        pose = self._start.then(reading.pose) if relative else reading.pose
        self._undecided = False
        if refusal := self._refuse(reading, pose, age, now):
            self._refusal, self._refused_at, self._refused_pose = refusal, now, pose
        elif not self._undecided:
            if self._trusting or self.response is None:
                self.response = Response(self._settings, pose, self._inherited_doubt(pose))
                self._trail.clear()
            self.response.follow(pose, now)
            self.pose, self._time, self._trusting = pose, now - age, False
            if not self._trail or self._time - self._trail[-1][1] > _TRAIL_STEP:
                self._trail.append((pose, self._time, self.response.doubt))
            self._driven = self._turned = 0.0

    def refused(self, now: float) -> Pose | None:
        """A pose that is not believed, but may be right. It is held back until `recall`."""
        halt = self.halt(now)
        return self._refused_pose if self.recalled and halt and halt.status == BAD_POSE else None

    def halt(self, now: float) -> Halt | None:
        """Why the robot must not drive by its pose, if so."""
        stale = now - self._time > self._settings.pose_timeout
        if now - self._refused_at < (2 * self._settings.pose_timeout if stale else _QUIET):
            return self._refusal
        if stale and not self._undecided:
            return Halt(NO_POSE, f"no fresh {self._source} (pose_topic, pose_type)")
        return self.response.halt if self.response else None

    def _refuse(self, reading: Reading, pose: Pose, age: float, now: float) -> Halt | None:
        settings = self._settings
        if age > settings.pose_timeout:
            return Halt(
                LATE_POSE,
                f"its pose is {age:.1f} s late, by its stamp. Mend the delay, raise pose_timeout "
                "with margin, or set check_stamps to false if the stamps are wrong",
            )
        if reading.tilt > settings.max_tilt:
            return Halt(
                BAD_POSE,
                f"its pose is tilted by {math.degrees(reading.tilt):.0f} degrees: the robot has "
                "tipped, or the pose's z axis is not up. On slopes, raise max_tilt",
            )
        if self._trusting:
            return None
        problem = self._jump(pose, now) if self.pose else self._misplacement(reading.pose, pose)
        return Halt(BAD_POSE, problem) if problem else None

    def _jump(self, pose: Pose, now: float) -> str:
        assert self.pose is not None
        assert self.response is not None
        settings, seconds = self._settings, min(now - self._time, self._settings.pose_timeout)
        reach = _NOISE + settings.max_speed * seconds + self._driven + self.response.doubt
        swing = _YAW_NOISE + settings.max_turn_rate * seconds + self._turned
        step, turn = abs(pose.position - self.pose.position), abs(wrap(pose.yaw - self.pose.yaw))
        # A filter spreads a jump over many small steps.
        slid = any(
            abs(pose.position - old.position)
            > reach + doubt + 1.2 * settings.max_speed * (self._time - time + _TRAIL_STEP)
            for old, time, doubt in self._trail
        )
        if step <= reach and not slid and turn <= swing + self.response.heading_doubt:
            return ""
        return (
            f"its pose has jumped by {step:.2f} m and {math.degrees(turn):.0f} degrees: odometry "
            f"was reset, tracking took another body, or two nodes publish it; {_RESUME}"
        )

    def _misplacement(self, raw: Pose, pose: Pose) -> str:
        """What is wrong with a first pose, which must be at the start or where the robot was."""
        start, tolerance = self._start, self._settings.start_tolerance
        relative, away = self._settings.pose_frame == "start", abs(pose.position - start.position)
        zeroed = abs(raw.position) < _AT_ORIGIN and abs(raw.yaw) < 2 * _AT_ORIGIN
        # A yaw of 0 may only mean that the swarm file gives none.
        askew = abs(wrap(pose.yaw - start.yaw)) > _START_YAW and (relative or start.yaw != 0)
        turned = abs(wrap(start.yaw)) > _START_YAW / 2
        like_odometry = zeroed and not relative and (away > _NOISE or turned)
        at_start = away <= tolerance and not askew and not like_odometry
        if at_start and not relative:
            return ""
        if not self.recalled:  # odometry that was reset on the way looks like the start too
            self._undecided = True
            return ""
        if memory := self.memory:
            x, y, radius = memory.zone
            off = abs(pose.position - complex(x, y)) - radius - memory.doubt
            if off <= tolerance:
                return ""
            return (
                f"its pose is {off:.2f} m from where it was before this node started: odometry "
                f"was reset, or the robot was carried; {_RESUME}"
            )
        if at_start:
            return ""
        found = f"its first pose is {away:.2f} m"
        found += f" and {math.degrees(abs(wrap(pose.yaw - start.yaw))):.0f} degrees from its start"
        if like_odometry:
            return f"{found}, at the origin. For wheel odometry, set pose_frame to start"
        cause = "Reset the odometry" if relative else "Put the robot there"
        return f"{found}. {cause}, or mend start, pose_frame or start_tolerance; {_RESUME}"

    def _inherited_doubt(self, pose: Pose) -> float:
        """A restart does not make a frozen pose good."""
        memory = None if self._trusting else self.memory
        unmoved = memory and abs(pose.position - complex(*memory.position)) < _AT_ORIGIN
        return memory.doubt if memory and unmoved else 0.0
