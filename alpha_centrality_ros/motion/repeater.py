"""When to send a message that holds lasting state over a lossy link."""

from __future__ import annotations

import math

_NEWS = 1.0  # seconds for which a change is repeated at every tick


class Repeater:
    """Times are in seconds."""

    def __init__(self) -> None:
        self._told: object = None
        self._changed = self._sent = -math.inf

    def due(self, content: object, period: float, now: float) -> bool:
        """Whether to send now. What has not changed lately is sent once a `period`."""
        if content != self._told:
            self._told, self._changed = content, now
        if now - self._changed >= _NEWS and now - self._sent <= period:
            return False
        self._sent = now
        return True
