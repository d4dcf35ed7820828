"""The tree along which reports and sums travel, and its local repair.

A robot's depth is its parent's plus one, and it keeps its parent while that serves. One that has no
way to the leader counts its depth up, so its children look for another way, and then offer it
theirs. If the count goes on, there is no such way nearby, and only an election can help.
"""

from __future__ import annotations

from collections.abc import Sequence

from ..limits import MAX_ROBOTS
from ..links.link import Link

_DETOUR = 5  # links by which the way to the leader may grow within one wave
_FLAKY = 1000  # added to the depth of a robot that keeps restarting, so that it becomes a leaf


class Tree:
    """One robot's place. `parent` is empty for the leader, and for a robot that has lost its."""

    def __init__(self, name: str) -> None:
        self._name = name
        self.parent = ""
        self.depth = self._least = 0

    @property
    def stranded(self) -> bool:
        """Whether the repair has failed."""
        return self.depth > self._least + _DETOUR or self.depth >= MAX_ROBOTS

    def lead(self) -> None:
        """Become the root."""
        self.parent, self.depth, self._least = "", 0, 0

    def enter(self, links: Sequence[Link], leader: int, source: Link) -> None:
        """Find a place under a new leader, of which `source` has brought word."""
        self.depth = _depth_below(source)
        self.repair(links, leader, gain=1)
        self._least = self.depth

    def begin_wave(self) -> None:
        """The leader has just proved to be alive, so the repair may start afresh."""
        self._least = self.depth

    def repair(self, links: Sequence[Link], leader: int, gain: int) -> None:
        """Follow the parent, or take one that is at least `gain` links nearer to the leader."""
        best, choice, depth = float("inf"), "", self.depth + 1
        for link in links:
            survey = link.state.survey
            if survey.parent != self._name and not link.quiet:
                offer = _depth_below(link)
                cost = offer - (gain - 0.5) * (link.name == self.parent)
                if cost < best and survey.leader == leader:
                    best, choice, depth = cost, link.name, offer
        self.parent, self.depth = choice, depth
        self._least = min(self._least, depth)


def _depth_below(link: Link) -> int:
    return min(link.state.survey.depth + 1 + _FLAKY * link.flaky, MAX_ROBOTS)
