"""When a robot sends its status. Every other robot gets a copy, so one at rest says less.

No guarantee depends on this: the others allow for a status's age, and a zone binds until a later
one is confirmed. Only how soon the robots get on does.
"""

from __future__ import annotations

import math

from .settings import MotionSettings

_NEWS = 1.0  # seconds at the full rate after a change
_LOSSY = 10.0  # the same after a late confirmation, as the next loss is then likely to follow


class Cadence:
    """Times are in seconds."""

    def __init__(self, settings: MotionSettings) -> None:
        self._rest = settings.rest_period - 0.6 / settings.rate  # to the nearest tick
        self._status, self._sent, self._lively_until = "", -math.inf, -math.inf

    def due(self, status: str, busy: bool, late: bool, beat: bool, now: float) -> bool:
        """Whether to send at this tick. `beat` marks the ticks of the full rate."""
        if late or busy or status != self._status:
            self._status = status
            self._lively_until = max(self._lively_until, now + (_LOSSY if late else _NEWS))
        due = beat if now < self._lively_until else now - self._sent >= self._rest
        if due:
            self._sent = now
        return due
