"""Echo waves: how a group learns a swarm-wide fact from neighbour messages alone.

The group elects a leader, which numbers the waves. A wave floods outward with the verdict on the
wave before, and reports flow back along a shortest-path tree. Each wave starts from nothing, so
what a departed robot contributed is forgotten. A robot that loses its way to the leader opens a
higher term with itself as leader, so no timeout depends on the size of the swarm.
"""

from __future__ import annotations

from collections.abc import Collection, Sequence

from ..links.link import Link
from ..messages import Report, Survey, Verdict


class Waves:
    """One robot's place in the waves."""

    def __init__(self, name: str, boot: int) -> None:
        self._name = name
        self._boot = boot
        self.term = -1
        self.verdict: Verdict | None = None  # the newest, perhaps of an earlier term
        self._lagging = False
        self._lead()

    def _lead(self) -> None:
        self.term += 1
        self.leader = self._boot
        self.depth = 0
        self.parent = ""
        self.wave = 1
        self.void_wave = 0
        self.report: Report | None = None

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

    def follow(self, links: Sequence[Link], restarted: Collection[str]) -> bool:
        """Keep up with the neighbours, and say whether a new wave has begun here."""
        ours = newest = self.key
        source, orphan, self._lagging = None, bool(self.parent), False
        for link in links:
            survey = link.state.survey
            theirs = (survey.term, survey.leader, survey.wave)
            if theirs == ours:
                if survey.void_wave > self.void_wave:
                    self.void_wave = min(survey.void_wave, self.wave)
            else:
                self._lagging = True
                if theirs > newest and (survey.verdict or survey.wave == 1):
                    newest, source = theirs, survey
            if link.name == self.parent and link.name not in restarted:
                orphan = not (theirs[:2], self.depth) > (ours[:2], survey.depth)
        if orphan and newest[0] <= self.term:
            self._lead()
        elif source:
            self._join(source, links)
        else:
            return False
        ours = self.key
        surveys = (link.state.survey for link in links)
        self._lagging = any((one.term, one.leader, one.wave) != ours for one in surveys)
        return True

    def _join(self, source: Survey, links: Sequence[Link]) -> None:
        election = (source.term, source.leader)
        if election != (self.term, self.leader):
            self.void_wave = max(source.wave - 1, 0)  # this robot had no part in those waves
        self.term, self.leader = election
        self.wave = source.wave
        self.void_wave = min(max(self.void_wave, source.void_wave), self.wave)
        self.verdict = source.verdict or self.verdict
        self.report = None
        depth, _, self.parent = min(
            (survey.depth, link.name != self.parent, link.name)
            for link in links
            if ((survey := link.state.survey).term, survey.leader) == election
        )
        self.depth = depth + 1

    def branches(self, links: Sequence[Link]) -> list[Report] | None:
        """The children's reports if this robot's own is now due, and otherwise None."""
        if self.report or self._lagging:
            return None
        reports = []
        for link in links:
            survey = link.state.survey
            if survey.parent == self._name:
                if not survey.report:
                    return None
                reports.append(survey.report)
        return reports

    def conclude(self, verdict: Verdict) -> None:
        """As the leader, end the present wave and begin the next."""
        self.verdict = verdict
        self.wave += 1
        self._lagging = True

    def message(self, h: float, sampled_c: float, sampled_h: float) -> Survey:
        """Carry the verdict or the report, never both, to keep the message small."""
        verdict = self.verdict if self._lagging and self.wave > 1 else None
        return Survey(
            term=self.term,
            leader=self.leader,
            depth=self.depth,
            parent=self.parent,
            wave=self.wave,
            void_wave=self.void_wave,
            h=h,
            sampled_c=sampled_c,
            sampled_h=sampled_h,
            verdict=verdict,
            report=None if verdict else self.report,
        )
