"""A robot's memory, which its two nodes keep for each other and tell the neighbours."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Mapping

from .messages import Memory, Whereabouts
from .repeater import Repeater
from .stops import Press, Stops

_LISTENING = 3.0  # seconds for a fresh robot to hear a stop that is being held
_RELAY_PERIOD, _AGREED_PERIOD = 0.5, 2.0  # the second while no listener is known to lack anything
_OWN = "/"  # the robot's other node, among the neighbours


class Replica:
    """One node's copy. Times are seconds on the wall clock, which runs while /clock stands."""

    def __init__(self, node: str, first_serial: int, topic: str, shared: bool, now: float) -> None:
        self.stops = Stops(node, first_serial)
        self.topic, self.shared = topic, shared
        self.complete = False  # no stop from before this node's start can be missing
        self.last: Whereabouts | None = None  # the motion node's word, which is only passed on
        self._began = now
        self._heard: dict[str, Memory] = {}  # the last of each
        self._repeater = Repeater()

    def hear(self, presses: Iterable[Press], other_node: Memory | None, now: float) -> None:
        """Take what has come on the stop topic, and from the robot's other node."""
        for stop, sent, latched in presses:
            self.stops.hear(stop, sent, now, latched)
        if other_node:
            self._heard[_OWN] = other_node
            self._merge(other_node, now)
            self.last = other_node.last or self.last

    def relay(
        self,
        neighbors: Mapping[str, Memory],
        linked: Collection[str],
        awaited: Collection[str],
        patience: float,
        now: float,
    ) -> Memory | None:
        """The centrality node's turn: take the neighbours' memories, and give its own if due."""
        self._heard.update(neighbors)
        for memory in neighbors.values():
            if self.shared and memory.shared:  # a stop on a robot's own topic is its alone
                self._merge(memory, now)
        # Where nobody remembers anything, start afresh once all have said so or time is up.
        waited = now - self._began
        asked = not self.shared or waited > patience or self._heard.keys() >= set(awaited)
        self.complete |= asked and waited > _LISTENING
        agreed = all(self._shares(name) for name in (_OWN, *linked))
        return self.due(_AGREED_PERIOD if agreed else _RELAY_PERIOD, now)

    def _shares(self, name: str) -> bool:
        last = self._heard.get(name)
        return bool(last and last.complete and set(last.stops) == set(self.stops.entries()))

    def _merge(self, memory: Memory, now: float) -> None:
        self.stops.merge(memory.stops, now)
        self.complete |= memory.complete

    def due(self, period: float, now: float) -> Memory | None:
        """The message, if it is time to send it."""
        due = self._repeater.due((self.complete, self.stops.entries()), period, now)
        return self.message() if due else None

    def message(self) -> Memory:
        """What to tell the others."""
        return Memory(self.topic, self.shared, self.complete, self.stops.entries(), self.last)
