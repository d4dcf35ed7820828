"""Whether a robot may believe its own pose."""

from __future__ import annotations

import cmath
import math
from collections import deque
from enum import Enum, auto

from ..geometry import Pose, wrap
from ..messages import BAD_POSE, LATE_POSE, NO_POSE
from ..settings import BASE_TIMEOUT, MotionConfig
from ..signals import Halt, Reading
from ..stamps import Stamps
from .recall import Phase, Recall
from .response import Response

_NOISE, _YAW_NOISE = 0.1, 0.5  # a step that any pose may make
_START_YAW = math.pi / 4
_AT_ORIGIN = 0.05
_UNMOVED = 0.02  # metres of zone and uncertainty: less than any robot has that left its start
_TRAIL_STEP = 0.2  # seconds between the earlier poses with which a new one is compared
_QUIET = 0.5  # seconds of good poses that make up for a bad one
_RESUME = "if it is right, call motion/resume"


class Trust(Enum):
    """What the next pose must agree with."""

    STARTING = auto()  # the start, or where the robot was before. None has been believed yet
    RECALLING = auto()  # the same, but the last could not be judged, as `Recall` is still asking
    TRACKING = auto()  # the poses before it
    RESUMED = auto()  # nothing, as an operator has looked


class PoseCheck:
    """`pose` is the last one that was believed, in the world. Times are in seconds."""

    def __init__(self, config: MotionConfig, recall: Recall, source: str) -> None:
        self._start, self._settings = config.start, config.settings
        self._recall, self._source = recall, source
        self._stamps = Stamps(config.settings.pose_timeout, config.settings.check_stamps)
        self._trust = Trust.STARTING
        self._was_zero = False  # odometry has been at its origin since this node started
        self.pose: Pose | None = None
        self.response = Response(config.settings, config.start)
        self._time = self._refused_at = -math.inf
        self._refusal, self._refused_pose = Halt(NO_POSE, ""), config.start
        # Earlier poses, each with its time and uncertainty.
        self._trail: deque[tuple[Pose, float, float]] = deque(maxlen=5)
        self._driven = self._turned = 0.0  # by the commands since `pose`

    @property
    def at_origin(self) -> bool:
        """Whether a reset of the wheel odometry would do no harm now."""
        relative = self._settings.pose_frame == "start"
        return bool(relative and self.pose and _zeroed(self.pose.seen_from(self._start)))

    def resume(self) -> None:
        """Believe the next pose wherever it is, and forget all debts."""
        self._trust = Trust.RESUMED
        self._stamps = Stamps(self._settings.pose_timeout, self._settings.check_stamps)

    def command(self, speed: float, turn_rate: float, seconds: float) -> None:
        """Note what the base has been told to do."""
        self._driven += abs(speed) * seconds
        self._turned += abs(turn_rate) * seconds
        # If this node has stalled, the base has probably stopped.
        self.response.command(speed, turn_rate, min(seconds, BASE_TIMEOUT))

    def hear(self, reading: Reading, now: float) -> None:
        """Take a pose, in the frame that the settings name."""
        age = self._stamps.age(reading.timing, now)
        if age is None or not cmath.isfinite(reading.pose.position + reading.pose.yaw):
            return
        relative = self._settings.pose_frame == "start"
        pose = self._start.then(reading.pose) if relative else reading.pose
        if self._trust in (Trust.STARTING, Trust.RECALLING):
            # Odometry that was reset on the way looks like the start too.
            self._was_zero |= relative and _zeroed(reading.pose)
            sure = not relative and self._at_start(reading.pose, pose)
            waits = self._recall.phase == Phase.ASKING and not sure
            self._trust = Trust.RECALLING if waits else Trust.STARTING
        if refusal := self._refuse(reading, pose, age, now):
            self._refusal, self._refused_at, self._refused_pose = refusal, now, pose
        elif self._trust != Trust.RECALLING:
            self._believe(pose, age, now)

    def _believe(self, pose: Pose, age: float, now: float) -> None:
        if self._trust != Trust.TRACKING:
            # A restart does not make a frozen pose good.
            was = self._recall.place if self._trust == Trust.STARTING else None
            unmoved = was and abs(pose.position - complex(*was.position)) < _AT_ORIGIN
            self.response = Response(self._settings, pose, was.doubt if was and unmoved else 0.0)
            self._trail.clear()
            self._recall.conclude(None, now)
        self.response.follow(pose, now)
        self.pose, self._time, self._trust = pose, now - age, Trust.TRACKING
        if not self._trail or self._time - self._trail[-1][1] > _TRAIL_STEP:
            self._trail.append((pose, self._time, self.response.uncertainty))
        self._driven = self._turned = 0.0

    def refused(self, now: float) -> Pose | None:
        """A pose that may be right, though refused. Sent early, it would pass for an answer."""
        halt, asking = self.halt(now), self._recall.phase == Phase.ASKING
        return self._refused_pose if halt and halt.status == BAD_POSE and not asking else None

    def halt(self, now: float) -> Halt | None:
        """Why the robot must not drive by its pose, if so."""
        stale = now - self._time > self._settings.pose_timeout
        if now - self._refused_at < (2 * self._settings.pose_timeout if stale else _QUIET):
            return self._refusal
        if stale and self._trust != Trust.RECALLING:
            return Halt(NO_POSE, f"no fresh {self._source} (pose_topic, pose_type)")
        return self.response.halt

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
        problem = ""
        if self._trust == Trust.TRACKING:
            problem = self._jump(pose, now)
        elif self._trust == Trust.STARTING:
            problem = self._misplacement(reading.pose, pose)
        return Halt(BAD_POSE, problem) if problem else None

    def _jump(self, pose: Pose, now: float) -> str:
        assert self.pose is not None
        settings, seconds = self._settings, min(now - self._time, self._settings.pose_timeout)
        reach = _NOISE + settings.max_speed * seconds + self._driven + self.response.uncertainty
        swing = _YAW_NOISE + settings.max_turn_rate * seconds + self._turned
        step, turn = abs(pose.position - self.pose.position), abs(wrap(pose.yaw - self.pose.yaw))
        # A filter spreads a jump over many small steps.
        slid = any(
            abs(pose.position - old.position)
            > reach + uncertainty + 1.2 * settings.max_speed * (self._time - time + _TRAIL_STEP)
            for old, time, uncertainty in self._trail
        )
        if step <= reach and not slid and turn <= swing + self.response.yaw_uncertainty:
            return ""
        return (
            f"its pose has jumped by {step:.2f} m and {math.degrees(turn):.0f} degrees: odometry "
            f"was reset, tracking took another body, or two nodes publish it; {_RESUME}"
        )

    def _like_odometry(self, raw: Pose) -> bool:
        """Whether a pose that should be in the world is at the origin, unlike the start."""
        start = self._start
        differs = abs(raw.position - start.position) > _NOISE
        differs |= abs(wrap(start.yaw)) > _START_YAW / 2
        return _zeroed(raw) and differs and self._settings.pose_frame == "world"

    def _at_start(self, raw: Pose, pose: Pose) -> bool:
        start, settings = self._start, self._settings
        # A yaw of 0 may only mean that the swarm file gives none.
        given = settings.pose_frame == "start" or start.yaw != 0
        askew = given and abs(wrap(pose.yaw - start.yaw)) > _START_YAW
        near = abs(pose.position - start.position) <= settings.start_tolerance
        return near and not askew and not self._like_odometry(raw)

    def _misplacement(self, raw: Pose, pose: Pose) -> str:
        """What is wrong with a first pose, which must be at the start or where the robot was."""
        relative, was = self._settings.pose_frame == "start", self._recall.place
        if self._at_start(raw, pose) and not (relative and was):
            return ""
        if was:
            off = abs(pose.position - complex(*was.zone[:2])) - was.zone[2] - was.doubt
            # Even near its start, it may have turned.
            if self._was_zero and was.zone[2] + was.doubt > _UNMOVED:
                return f"its odometry looks as if it was reset after it left its start; {_RESUME}"
            if off > self._settings.start_tolerance:
                return (
                    f"its pose is {off:.2f} m from where it was before this node started: odometry "
                    f"was reset, or the robot was carried; {_RESUME}"
                )
            return ""
        away, turn = pose.seen_from(self._start)
        found = f"its first pose is {abs(away):.2f} m"
        found += f" and {math.degrees(abs(turn)):.0f} degrees from its start"
        if self._like_odometry(raw):
            return f"{found}, at the origin. For wheel odometry, set pose_frame to start"
        cause = "Reset the odometry" if relative else "Put the robot there"
        return f"{found}. {cause}, or mend start, pose_frame or start_tolerance; {_RESUME}"


def _zeroed(pose: Pose) -> bool:
    return abs(pose.position) < _AT_ORIGIN and abs(pose.yaw) < 2 * _AT_ORIGIN
