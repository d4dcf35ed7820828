"""Who leads a group, and each robot's way to it: the tree along which reports and sums travel.

The highest (term, leader) wins. A robot keeps its parent while that serves. One with no way to the
leader counts its depth up, so its children look for another way, and then offer it theirs. Only if
the count goes on does it open a higher term, so no timeout depends on the size of the swarm.
"""

from __future__ import annotations

import math
from collections.abc import Sequence

from ..counters import Renewal
from ..limits import MAX_ROBOTS
from ..links.link import Link
from ..messages import Survey

_DETOUR = 5  # links by which the way to the leader may grow within one wave
_FLAKY_COST = 1000  # in links, so that a robot that keeps restarting becomes a leaf


class Election:
    """One robot's leader, and its place in that leader's tree."""

    def __init__(self, name: str, boot: int, timeout: int) -> None:
        self.name, self.boot, self.renewal = name, boot, Renewal(timeout)
        self.deferring = False  # word of another leader has come, but by a flaky link
        self._deferred, self._patience = 0, 2 * timeout
        self.call(0)

    def call(self, term: int) -> None:
        """Open a term with this robot as its leader."""
        self.term = term  # Invariant: (term, leader) never falls, except at a renewal.
        self.leader = self.boot  # Invariant: this robot's boot exactly when its depth is 0.
        self.parent = ""  # Invariant: once repaired, none or a live neighbour of the same leader.
        self.depth = 0  # Invariant: once repaired, more than the parent's.
        self.max_depth = 0  # beyond which the repair has failed. Invariant: no tick ends beyond it.

    @property
    def leading(self) -> bool:
        """Whether this robot is the leader."""
        return self.leader == self.boot

    def newest(self, links: Sequence[Link], wave: int) -> Link | None:
        """The link with the latest wave that can be joined, if that is later than this robot's."""
        newest, source, self.deferring = (self.term, self.leader, wave), None, False
        for link in links:
            survey = link.state.survey
            key = (survey.term, survey.leader, survey.wave)
            if key > newest and (survey.verdict or key[2] == 1) and key[0] < self.renewal.limit:
                # Word of another leader should come by a way that lasts, if there is one.
                if link.flaky and survey.leader != self.leader and self._deferred < self._patience:
                    self.deferring = True
                else:
                    newest, source = key, link
        self._deferred += self.deferring
        return source

    def overrule(self, theirs: Survey, wave: int, robots: int) -> bool:
        """Keep the leader and its `wave` under a higher term, if a group of `robots` may."""
        # A robot with no verdict has just started (term 0), or calls an election that must win.
        size = theirs.verdict.robots if theirs.verdict else math.inf if theirs.term else 1
        if theirs.leader != self.leader and size < robots:
            self.term = theirs.term + 1  # of two groups that meet, the larger keeps its tree
        elif theirs.leader == self.leader == self.boot and theirs.wave <= wave:
            self.term = theirs.term  # a follower has done that for this robot
        else:
            return False
        return True

    def join(self, source: Link, links: Sequence[Link], resting: bool) -> None:
        """Follow the leader that `source` proves to be alive, and start the repair afresh."""
        theirs = source.state.survey
        if theirs.leader != self.leader:
            self.depth, self._deferred, resting = _depth_below(source), 0, True
        self.term, self.leader = theirs.term, theirs.leader
        self.max_depth = MAX_ROBOTS - 1  # so that every depth fits in a message
        self.repair(links, resting)

    def repair(self, links: Sequence[Link], resting: bool = False) -> bool:
        """Keep the parent or take a nearer one, and say whether it has changed."""
        # Each move disturbs the sums, so a gain of one link must wait until the graph rests.
        best, before, loyalty = math.inf, self.parent, 0.5 if resting else 1.5
        self.parent, self.depth = "", self.depth + 1
        for link in links:
            survey = link.state.survey
            if survey.leader == self.leader and survey.parent != self.name and not link.quiet:
                depth = _depth_below(link)
                if (cost := depth - loyalty if link.name == before else depth) < best:
                    best, self.parent, self.depth = cost, link.name, depth
        self.max_depth = min(self.max_depth, self.depth + _DETOUR)
        return self.parent != before


def _depth_below(link: Link) -> int:
    """A depth is the cost of a way. Robots only compare depths, so nothing decodes the extra."""
    return link.state.survey.depth + 1 + (_FLAKY_COST if link.flaky else 0)
