"""What reaches the motors: pulses in place of a speed too slow for them, and silence at rest."""

from __future__ import annotations

import math

from ..settings import MotionSettings
from ..signals import Command

_STOPPING = 1.0  # seconds of zeros, so that a base which keeps its last command surely gets one
_PULSE = 0.1  # seconds
_LEAK = 1.4  # seconds; so a pulse goes no further than the gap that allowed the slow speed
_OVERRIDE = 2.0  # seconds for which someone else keeps the base after their last move


class Motors:
    """Times are in seconds."""

    def __init__(self, settings: MotionSettings) -> None:
        self.retune(settings)
        self._period = 1 / settings.rate
        self._due, self._pulsing = 0.0, False  # metres that have been asked for, and not sent
        self._zeros = 0.0  # for how long a base has been told to stand
        self._again = 0.0  # for how long to tell it so once more
        self.foreign = Command()  # someone else's
        self._driven_until = self._taken_until = self._read_at = -math.inf

    def retune(self, settings: MotionSettings) -> None:
        """Go by this max_speed."""
        self._least = min(settings.min_speed, settings.max_speed / 2)

    def leave(self) -> bool:
        """Someone else has the base for good. Say whether it is still to be told to stand."""
        self._again, self._zeros = 0.0, self._zeros + self._period
        return not self.resting

    @property
    def resting(self) -> bool:
        """Whether the base has surely stopped doing what this node asked."""
        return self._zeros >= _STOPPING

    def overridden(self, now: float) -> bool:
        """Whether someone else has the base."""
        return now < self._taken_until

    def hear(self, foreign: Command | None, moving: bool, reading: bool, now: float) -> None:
        """Take someone else's newest command, whether the pose moves, and whether one has come."""
        pushed = moving and self._zeros >= 2 * _STOPPING
        if foreign and any(foreign) and math.isfinite(sum(foreign)):
            # Our last command may have reached the base after theirs.
            self._again = self._period * (not self._zeros)
            self.foreign, self._zeros = foreign, 2 * _STOPPING
            self._driven_until = self._taken_until = now + _OVERRIDE
        elif now >= self._driven_until:
            # A base may have kept their last command, or missed our zeros with its link down.
            back = reading and now - self._read_at > _STOPPING
            if any(self.foreign) or back or (pushed and not self.overridden(now)):
                self._again = _STOPPING
            self.foreign = Command()
        self._taken_until = now + _OVERRIDE if pushed else self._taken_until
        self._read_at = now if reading else self._read_at

    def pulsed(self, command: Command) -> Command:
        """A command that the motors follow, and that covers the same distance on average."""
        speed, least = command.speed, self._least
        if not 0 < abs(speed) < least:
            self._due, self._pulsing = self._due * (abs(speed) < least), False
            self._due *= math.exp(-self._period / _LEAK)
            return command
        self._due = self._due * math.exp(-self._period / _LEAK) + speed * self._period
        self._pulsing = self._due / speed > (0 if self._pulsing else least * _PULSE / abs(speed))
        speed = math.copysign(least, speed) * self._pulsing
        self._due -= speed * self._period
        return command._replace(speed=speed)

    def speaks(self, command: Command, heard: bool) -> bool:
        """Whether to publish this command. Zeros count only while a base has `heard` them."""
        speaks = any(command) or not self.resting or self._again > 0
        self._again -= self._period
        self._zeros = 0.0 if any(command) else self._zeros + self._period * (heard or self.resting)
        return speaks
