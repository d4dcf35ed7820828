"""Accelerated mixing: exact sums along the tree that the waves maintain.

With u_i = (1, c_i, c_i x0_i), robot i tells each tree neighbour j the sum over its own side:

    m_ij = u_i + sum of m_ki over its other tree neighbours k

so every robot holds the group's total, u_i + sum_k m_ki, as soon as c has crossed the tree. All is
computed afresh each round, so a fault leaves nothing behind, and x stays within the range of x0.
"""

from __future__ import annotations

from collections.abc import Sequence
from operator import add, sub

from ..config import RobotConfig
from ..limits import MAX_C, MAX_VALUE
from ..links.neighborhood import Neighborhood
from ..messages import State
from ..waves.census import Census
from ..waves.echo import Waves
from ..waves.readings import Readings
from .estimator import Estimator
from .mixer import Mixer

_CALM = 8  # rounds for which the count must be right before a robot trusts its own total
_RECALL = 30  # timeouts for which the leader expects robots that have left to return
_SLACK = 0.02  # by which a count may be off, since a large moving group's is never at rest


class TreeSums(Mixer):
    """Each link of the tree holds the sum of u over this robot's side of it."""

    extra_flows = 2

    def __init__(
        self,
        config: RobotConfig,
        neighborhood: Neighborhood,
        estimator: Estimator,
        waves: Waves,
        readings: Readings,
    ) -> None:
        super().__init__(config, neighborhood, estimator, waves, readings)
        timeout = self._timeout = config.settings.timeout_rounds
        self._least, self._most = Census(2 * timeout), Census(_RECALL * timeout)
        self._count, self._steady, self._ticks = 0.0, 0, 0

    def mix(self, config: RobotConfig, round_number: int) -> None:
        total, branches, parent = _term(self._estimator.c, self._readings.carried), [], None
        election = self._waves.election
        for link in self._neighborhood.up:
            link.flow = ()
            if link.name == election.parent:
                parent = link.state if link.state.survey.leader == election.leader else None
            elif link.quiet or link.state.survey.parent != config.name:
                continue
            branches.append((link, theirs := link.their_flow(len(total))))
            total = list(map(add, total, theirs))
        if sum(map(abs, total)) > MAX_VALUE:  # only a lie can do this
            return
        for link, theirs in branches:
            link.flow = list(map(sub, total, theirs))
        trusted = self._trusts(total[0])
        if source := self._older_neighbor() or (None if trusted else parent):
            self.values = [source.c_bar, *source.x]
        elif trusted:  # otherwise the leader keeps its values, and its followers repeat them
            self._take(total)

    def _older_neighbor(self) -> State | None:
        """For a robot that has just come to a running group, a neighbour that knows more."""
        if self._waves.robots > 1:
            return None
        states = (link.state for link in self._neighborhood.up)
        return next((one for one in states if one.sequence > self._ticks + _CALM), None)

    def _trusts(self, count: float) -> bool:
        """Whether a total of `count` robots is whole. A moving branch is missing or in it twice.

        That error passes soonest at the leader, to which the branch's old and new ways are about
        equally long. So the leader takes any plausible count, and a follower only a calm one.
        """
        waves, self._ticks = self._waves, self._ticks + 1
        self._steady, self._count = (self._steady + 1) * (count == self._count), count
        if waves.verdict is None:  # a small swarm has its answer before its first wave ends
            return True
        most = self._most.add(waves.robots, self._ticks)  # a wave counts nobody twice
        if not waves.election.leading:  # the parent's values are safer, but a round older
            return count == waves.robots and self._steady >= _CALM
        if self._steady > self._timeout and count <= most:  # no repair is so slow: robots have left
            return True
        seen = int(count) if self._steady > 1 and count <= most else 0  # waves miss some under loss
        least = self._least.add(max(seen, waves.robots), self._ticks)
        plausible = (1 - _SLACK) * least <= count <= (1 + _SLACK) * most
        return plausible and (self._steady > 0 or _SLACK * count >= 1)  # two faults may cancel once

    def _take(self, total: Sequence[float]) -> None:
        links, estimator = self._neighborhood.up, self._estimator
        if total[0] <= len(links) + 1:  # the neighbours are all that the tree holds yet
            total = _term(estimator.previous_c if links else estimator.c, self._readings.carried)
            for link in links:
                total = list(map(add, total, _term(link.state.c, link.state.x0)))
        count, weight, *sums = total
        x = self.values[1:]
        if weight > 0:
            x = [max(-MAX_C, min(part / weight, MAX_C)) for part in sums]
        self.values = [weight / count, *x]

    def steady_values(self, config: RobotConfig) -> Sequence[float]:
        return self.values


def _term(c: float, x0: Sequence[float]) -> list[float]:
    return [1.0, c, *[c * part for part in x0]]
