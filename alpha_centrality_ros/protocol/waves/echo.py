"""Echo waves: how a group learns a swarm-wide fact from neighbour messages alone.

The leader numbers the waves. A wave floods outward with the verdict on the wave before, and reports
flow back along the tree. Each wave starts from nothing, so a departed robot is forgotten.

Invariant: a wave counts no robot twice, unless one restarts during it. It waits for no quiet link,
so it may miss some, and is then void. test/support/invariants.py checks each invariant here.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from enum import Enum, auto

from ..limits import MAX_VALUE
from ..links.link import Link
from ..messages import Report, Survey, Verdict
from .census import Census
from .election import Election


class Flood(Enum):
    """How far the wave has gone among the neighbours. Those that lack it need the verdict."""

    SPREADING = auto()  # the report must wait, as one that lacks it may yet become a child
    PARTIAL = auto()  # only links that nothing waits for lack it, so a report goes first
    COMPLETE = auto()


class Phase(Enum):
    """How far this robot's report has got. Invariant: within a wave, it only moves down."""

    COLLECTING = auto()
    PATCHED = auto()  # collecting, but it has changed its parent or passed over a link
    REPORTED = auto()  # Invariant: to the parent that it still has.
    WITHDRAWN = auto()  # it has changed its parent since, and the old one may have counted it


class Waves:
    """One robot's place in the waves."""

    def __init__(self, name: str, boot: int, timeout: int) -> None:
        self.election = Election(name, boot, timeout)
        self.wave = 1  # Invariant: it never falls within one term and leader.
        self.void_wave = 0  # Invariant: nor does this. At most `wave`, and equal once patched.
        self.phase, self._flood = Phase.COLLECTING, Flood.COMPLETE
        self.report: Report | None = None  # Invariant: set once in a wave, and never by a leader.
        self.verdict: Verdict | None = None  # the newest, perhaps of an earlier term
        self.whole: Verdict | None = None  # the newest that seems to have missed no robot
        self.robots = 1  # in the group. Invariant: no fewer than the verdict counts.
        self._census, self._now = Census(2 * timeout), 0

    @property
    def current(self) -> bool:
        """Whether `verdict` describes the group as it is now, as far as this robot knows."""
        return self.wave - 1 > self.void_wave

    @property
    def key(self) -> tuple[int, int, int]:
        """What tells this wave from every other. A later one has a larger key."""
        return self.election.term, self.election.leader, self.wave

    def outdate(self) -> None:
        """Declare that something changed, which outdates the present wave and all before it."""
        self.void_wave = self.wave

    def follow(self, links: Sequence[Link], now: int) -> bool:
        """Keep up with the neighbours, and say whether a new wave has begun here."""
        before, election, self._now = self.key, self.election, now
        if election.renewal.due(election.term, now):
            self._lead(0)
            self.outdate()
        if source := election.newest(links, self.wave):
            self._meet(source, links)
        elif not election.leading and election.repair(links):
            self._patch()
        if election.depth > election.max_depth:
            self._lead(election.term + 1)
        key, self._flood = self.key, Flood.COMPLETE
        for link in links:
            survey = link.state.survey
            if (survey.term, survey.leader, survey.wave) == key:
                if survey.void_wave > self.void_wave:
                    self.void_wave = min(survey.void_wave, self.wave)
            elif not (link.quiet or (link.flaky and election.deferring)):
                self._flood = Flood.SPREADING
            elif self._flood is Flood.COMPLETE:
                self._flood = Flood.PARTIAL
        return key != before

    def _meet(self, source: Link, links: Sequence[Link]) -> None:
        theirs, election = source.state.survey, self.election
        if election.overrule(theirs, self.wave, self.verdict.robots if self.verdict else 0):
            self._begin(self.wave, None)
            self._patch()
        elif theirs.leader == election.boot:  # only this robot may number its own waves
            self._lead(theirs.term + 1)
        else:
            if (theirs.term, theirs.leader) != (election.term, election.leader):
                self.void_wave = max(theirs.wave - 1, 0)  # this robot had no part in those waves
            self.void_wave = min(max(self.void_wave, theirs.void_wave), theirs.wave)
            self._begin(theirs.wave, theirs.verdict)
            election.join(source, links, resting=self.wave <= 2 or self.current)

    def _lead(self, term: int) -> None:
        self.election.call(term)
        self.void_wave = 0
        self._begin(1, None)

    def _begin(self, wave: int, verdict: Verdict | None) -> None:
        self.wave, self.phase, self.report = wave, Phase.COLLECTING, None
        if verdict:
            self.verdict = verdict
            self.robots = self._census.add(verdict.robots, self._now, sure=self.current)
            if verdict.robots == self.robots:
                self.whole = verdict

    def _patch(self) -> None:
        self.phase = Phase.WITHDRAWN if self.report else Phase.PATCHED
        self.outdate()

    def branches(self, links: Sequence[Link]) -> list[Report] | None:
        """The children's reports if this robot's own is now due, and otherwise None."""
        place = self.election
        if self.report or self._flood is Flood.SPREADING or not (place.parent or place.leading):
            return None
        reports, partial, key = [], self._flood is Flood.PARTIAL, self.key
        for link in links:
            survey = link.state.survey
            if survey.parent != place.name:
                continue
            if survey.report and (survey.term, survey.leader, survey.wave) == key:
                reports.append(survey.report)
            elif link.quiet:
                partial = True
            else:
                return None
        if partial:
            self._patch()
        return [report for report in reports if not _is_withdrawn(report)]

    def submit(self, report: Report) -> None:
        """As a follower, offer the branch's report to the parent until the next wave."""
        self.phase, self.report = Phase.REPORTED, report

    def conclude(self, verdict: Verdict) -> None:
        """As the leader, end the present wave and begin the next."""
        self._begin(self.wave + 1, verdict)
        self._flood = Flood.SPREADING

    def message(self, h: float, sampled_c: float, sampled_h: float) -> Survey:
        """Invariant: it carries the verdict or the report, never both, so that it stays small."""
        report, flood, place = self.report, self._flood, self.election
        wanted = flood is Flood.SPREADING if report else flood is not Flood.COMPLETE
        verdict = self.verdict if wanted and self.wave > 1 else None
        if verdict:
            report = None
        elif report and self.phase is Phase.WITHDRAWN:
            report = _withdrawn(report)
        tree = place.term, place.leader, place.depth, place.parent
        return Survey(*tree, self.wave, self.void_wave, h, sampled_c, sampled_h, verdict, report)


def _withdrawn(report: Report) -> Report:
    """A Report has no field for this, so released robots too say it with an impossible reach."""
    return replace(report, reach=MAX_VALUE)


def _is_withdrawn(report: Report) -> bool:
    return report.reach == MAX_VALUE
