"""Where the robot was before this node started. Its other node and the other robots may know."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace
from enum import Enum, auto

from ..messages import Whereabouts
from ..settings import MotionConfig
from .sightings import LONG_AGO, Sighting, is_sound

_PATIENCE = 15.0  # seconds for the last robots to answer, while a quorum is in reach


class Phase(Enum):
    """How far the asking has come. It only ever moves down this list."""

    ASKING = auto()  # a better answer is likely, so no pose may be judged by those so far
    ANSWERED = auto()  # a late answer still counts
    CLOSED = auto()  # the robot knows better than any answer


class Recall:
    """`sighting` holds the best answer, and later what the robot itself last said."""

    def __init__(self, config: MotionConfig) -> None:
        self.phase, self.sighting = Phase.ASKING, Sighting()
        self._silent, self._quorum, self._waited = set(config.others), config.quorum, 0.0
        self._from_own_node = False

    @property
    def place(self) -> Whereabouts | None:
        """Where it was, once that is as sure as it will get. None if nobody knows."""
        last = self.sighting.last
        return last if last and len(last.position) and self.phase != Phase.ASKING else None

    def report(self, now: float) -> Whereabouts | None:
        """What its other node should keep. An early answer would come back as that node's word."""
        return None if self.phase == Phase.ASKING else self.sighting.report(now)

    def hear_own_node(self, last: Whereabouts, now: float) -> None:
        """Its age is unknown, so any other robot's news of another start ranks above it."""
        self._from_own_node |= bool(len(last.position))
        self.hear(replace(last, age=LONG_AGO), now)

    def hear(self, report: Whereabouts, now: float) -> None:
        """Take what another robot knows of this one."""
        if self.phase != Phase.CLOSED and report.token and is_sound(report):  # not a guess
            self.sighting.learn(report, now)

    def answered(self, robots: Iterable[str]) -> None:
        """These have heard the question, and said all that they know."""
        self._silent.difference_update(robots)

    def review(self, seconds: float) -> None:
        """End the asking if enough have answered. Call this only while a quorum is in reach."""
        self._waited += seconds
        # Any answer may be stale while a whole quorum, which confirmed a later zone, is silent.
        sure = self.sighting.last and (self._from_own_node or len(self._silent) < self._quorum)
        if self.phase == Phase.ASKING and (sure or not self._silent or self._waited > _PATIENCE):
            self.phase = Phase.ANSWERED

    def conclude(self, last: Whereabouts | None, now: float) -> None:
        """Take no more answers."""
        self.phase = Phase.CLOSED
        if last:
            self.sighting.note(last, now)
