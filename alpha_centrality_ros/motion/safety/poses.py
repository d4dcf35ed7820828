"""Whether a robot may believe its own pose."""

from __future__ import annotations

import cmath
import math
from collections import deque
from collections.abc import Callable
from enum import Enum, auto
from typing import NamedTuple

from ..geometry import Pose, wrap
from ..messages import BAD_POSE, LATE_POSE, NO_POSE
from ..settings import BASE_TIMEOUT, LAG, MotionConfig
from ..signals import Command, Halt, Reading
from ..stamps import Stamps
from .placing import AT_ORIGIN, RESUME, Placing
from .recall import Phase, Recall
from .response import Response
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
    """`pose` is the last one that was believed, in the world and smoothed. Times are in seconds.

    `taken` says whether another robot stands at a point.
    """

    def __init__(
        self, config: MotionConfig, recall: Recall, source: str, taken: Callable[[complex], bool]
    ) -> None:
        settings = self._settings = config.settings
        self._recall, self._source, self._taken = recall, source, taken
        self._placing, self._trust = Placing(config), Trust.STARTING
        self._stamps = self._new_stamps()
        self.pose: Pose | None = None
        self.response, self._smoother = Response(settings, config.start), Smoother(config.start)
        self.momentum = Command()  # what the base may still have
        self._time = self._refused_at = -math.inf
        self._refusal, self._refused_pose = Halt(NO_POSE, ""), config.start
        self._trail: deque[_Past] = deque()
        self._driven, self._turned = 0j, 0.0  # by the commands since `pose`
        self._correction: _Past | None = None  # a jump that may be one, once it has held

    def _new_stamps(self) -> Stamps:
        settings = self._settings
        relayed = {"other_clock": 0.0} if settings.relayed_stamps else {}
        return Stamps(settings.pose_timeout, settings.check_stamps, **relayed)

    @property
    def at_origin(self) -> bool:
        """Whether a reset of the wheel odometry would do no harm now."""
        return self.pose is not None and self._placing.at_origin(self.pose)

    @property
    def noise(self) -> float:
        """The standard deviation of the position as it arrives."""
        return self._smoother.noise

    def at(self, time: float) -> Pose | None:
        """The believed pose nearest to a recent time."""
        return (
            min(self._trail, key=lambda past: abs(past.time - time)).pose if self._trail else None
        )

    def is_moving(self) -> bool:
        """Whether the pose has clearly moved within the last second."""
        if not self._trail:
            return False
        way, turn = self._trail[-1].pose.seen_from(self._trail[0].pose)
        return abs(way) > 0.06 + 2 * self.noise or abs(turn) > 0.25

    def resume(self) -> None:
        """Believe the next pose wherever it is, and forget all debts."""
        self._trust, self._stamps = Trust.RESUMED, self._new_stamps()

    def command(self, command: Command, seconds: float, own: bool) -> None:
        """Note what the base has been told to do, by this node or by someone else."""
        kept, (speed, turn_rate) = math.exp(-seconds / LAG), command
        pairs = zip(command, self.momentum, strict=True)
        self.momentum = Command(*(max(new, old * kept, key=abs) for new, old in pairs))
        self._driven += cmath.rect(speed * seconds, self.pose.yaw if self.pose else 0.0)
        self._turned += abs(turn_rate) * seconds
        if own:  # if this node has stalled, the base has probably stopped
            self.response.command(speed, turn_rate, min(seconds, BASE_TIMEOUT))

    def hear(self, reading: Reading, now: float) -> None:
        """Take a pose, in the frame that the settings name."""
        age = self._stamps.age(reading.timing, now)
        if age is None or not cmath.isfinite(reading.pose.position + reading.pose.yaw):
            return
        first = self._trust in (Trust.STARTING, Trust.RECALLING)
        pose = self._placing.in_world(reading.pose, first)
        if first:
            # Odometry that was reset on the way looks like the start too.
            sure = not self._placing.relative and self._placing.at_start(pose)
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
            unmoved = was and abs(pose.position - complex(*was.position)) < AT_ORIGIN
            self.response = Response(self._settings, pose, was.doubt if was and unmoved else 0.0)
            self._recall.conclude(None, now)
            self._start_trail(pose)
        seconds = min(max(now - age - self._time, 0.0), _TRAIL)
        self.pose = self._smoother.follow(pose, seconds, self.momentum)
        self.response.follow(self.pose, self.noise, self._smoother.yaw_noise, now)
        self._time, self._trust, self._correction = now - age, Trust.TRACKING, None
        self._trail.append(_Past(self._time, self.pose, self.response.uncertainty))
        while self._trail[0].time < self._time - _TRAIL:
            self._trail.popleft()
        self._driven, self._turned = 0j, 0.0

    def _start_trail(self, pose: Pose) -> None:
        self._smoother.shift(pose)
        self._trail.clear()

    def refused(self, now: float) -> Pose | None:
        """A pose that may be right, though refused. Sent early, it would pass for an answer."""
        halt, asking = self.halt(now), self._recall.phase == Phase.ASKING
        return self._refused_pose if halt and halt.status == BAD_POSE and not asking else None

    def halt(self, now: float) -> Halt | None:
        """Why the robot must not believe its pose, if so."""
        stale = now - self._time > self._settings.pose_timeout
        if now - self._refused_at < (2 * self._settings.pose_timeout if stale else _QUIET):
            return self._refusal
        if stale and self._trust != Trust.RECALLING:
            return Halt(NO_POSE, f"no fresh {self._source} (pose_topic, pose_type)")
        return None

    def _refuse(self, reading: Reading, pose: Pose, age: float, now: float) -> Halt | None:
        if age > self._settings.pose_timeout:
            if self._stamps.foreign and not self._settings.relayed_stamps:
                advice = "its stamps run slower than this clock. In a simulator, set use_sim_time"
            else:
                advice = f"its pose is {age:.1f} s late, by its stamp. Mend the delay, raise "
                advice += "pose_timeout with margin, or set relayed_stamps if another clock made it"
            return Halt(LATE_POSE, f"{advice}; if the stamps are wrong, set check_stamps to false")
        if reading.tilt > self._settings.max_tilt:
            return Halt(
                BAD_POSE,
                f"its pose is tilted by {math.degrees(reading.tilt):.0f} degrees: the robot has "
                "tipped, or the pose's z axis is not up. On slopes, raise max_tilt",
            )
        problem = ""
        if self._trust == Trust.TRACKING:
            problem = self._jump(pose, now)
        elif self._trust == Trust.STARTING:
            problem = self._placing.problem(pose, self._recall.place)
        return Halt(BAD_POSE, problem) if problem else None

    def _jump(self, pose: Pose, now: float) -> str:
        assert self.pose is not None
        settings, seconds = self._settings, min(now - self._time, self._settings.pose_timeout)
        speed = max(settings.max_speed, abs(self.momentum.speed))
        slack = _NOISE + 2 * self.noise + self.response.uncertainty
        reach = slack + speed * seconds + abs(self._driven)
        swing = _YAW_NOISE + settings.max_turn_rate * seconds + self._turned
        step, turn = pose.position - self.pose.position, abs(wrap(pose.yaw - self.pose.yaw))
        # A filter spreads a jump over many small steps.
        slid = any(
            abs(pose.position - old.position)
            > reach + more + 1.2 * speed * (self._time - time + 0.2)
            for time, old, more in self._trail
        )
        turned = turn > swing + self.response.yaw_uncertainty
        if abs(step) <= reach and not (slid or turned):
            return ""
        if not turned and self._is_correction(pose, step, now):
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
            self._correction = (
                _Past(now, pose, 0.0) if small and not self._placing.relative else None
            )
            return False
        return now - held.time >= _QUIET and not self._taken(pose.position)
