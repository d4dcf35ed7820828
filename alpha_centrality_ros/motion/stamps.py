"""How old a sensor's message is, although the sensor may have another clock."""

from __future__ import annotations

from .signals import Timing

_OTHER_CLOCK = 10.0  # seconds; a stamp that is further off is not late, but from another clock
_DRIFT, _CREEP = 0.25, 0.01  # how fast a small and a large delay are put down to the clocks


class Stamps:
    """Judges one topic, by the age of a stamp when it was sent and by any growth in delay since."""

    def __init__(self, timeout: float, checked: bool, other_clock: float = _OTHER_CLOCK) -> None:
        self._timeout, self._checked, self._other_clock = timeout, checked, other_clock
        self._stamp = self._sent = self._arrival = self._delay = 0.0
        self._advancing = False  # some drivers leave the stamp as it is
        self.foreign = False  # the last stamp was not from its sender's clock

    def age(self, timing: Timing, now: float) -> float | None:
        """The message's age in seconds, or None if it only repeats an earlier one."""
        stamp, sent = timing
        if not (self._checked and stamp):
            return 0.0
        if stamp == self._stamp and self._advancing:
            return None
        if self._stamp and stamp != self._stamp:
            self._advancing, passed = True, now - self._arrival
            forgiven = passed * (_DRIFT if self._delay < self._timeout / 2 else _CREEP)
            growth = passed - (stamp - self._stamp) - forgiven
            jumped = growth > _OTHER_CLOCK or sent < self._sent
            self._delay = 0.0 if jumped else min(max(self._delay + growth, 0.0), _OTHER_CLOCK)
        self._stamp, self._sent, self._arrival = stamp, sent, now
        self.foreign = abs(sent - stamp) >= self._other_clock
        return max(self._delay, 0.0 if self.foreign else sent - stamp)
