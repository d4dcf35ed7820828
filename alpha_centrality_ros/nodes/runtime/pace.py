"""When a node ticks: by the monotonic clock, or by /clock under use_sim_time."""

from __future__ import annotations

import time

from rclpy.node import Node

from .intake import clock_reader

_CLOCK_PATIENCE = 10.0


class Pace:
    """A fixed rate that no jump of a clock can stall, as it would an rclpy timer."""

    def __init__(self, node: Node, rate: float, wall: bool = False) -> None:
        self.period = 1 / rate
        self.ticks = self.missed = 0
        self.resets = 0  # how often /clock has gone back
        self.simulated = not wall and bool(node.get_parameter("use_sim_time").value)
        self._read = clock_reader(node) if self.simulated else time.monotonic
        self._node = node
        self.now = self._read()
        self._due = self.now + self.period
        self.wake = self._began = time.monotonic()  # when to ask `due` next

    def due(self) -> bool:
        """Whether to tick now."""
        before, self.now = self.now, self._read()
        if self.now < before:
            self.resets += 1
            self._due = self.now
        due = self.now >= self._due
        if due:
            # Missed ticks are skipped: a burst of them would look like silent neighbours.
            missed = int((self.now - self._due) / self.period)
            self._due += (1 + missed) * self.period
            self.missed += missed if self.ticks else 0
            self.ticks += 1
        self.wake = self._next_look() if self.simulated else self._due
        return due

    def _next_look(self) -> float:
        wall = time.monotonic()
        if wall - self._began > _CLOCK_PATIENCE:
            self._began = float("inf")
            # A simulator that is there may be paused, or have just been reset.
            if not (self.now or self._node.count_publishers("/clock")):
                self._node.get_logger().warning("use_sim_time is set, but /clock has not started")
        return wall + min(self.period / 3, 0.05)
