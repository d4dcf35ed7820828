"""Accelerated mixing: exact sums along the tree that the waves maintain.

With u_i = (1, c_i, c_i x0_i), robot i tells each tree neighbour j the sum over its own side:

    m_ij = u_i + sum of m_ki over its other tree neighbours k

so every robot holds the group's total, u_i + sum_k m_ki, as soon as c has crossed the tree. All is
computed afresh each round, so a fault leaves nothing behind, and x stays within the range of x0.
"""

from __future__ import annotations

from collections.abc import Sequence
from operator import add, sub

from ..limits import MAX_C, MAX_VALUE
from ..share import Share
from .mixer import Mixer


class TreeSums(Mixer):
    """Each link of the tree holds the sum of u over this robot's side of it."""

    extra_flows = 2

    def mix(self, share: Share, round_number: int) -> None:
        neighborhood, estimator, waves = self._neighborhood, self._estimator, self._waves
        total, branches = _term(estimator.c, share.x0), []
        for link in neighborhood.up:
            survey, link.flow = link.state.survey, ()
            related = survey.parent == share.name or link.name == waves.parent
            if related and (survey.term, survey.leader) == (waves.term, waves.leader):
                branches.append((link, theirs := link.their_flow(len(total))))
                total = list(map(add, total, theirs))
        if sum(map(abs, total)) > MAX_VALUE:  # only a lie can do this
            return
        for link, theirs in branches:
            link.flow = list(map(sub, total, theirs))

        if total[0] <= len(neighborhood.up) + 1:  # the neighbours are all that the tree holds yet
            total = _term(estimator.previous_c if neighborhood.up else estimator.c, share.x0)
            for link in neighborhood.up:
                total = list(map(add, total, _term(link.state.c, link.state.x0)))
        verdict = waves.verdict
        if verdict and not verdict.waiting and total[0] != verdict.robots:
            return  # the tree is being rebuilt, and the old values are better than a part's
        count, weight, *sums = total
        x = (
            [max(-MAX_C, min(part / weight, MAX_C)) for part in sums]
            if weight > 0
            else self.values[1:]
        )
        self.values = [weight / count, *x]

    def steady_values(self, share: Share) -> Sequence[float]:
        return self.values


def _term(c: float, x0: Sequence[float]) -> list[float]:
    return [1.0, c, *[c * part for part in x0]]
