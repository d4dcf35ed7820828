"""When an announcement reaches a robot, which can be asked at any later time and in any order."""

from __future__ import annotations

import hashlib
import struct
from bisect import bisect_right
from collections.abc import Sequence, Set

from ..protocol.messages import Announcement
from .conditions import Conditions

_DRAWS = struct.Struct("<4I")


class Fates:
    """Chance comes from a hash, so that no robot's luck depends on who else was asked about.

    The seed enters by the sender's boot.
    """

    def __init__(self) -> None:
        self.longest = 0  # the most that any announcement so far can be late
        self._changes, self._conditions = [0], [Conditions()]
        self._cuts: set[tuple[str, str]] = set()
        self._toggles: dict[tuple[str, str], list[int]] = {}  # cut, mended, cut again...

    def note(self, now: int, conditions: Conditions, cuts: Set[tuple[str, str]]) -> None:
        """Take the faults that hold from this round on."""
        if conditions != self._conditions[-1]:
            self._changes.append(now)
            self._conditions.append(conditions)
            self.longest = max(self.longest, conditions.delay)
        for pair in (changed := self._cuts.symmetric_difference(cuts)):
            self._toggles.setdefault(pair, []).append(now)
        self._cuts ^= changed

    def arrivals(self, message: Announcement, sent: int, receiver: str) -> Sequence[int]:
        """The round in which each copy arrives. `sent` is the earliest."""
        if (
            self._toggles
            and bisect_right(self._toggles.get((message.robot, receiver), ()), sent) % 2
        ):
            return ()
        conditions = self._conditions[bisect_right(self._changes, sent) - 1]
        if not any(conditions):
            return (sent,)
        key = f"{message.boot} {sent} {receiver}".encode()
        draws = _DRAWS.unpack(hashlib.blake2s(key, digest_size=_DRAWS.size).digest())
        return [sent + late for late in conditions.delays((n / 2**32 for n in draws).__next__)]
