"""The centrality node's guard for a base that keeps its last command when the motion node dies."""

from __future__ import annotations

PERIOD = 0.05  # seconds between two calls of `stops`
_SILENCE = 0.35  # so that the stop comes no later than that of a base with a timeout
_STOPPING = 1.0


class Watchdog:
    """Times are seconds on the motion node's clock. It starts as if that node had just spoken."""

    def __init__(self, now: float) -> None:
        self._heard, self._left = now, _STOPPING

    def hear(self, now: float) -> None:
        """The motion node lives."""
        self._heard, self._left = now, _STOPPING

    def silence(self, now: float) -> float:
        """For how long it has not spoken."""
        self._heard = min(self._heard, now)  # the clock may have been reset
        return now - self._heard

    def stops(self, emergency: bool, base_listens: bool, now: float) -> bool:
        """Whether to send a stop now. After a second of those, the base is left to others."""
        silent = self.silence(now) > _SILENCE
        self._left -= PERIOD * (silent and base_listens)
        return silent and (emergency or self._left > 0)
