"""Whether the pose follows the commands.

Each command is a debt, which the pose pays off by moving that way. What is unpaid is where the
robot may have gone unseen. Any steady movement pays, so a base that is late or slow still keeps up.

A held base looks just like a frozen pose. So a robot whose debt is too large stands, and now and
then turns on the spot, which cannot hit anything. If the pose shows that, it lives.
"""

from __future__ import annotations

import cmath
import math
from enum import Enum, auto

from ..geometry import Pose, wrap
from ..messages import BLOCKED
from ..settings import BASE_TIMEOUT, MotionSettings
from ..signals import Command, Halt

_PLAY = 0.05  # metres or radians of jitter that do not count as movement
_MOVED, _TURNED = 0.07, 0.15  # what is clearly more than that
_NOISE, _YAW_NOISE = 0.017, 0.034  # the deviations up to which those suffice
_PROOF = 0.03  # metres or radians of movement that cut a debt to a third
_RETRIES = 3
_STRETCH = 0.3  # metres over which the direction of travel is judged
_STILL = Halt(
    BLOCKED,
    "its pose does not follow its commands: something holds it, the base ignores them (cmd_vel_type"
    ", cmd_vel_topic, min_speed), or the pose is frozen (pose_topic); it goes on once it moves",
)
_ASTRAY = Halt(
    BLOCKED,
    "its pose moves, but not as commanded: its heading is wrong, it is late, or the base cannot "
    "keep up (max_speed, max_turn_rate, response_timeout); mend that, and call motion/resume",
)


class Phase(Enum):
    """What the robot may do."""

    FOLLOWING = auto()  # drive
    PROBING = auto()  # turn on the spot now and then, as the pose has stood still
    CREEPING = auto()  # try a few centimetres: the pose turns, but has not moved ahead
    STUCK = auto()  # nothing until the pose moves, as all tries have failed
    WOKEN = auto()  # nothing yet: the pose moves again, but may only be showing old commands late
    ASTRAY = auto()  # nothing until an operator has looked


class Response:
    """It stops following once a debt exceeds what full speed runs up in `response_timeout`."""

    def __init__(self, settings: MotionSettings, pose: Pose, uncertainty: float = 0.0) -> None:
        self._timeout = settings.response_timeout
        self.retune(settings)
        self._most_turn = max(settings.max_turn_rate * self._timeout, 2 * _TURNED)
        self._probe_rate = min(settings.max_turn_rate, 1.0)
        self._swing = max(0.4 / self._probe_rate, 2 / settings.rate)  # seconds each way
        self._creep = min(self._full, max(settings.min_speed, 0.06))
        self._pose, self._gear, self._on_the_spot = pose, 1.0, False
        self._strikes = self._credit = 0.0
        self._rough = self._yaw_rough = 1.0  # how many times noisier than that the pose is
        self._turn, self._turning = 0.0, 0.0  # the way it is told to turn, and for how long
        self._clear(0.0)
        owed = max(uncertainty / 2, uncertainty - self._full * BASE_TIMEOUT)
        self._owed = cmath.rect(owed, pose.yaw)

    def retune(self, settings: MotionSettings) -> None:
        """Go by this max_speed."""
        self._full = settings.max_speed
        self._limit = self._most = max(self._full * self._timeout, 2 * _MOVED)

    def _clear(self, now: float) -> None:
        self._owed = self._travel = 0j  # in the world; and in the robot's frame, forward
        self._owed_turn = self._behind = self._contrary = self._asked = 0.0
        self._yaw, self._limit = self._pose.yaw, self._most
        self._enter(Phase.FOLLOWING, now)

    def _enter(self, phase: Phase, now: float) -> None:
        self.phase, self._since = phase, now
        self._anchor = self._pose  # where it stood then, or when each debt was last small
        self._probed = self._aside = self._rest = 0.0  # the probes' angles in all, and on balance

    @property
    def halt(self) -> Halt | None:
        """Why the robot must not drive, if so."""
        if self.phase in (Phase.FOLLOWING, Phase.CREEPING):
            return None
        return _ASTRAY if self.phase == Phase.ASTRAY else _STILL

    @property
    def top_speed(self) -> float:
        """The fastest that it may drive."""
        return self._creep if self.phase == Phase.CREEPING else self._full

    @property
    def unseen(self) -> complex:
        """How far beyond its pose the robot may be. A pose that froze also hid some lag."""
        owed = abs(self._owed)
        return self._owed * (1 + min(self._full * BASE_TIMEOUT / (owed or 1.0), 1.0))

    @property
    def uncertainty(self) -> float:
        """The length of that."""
        return abs(self.unseen)

    @property
    def yaw_uncertainty(self) -> float:
        """How far from its pose's heading the robot's may be."""
        return abs(self._owed_turn) + self._probed

    def probe(self, now: float) -> Command:
        """The turn that tests the pose at this moment: there and back, and then a rest."""
        if self.phase != Phase.PROBING or now < self._since:
            return Command()
        if now < self._since + self._swing:
            return Command(0.0, self._probe_rate)
        return Command(0.0, -self._probe_rate * (self._aside > 1e-9))

    def command(self, speed: float, turn_rate: float, seconds: float) -> None:
        """Note what the base has been told to do."""
        if self.phase == Phase.PROBING:
            self._probed += abs(turn_rate) * seconds
            self._aside += turn_rate * seconds
            return
        self._turning = self._turning + seconds if turn_rate * self._turn > 0 else 0.0
        self._turn = turn_rate
        self._on_the_spot = abs(speed) * self._timeout < self._most / 20
        self._gear = math.copysign(1, speed) if speed else self._gear
        self._owed += cmath.rect(speed * seconds, self._pose.yaw + self._owed_turn)
        self._owed_turn += turn_rate * seconds
        self._asked += abs(speed) * seconds

    def shift(self, pose: Pose, now: float) -> None:
        """Go on from a pose that has been corrected, or that someone else has driven to."""
        self._pose, self._strikes = pose, 0.0
        self._clear(now)

    def follow(self, pose: Pose, noise: float, yaw_noise: float, now: float) -> None:
        """Take a pose that is fresh and plausible, and the deviations of its noise."""
        self._rough, self._yaw_rough = max(noise / _NOISE, 1.0), max(yaw_noise / _YAW_NOISE, 1.0)
        before, self._pose = self._pose, pose
        moved = abs(pose.position - self._anchor.position) > _MOVED * self._rough
        turned = abs(wrap(pose.yaw - self._anchor.yaw)) > _TURNED * self._yaw_rough
        if self.halt is None:
            self._pay(before, pose, now)
            self._judge(moved, turned, now)
        elif self.phase == Phase.WOKEN and now - self._since > 2 * self._timeout:
            self._clear(now)
        elif self.phase in (Phase.PROBING, Phase.STUCK) and moved:
            self._strikes = 0.0 if self.phase == Phase.STUCK else self._strikes + 1.5
            self._enter(Phase.WOKEN, now)
        elif self.phase == Phase.PROBING:
            self._watch_probe(turned, now)

    def _watch_probe(self, turned: bool, now: float) -> None:
        if turned and now > self._since and self._probed:
            # A base that ignored a whole probe was held. One that turns at once may be against
            # something, or have only its position frozen, so its debt stands.
            held = self._probed > 2.2 * self._swing * self._probe_rate
            if held or abs(self._owed) < self._limit:
                self._strikes += 0.5 * (not held)
                self._clear(now)
            else:
                self._owed_turn, self._limit = 0.0, abs(self._owed) + _MOVED
                self._yaw, self._strikes = self._pose.yaw, self._strikes + 1
                self._enter(Phase.CREEPING, now)
        elif now > self._since + 2 * self._swing + 0.4:
            self._rest = min(1.5 * self._rest + 0.1, 4.0)
            self._since = now + self._rest

    def _pay(self, before: Pose, pose: Pose, now: float) -> None:
        step = (pose.position - before.position) * cmath.rect(1, -pose.yaw)
        behind, owed = self._behind - step.real, abs(self._owed)
        play = _PLAY * self._rough
        self._behind = min(max(behind, 0.0), play)
        gained = max(behind - play if self._gear < 0 else -behind, 0.0)
        swing = wrap(pose.yaw - self._yaw)
        swung = max(abs(swing) - _PLAY * self._yaw_rough, 0.0)
        self._yaw += math.copysign(swung, swing)
        # Turning on the spot shows that the pose lives, and driving along it that its yaw is true.
        alive = 2 * swung * (self._on_the_spot and self.phase == Phase.FOLLOWING)
        left = max(owed - 2 * gained, 0.0) * math.exp(-gained / _PROOF - alive)
        self._owed *= left / (owed or 1.0)
        unpaid = max(self.yaw_uncertainty - 2 * swung, 0.0) * math.exp(-3 * gained - swung)
        self._owed_turn = math.copysign(unpaid, self._owed_turn)
        contrary = swing * self._turn < 0 and self._turning > 0.7 * self._timeout
        self._contrary = (self._contrary + swung * contrary) * math.exp(-3 * gained)
        self._credit += gained
        self._travel += step * self._gear * (not self._on_the_spot)
        if self.phase == Phase.CREEPING and left < self._most / 2:
            self._strikes -= 1  # it was only held for a moment
            self._clear(now)

    def _judge(self, moved: bool, turned: bool, now: float) -> None:
        driving = abs(self._owed) >= self._limit
        if self._credit > 5 * self._most:
            self._strikes = self._credit = 0.0
        travel, sideways = self._travel, False
        if abs(travel) > _STRETCH:  # one that is longer than was asked for holds a correction
            sideways = travel.real < abs(travel) / 2 and self._asked > 0.8 * abs(travel)
            self._travel, self._asked = 0j, 0.0
        pose, anchor, creeping = self._pose, self._anchor, self.phase == Phase.CREEPING
        if self._contrary > 2 * _TURNED:  # it was knocked, or it still shows the turn before
            self._strikes, self._credit = self._strikes + 1.5, 0.0
            self._enter(Phase.WOKEN if self._strikes <= _RETRIES else Phase.ASTRAY, now)
        elif not (sideways or driving or self.yaw_uncertainty >= self._most_turn):
            self._anchor = Pose(
                pose.position if abs(self._owed) < self._most / 4 else anchor.position,
                pose.yaw if self.yaw_uncertainty < self._most_turn / 4 else anchor.yaw,
            )
        elif sideways or (moved if driving else turned and not creeping):
            self._enter(Phase.ASTRAY, now)
        elif self._strikes < _RETRIES:
            self._credit = 0.0
            self._enter(Phase.PROBING, now + 3 * self._strikes * creeping)
        else:  # a pose that keeps moving only after the robot has stopped is late
            self._enter(Phase.STUCK if creeping else Phase.ASTRAY, now)
