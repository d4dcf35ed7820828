"""The size of a group, from counts that a change of the tree may have spoiled."""

from __future__ import annotations

from collections import deque

_FEWEST = 3  # counts that are remembered, however long ago


class Census:
    """The largest recent count. A spoiled one misses robots, so a loss must last to be believed."""

    def __init__(self, memory: int) -> None:
        self._memory = memory
        self._taken = 0
        self._counts: deque[tuple[int, int, int]] = deque()  # falling, with tick and number

    def add(self, count: int, now: int, sure: bool = False) -> int:
        """Take a count, and return the size. A count that is `sure` overrules all before it."""
        counts, self._taken = self._counts, self._taken + 1
        while counts and (sure or counts[-1][0] <= count):
            counts.pop()
        counts.append((count, now, self._taken))
        while counts[0][1] < now - self._memory and counts[0][2] <= self._taken - _FEWEST:
            counts.popleft()
        return counts[0][0]
