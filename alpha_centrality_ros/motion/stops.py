"""The emergency stops that a node knows of, merged from all that it hears with no common clock.

Each node notes the last stop that it heard from the sender. A release marks the stops that are
known where it is heard, and no others, so however late it travels it cannot undo a later one.
"""

from __future__ import annotations

import math
from collections import deque
from collections.abc import Iterable
from dataclasses import replace
from typing import NamedTuple

from .messages import MAX_NAMES, Stop

HOLD = 1.5  # seconds that a stop lasts at least, so that one repeated at 1 Hz beats any release
_REORDERING = 10.0  # seconds within which a release may have been overtaken by a later stop
_AGES = 10**17  # nanoseconds, or three years: stamps so far apart say nothing of their order
_SERIALS = 2**64


class Press(NamedTuple):
    """A message on the stop topic, with its DDS timestamp. A `latched` one may be of any age."""

    stop: bool
    sent: int
    latched: bool = False


class Stops:
    """Times are seconds on a monotonic clock. `first_serial` should exceed earlier starts'."""

    def __init__(self, node: str, first_serial: int) -> None:
        self._node, self._first_serial = node, first_serial
        self._stops: dict[str, Stop] = {}
        self._learned: dict[str, float] = {}
        self._newest = -math.inf  # when the last stop became known
        self._seen: deque[int] = deque(maxlen=64)

    def entries(self) -> list[Stop]:
        """What to tell other nodes."""
        return list(self._stops.values())

    def holds(self, now: float) -> bool:
        """Whether the robot must stand."""
        return now - self._newest < HOLD or not all(one.released for one in self._stops.values())

    def hear(self, stop: bool, sent: int, now: float, latched: bool = False) -> None:
        """Take a message from the stop topic."""
        if not stop:
            for node, one in self._stops.items():
                recent = latched or now - self._learned[node] < _REORDERING
                unrelated = one.sent - sent > _AGES and sent and not latched
                in_order = (sent >= one.sent and (sent or not latched)) or unrelated
                if in_order or not recent:
                    self._stops[node] = replace(one, released=True)
        elif not sent or not (sent in self._seen or any(o.sent == sent for o in self.entries())):
            own = self._stops.get(self._node)
            serial = own.serial + 1 if own else self._first_serial
            self._note(Stop(self._node, serial % _SERIALS, sent, released=False), now)
            self._seen.append(sent)

    def merge(self, stops: Iterable[Stop], now: float) -> None:
        """Take another node's entries."""
        released = set()
        for theirs in stops:
            ours = self._stops.get(theirs.node)
            if theirs.released and theirs.sent:
                released.add(theirs.sent)
            if ours is None:
                if len(self._stops) >= MAX_NAMES and not theirs.released:
                    self._make_room()
                if len(self._stops) < MAX_NAMES:
                    self._note(theirs, now)
            elif (ours.serial, ours.sent) == (theirs.serial, theirs.sent):
                self._stops[ours.node] = theirs if theirs.released else ours
            elif _is_later(theirs, ours):
                # An entry from before a restart must not replace a stop that this node has heard.
                insist = ours.node == self._node and not ours.released
                above = replace(ours, serial=(theirs.serial + 1) % _SERIALS)
                self._note(above if insist else theirs, now)
        for one in self.entries():  # several nodes may have noted the same message
            if one.sent in released and not one.released:
                self._stops[one.node] = replace(one, released=True)

    def _make_room(self) -> None:
        """A stop is worth more than the memory of another node's release."""
        for one in self.entries():
            if one.released and one.node != self._node:
                del self._stops[one.node], self._learned[one.node]

    def _note(self, stop: Stop, now: float) -> None:
        self._stops[stop.node], self._learned[stop.node] = stop, now
        if not stop.released:
            self._newest = now


def _is_later(one: Stop, other: Stop) -> bool:
    """Serials wrap round, so that no value is too high to be outranked."""
    ahead = (one.serial - other.serial) % _SERIALS
    if ahead in (0, _SERIALS // 2):
        return (one.serial, one.sent) > (other.serial, other.sent)
    return ahead < _SERIALS // 2
