"""A robot's memory, which its two nodes keep for each other and share with the neighbours."""

from __future__ import annotations

from collections.abc import Collection

from ..messages import Memory, Whereabouts
from .stops import Stops

_LISTENING = 3.0  # seconds for a fresh robot to hear a stop that is being held


class Keeper:
    """One node's copy. Times are seconds on a monotonic clock."""

    def __init__(self, node: str, first_serial: int, topic: str, shared: bool, now: float) -> None:
        self.stops = Stops(node, first_serial)
        self.topic, self.shared = topic, shared
        self.complete = False
        self._last: Whereabouts | None = None
        self._began = now
        self._heard: set[str] = set()

    def hear_other_node(self, memory: Memory, now: float) -> None:
        """Take the memory of the robot's other node."""
        self.stops.merge(memory.stops, now)
        self.complete |= memory.complete
        if memory.last:
            self._last = memory.last

    def hear_neighbor(self, robot: str, memory: Memory, now: float) -> None:
        """Take a neighbour's memory. A stop on a robot's own topic is that robot's alone."""
        self._heard.add(robot)
        if self.shared and memory.shared:
            self.stops.merge(memory.stops, now)
            self.complete |= memory.complete

    def review(self, neighbors: Collection[str], patience: float, now: float) -> None:
        """Where nobody remembers anything, start afresh once all have said so or time is up."""
        waited = now - self._began
        asked = not self.shared or waited > patience or self._heard.issuperset(neighbors)
        self.complete |= asked and waited > _LISTENING

    def message(self, whereabouts: Whereabouts | None = None) -> Memory:
        """What to tell the others. Only the motion node has `whereabouts` of its own."""
        return Memory(
            stop_topic=self.topic,
            shared=self.shared,
            complete=self.complete,
            stops=self.stops.entries(),
            last=whereabouts or self._last,
        )
