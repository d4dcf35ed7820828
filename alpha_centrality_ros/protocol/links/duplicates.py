"""Tells two robots under one name from one robot that has restarted."""

from __future__ import annotations

import math

DUPLICATE = "duplicate"
ADVICE = "as from a cloned SD card; give each its own name"
_MOST = 8


def duplicate_text(name: str) -> str:
    """What to tell the user."""
    return f"two robots use the name {name}, {ADVICE}"


class DuplicateWatch:
    """After a restart the old boot falls silent. Duplicates go on counting side by side."""

    def __init__(self, window: float) -> None:
        self._window = window
        self._boots: dict[int, tuple[int, float, float]] = {}  # sequence, first and last heard
        self._found = -math.inf

    def hear(self, boot: int, sequence: int, now: float) -> None:
        """Take a message that came under the name."""
        before, first, _ = self._boots.pop(boot, (-1, now, now))
        if sequence > before:
            for _, began, last in self._boots.values():
                if min(last, now) - max(began, first) > self._window:
                    self._found = max(self._found, last)
        self._boots[boot] = (max(sequence, before), first, now)
        if len(self._boots) > _MOST:
            del self._boots[next(iter(self._boots))]

    def found(self, now: float) -> bool:
        """Whether two robots use the name at present."""
        return now - self._found < self._window
