"""Echo waves: how a group learns a swarm-wide fact from neighbour messages alone.

The group elects a leader, which numbers the waves. A wave floods outward with the verdict on the
wave before, and reports flow back along the tree. Each wave starts from nothing, so what a departed
robot contributed is forgotten. A robot that the tree cannot take back opens a higher term with
itself as leader, so no timeout depends on the size of the swarm.

A wave waits for no quiet link. It may then miss robots, and is void, but the next one can begin.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace

from ..counters import Renewal
from ..limits import MAX_VALUE
from ..links.link import Link
from ..messages import Report, Survey, Verdict
from .census import Census
from .tree import Tree

_SPENT = MAX_VALUE  # as its reach, marks a report that an earlier parent may have counted


class Waves:
    """One robot's place in the waves."""

    def __init__(self, name: str, boot: int, timeout: int) -> None:
        self._name = name
        self._boot = boot
        self._renewal, memory = Renewal(timeout), 2 * timeout
        self.tree = Tree(name)
        self.term = -1
        self.verdict: Verdict | None = None  # the newest, perhaps of an earlier term
        self.whole: Verdict | None = None  # the newest that seems to have missed no robot
        self.robots = 1  # in the group
        self._census, self._now = Census(memory), 0
        self._memory, self._deferred = memory, 0
        self._lagging = self._held_up = self._deferring = False
        self._lead()

    def _lead(self) -> None:
        self.term += 1
        self.leader, self.leading = self._boot, True
        self.tree.lead()
        self.void_wave = 0
        self._begin(1, None)

    def _begin(self, wave: int, verdict: Verdict | None) -> None:
        self.wave = wave
        self.report: Report | None = None
        self.patched = False  # this robot has changed its parent, or passed over a link
        if verdict:
            self._census.add(verdict.robots, self._now, sure=self.current)
            self.verdict, self.robots = verdict, self._census.size
            if verdict.robots == self.robots:
                self.whole = verdict

    @property
    def current(self) -> bool:
        """Whether `verdict` describes the group as it is now, as far as this robot knows."""
        return self.wave - 1 > self.void_wave

    @property
    def key(self) -> tuple[int, int, int]:
        """What tells this wave from every other. A later one has a larger key."""
        return self.term, self.leader, self.wave

    def outdate(self) -> None:
        """Declare that something changed, which outdates the present wave and all before it."""
        self.void_wave = max(self.void_wave, self.wave)

    def follow(self, links: Sequence[Link], now: int) -> bool:
        """Keep up with the neighbours, and say whether a new wave has begun here."""
        before = self.key
        if self._renewal.due(self.term, now):
            self.term = -1
            self._lead()
            self.outdate()
        newest = self.key
        source, self._now, self._deferring = None, now, False
        for link in links:
            survey = link.state.survey
            theirs = (survey.term, survey.leader, survey.wave)
            usable = (survey.verdict or survey.wave == 1) and survey.term < self._renewal.limit
            if theirs > newest and usable:
                # Word of another leader should come by a way that lasts, if there is one.
                if link.flaky and survey.leader != self.leader and self._deferred < self._memory:
                    self._deferring = True
                else:
                    newest, source = theirs, link
        self._deferred += self._deferring
        if source:
            self._join(source, links)
        elif not self.leading:
            parent = self.tree.parent
            self.tree.repair(links, self.leader, gain=2)
            if self.tree.parent != parent:
                self._patch()
                self.report = self.report and replace(self.report, reach=_SPENT)
        if self.tree.stranded:
            self._lead()
        self._compare(links)
        return self.key != before

    def _join(self, link: Link, links: Sequence[Link]) -> None:
        source, ours = link.state.survey, self.verdict
        same = source.leader == self.leader
        if same and self.leading and source.wave <= self.wave:
            self._keep_leader(source.term)
        elif not same and ours and _size(source) < ours.robots:
            self._keep_leader(source.term + 1)  # of two groups that meet, the larger keeps its tree
        elif source.leader == self._boot:  # only this robot may number its own waves
            self.term = source.term
            self._lead()
        else:
            if (source.term, source.leader) != (self.term, self.leader):
                self.void_wave = max(source.wave - 1, 0)  # this robot had no part in those waves
            self.void_wave = min(max(self.void_wave, source.void_wave), source.wave)
            self.term, self.leader, self.leading = source.term, source.leader, False
            if same:
                # Each move disturbs the sums, so a small gain must wait until the graph rests.
                resting = source.wave <= 2 or source.wave - 1 > self.void_wave
                self.tree.repair(links, self.leader, gain=1 if resting else 2)
                self.tree.begin_wave()
            else:
                self.tree.enter(links, self.leader, link)
                self._deferred = 0
            self._begin(source.wave, source.verdict)

    def _keep_leader(self, term: int) -> None:
        self.term = term
        self._begin(self.wave, None)
        self._patch()

    def _compare(self, links: Sequence[Link]) -> None:
        ours, self._lagging, self._held_up = self.key, False, False
        for link in links:
            survey = link.state.survey
            if (survey.term, survey.leader, survey.wave) != ours:
                self._lagging = True
                self._held_up |= not (link.quiet or (link.flaky and self._deferring))
                continue
            if survey.void_wave > self.void_wave:
                self.void_wave = min(survey.void_wave, self.wave)

    def _patch(self) -> None:
        self.patched = True
        self.outdate()

    def branches(self, links: Sequence[Link]) -> list[Report] | None:
        """The children's reports if this robot's own is now due, and otherwise None."""
        if self.report or self._held_up or not (self.leading or self.tree.parent):
            return None
        reports, partial = [], self._lagging
        for link in links:
            survey = link.state.survey
            if survey.parent != self._name:
                continue
            if survey.report and (survey.term, survey.leader, survey.wave) == self.key:
                reports += [survey.report] * (survey.report.reach != _SPENT)
            elif link.quiet:
                partial = True
            else:
                return None
        if partial:
            self._patch()
        return reports

    def conclude(self, verdict: Verdict) -> None:
        """As the leader, end the present wave and begin the next."""
        self.wave += 1
        self._begin(self.wave, verdict)
        self._lagging = self._held_up = True

    def message(self, h: float, sampled_c: float, sampled_h: float) -> Survey:
        """Carry the verdict or the report, never both, to keep the message small."""
        verdict = self.verdict if self._lagging and self.wave > 1 else None
        if self.report and not self._held_up:  # a quiet link must not keep the report back
            verdict = None
        return Survey(
            term=self.term,
            leader=self.leader,
            depth=self.tree.depth,
            parent=self.tree.parent,
            wave=self.wave,
            void_wave=self.void_wave,
            h=h,
            sampled_c=sampled_c,
            sampled_h=sampled_h,
            verdict=verdict,
            report=None if verdict else self.report,
        )


def _size(survey: Survey) -> float:
    """That of the sender's group. Without a verdict, it has just started or calls an election."""
    return survey.verdict.robots if survey.verdict else math.inf if survey.term else 1
