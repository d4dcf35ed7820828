"""Keeps a counter that only ever rises from being stuck at its top by one wrong value.

No swarm counts as far as HIGH. A robot that finds itself there stays long enough to pass it on, and
then starts again from the bottom. For a while it ignores high values, which its neighbours, a
little behind, still send.
"""

from __future__ import annotations

HIGH = 2**61
_STAY, _IGNORE = 2, 20  # timeouts


class Renewal:
    """Watches one counter. Times are the robot's ticks."""

    def __init__(self, timeout: int) -> None:
        self._timeout = timeout
        self._since: int | None = None
        self._wary_until = -1
        self.limit = 2**64  # a neighbour's value counts only below this

    def due(self, value: int, now: int) -> bool:
        """Whether the counter must start again now. Call this at each tick."""
        if value < HIGH:
            self._since = None
        elif self._since is None:
            self._since = now
        due = self._since is not None and now - self._since > _STAY * self._timeout
        if due:
            self._since, self._wary_until = None, now + _IGNORE * self._timeout
        self.limit = HIGH // 2 if now <= self._wary_until else 2**64
        return due
