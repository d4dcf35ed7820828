"""Whether the pose follows the commands.

Each command is a debt, which the pose pays off by moving that way. What is unpaid is how far the
robot may have gone unseen. Movement counts double, so a base that is late or slow still keeps up.
"""

from __future__ import annotations

import cmath
import math

from ..geometry import Pose, dot, wrap
from ..messages import BLOCKED
from ..settings import BASE_TIMEOUT, MotionSettings
from ..signals import Halt

_PLAY = 0.05  # metres or radians of jitter that do not count as movement
_MOVED, _TURNED = 0.07, 0.15  # what is clearly more than that
_RETRIES = 2
_STILL = Halt(
    BLOCKED,
    "its pose does not follow its commands: something is in the way, the base ignores them "
    "(cmd_vel_type, cmd_vel_topic), or the pose is frozen (pose_topic); it goes on once moved",
)
_ASTRAY = Halt(
    BLOCKED,
    "its pose moves, but not as commanded: its heading is wrong, it is late, or the base cannot "
    "keep up (max_speed, max_turn_rate, response_timeout); mend that, and call motion/resume",
)


class Response:
    """`halt` is set once a debt exceeds what full speed runs up in `response_timeout`."""

    def __init__(self, settings: MotionSettings, pose: Pose, uncertainty: float = 0.0) -> None:
        self._timeout = settings.response_timeout
        self._most = max(settings.max_speed * self._timeout, 2 * _MOVED)
        self._most_turn = max(settings.max_turn_rate * self._timeout, 2 * _TURNED)
        self._in_flight = settings.max_speed * BASE_TIMEOUT
        self._pose = pose
        self._strikes, self._credit, self._on_the_spot = 0, 0.0, False
        self._clear()
        self._owed = complex(max(uncertainty / 2, uncertainty - self._in_flight))

    def _clear(self) -> None:
        self.halt: Halt | None = None
        self._owed = 0j  # in the pose's own frame
        self._owed_turn = self._behind = 0.0
        self._yaw = self._pose.yaw
        self._anchor = self._pose  # where it was when each debt was last small
        self._woke = math.inf

    @property
    def uncertainty(self) -> float:
        """How far from its pose the robot may be. A pose that froze also hid some lag."""
        return abs(self._owed) + min(abs(self._owed), self._in_flight)

    @property
    def yaw_uncertainty(self) -> float:
        """How far from its pose's heading the robot's may be."""
        return abs(self._owed_turn)

    def command(self, speed: float, turn_rate: float, seconds: float) -> None:
        """Note what the base has been told to do."""
        self._on_the_spot = abs(speed) * self._timeout < self._most / 20
        self._owed += cmath.rect(speed * seconds, self._owed_turn)
        self._owed_turn += turn_rate * seconds

    def follow(self, pose: Pose, now: float) -> None:
        """Take a pose that is fresh and plausible."""
        self._pay(pose)
        moved = abs(pose.position - self._anchor.position) > _MOVED
        turned = abs(wrap(pose.yaw - self._anchor.yaw)) > _TURNED
        if self.halt is None:
            self._judge(moved, turned)
        elif self.halt is _STILL and (turned if self._failed_to_turn else moved):
            # It lives again. Wait, in case it is only showing the last commands late.
            self._woke = min(self._woke, now)
            if now - self._woke > 2 * self._timeout:
                self._clear()

    def _pay(self, pose: Pose) -> None:
        progress = dot(pose.position - self._pose.position, cmath.rect(1, pose.yaw))
        behind, owed = self._behind - progress, abs(self._owed)
        self._behind = min(max(behind, 0.0), _PLAY)
        gained = max(behind - _PLAY if self._owed.real < 0 else -behind, 0.0)
        swing = wrap(pose.yaw - self._yaw)
        swung = max(abs(swing) - _PLAY, 0.0)
        self._yaw += math.copysign(swung, swing)
        self._pose = pose
        # Turning on the spot shows that the pose lives, and driving along it that its yaw is true.
        left = max(owed - 2 * gained, 0.0) * math.exp(-2 * swung * self._on_the_spot)
        self._owed *= left / (owed or 1.0)
        unpaid = max(self.yaw_uncertainty - 2 * swung, 0.0) * math.exp(-3 * gained)
        self._owed_turn = math.copysign(unpaid, self._owed_turn)
        self._credit += gained

    def _judge(self, moved: bool, turned: bool) -> None:
        self._failed_to_turn = abs(self._owed) < self._most
        if not self._failed_to_turn or self.yaw_uncertainty >= self._most_turn:
            self._strikes = 1 + self._strikes * (self._credit < 5 * self._most)
            self._credit = 0.0
            still = not (turned if self._failed_to_turn else moved)
            self.halt = _STILL if still and self._strikes <= _RETRIES else _ASTRAY
            return
        pose, anchor = self._pose, self._anchor
        self._anchor = Pose(
            pose.position if abs(self._owed) < self._most / 4 else anchor.position,
            pose.yaw if self.yaw_uncertainty < self._most_turn / 4 else anchor.yaw,
        )
