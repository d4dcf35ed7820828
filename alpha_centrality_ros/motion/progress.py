"""Tells when a robot has got nowhere for too long, and whether short stops are the cause."""

from __future__ import annotations

from collections import defaultdict

from .settings import DIRECT, MotionSettings

_PATIENCE = 10.0  # seconds without progress, or as many drives of one clearance if that is longer
_PAUSE = 3.0  # the most seconds of it that one stop uses up


class Progress:
    """Call `stands` or `drives` at each tick. Times are in seconds."""

    def __init__(self, now: float) -> None:
        self._last: complex | None = None  # where it last made some
        self._idle: defaultdict[str, float] = defaultdict(float)  # since then, by reason to stop
        self._now = self._drove = now

    def stands(self, reason: str, now: float) -> None:
        """Short stops do not start the patience afresh."""
        self._idle[reason] += (now - self._now) * (now - self._drove < _PAUSE)
        self._now = now

    def drives(
        self, here: complex, place: complex | None, settings: MotionSettings, now: float
    ) -> bool:
        """Say whether the robot is stuck. `place` is None if it has arrived."""
        self._idle[""] += now - self._now
        before, self._now, self._drove = self._last, now, now
        if before is None or place is None:
            gained = settings.clearance
        elif settings.driver == DIRECT:
            gained = abs(place - before) - abs(place - here)
        else:  # another driver may know of a long way round
            gained = abs(here - before) / 3
        if gained > 0.15 * settings.clearance:
            self._last = None if place is None else here
            self._idle.clear()
        patience = _PATIENCE * max(1.0, settings.clearance / settings.max_speed)
        return sum(self._idle.values()) >= patience

    def stops(self) -> str:
        """The reason for which it keeps stopping, if it does."""
        reason = max(self._idle, key=lambda one: self._idle[one] * bool(one))
        return reason if self._idle[reason] > sum(self._idle.values()) / 4 else ""
