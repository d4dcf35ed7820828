"""The centrality estimate c, and the companion h that bounds its error (see settling.py)."""

from __future__ import annotations

from collections.abc import Sequence

from ..equations import centrality, radius_bound
from ..limits import MAX_C, MAX_INPUT
from ..links.link import Link
from ..messages import Verdict
from ..waves.settling import c_scale, ratio

_H_ROOM = 1e7  # h / c is the mean length of the walks that make up c


def auto_alpha(fraction: float, column_sum: float, row_sum: float) -> float:
    """An alpha that is safe, given the largest column and row sums of W."""
    bound = radius_bound(column_sum, row_sum)
    return min(fraction / bound, MAX_INPUT) if bound else fraction


class Estimator:
    """Iterates the centrality from c = z. h follows the same rule, with c in place of z."""

    def __init__(self, z: float) -> None:
        self.c = self.previous_c = self.h = float(z)
        self.sampled_c = self.sampled_h = self._certified_c = self.c
        self._ceiling = MAX_C
        self.reweigh(0.0, (), (0.0,))

    def reweigh(self, alpha: float, links: Sequence[Link], weights: Sequence[float]) -> None:
        """Use these from now on. `weights` holds the self-weight, and then one for each link."""
        self.alpha, self._links, self._weights = alpha, links, weights

    def advance(self, z: float, newest: float, verdict: Verdict | None) -> None:
        """Run one round. A neighbour past round `newest` counts with its previous c."""
        c, h = [self.c], [self.h]
        for link in self._links:
            state = link.state
            c.append(state.previous_c if state.round > newest else state.c)
            h.append(state.survey.h)
        alpha, weights, self.previous_c = self.alpha, self._weights, self.c
        self.c = min(centrality(alpha, weights, c, z), self._ceiling)
        source = c_scale(self.c, verdict)
        self.h = min(centrality(alpha, weights, h, source), self._ceiling * _H_ROOM)

    def sample(self, ceiling: float) -> None:
        """Fix the values on which a new wave reports, and the largest c from now on."""
        self._ceiling = ceiling
        self._certified_c = self.sampled_c  # what the verdict that came with the wave speaks of
        self.sampled_c, self.sampled_h = self.c, self.h

    def certificate(self, z: float, verdict: Verdict | None) -> tuple[float, float]:
        """This robot's residual and reach, once it has its neighbours' samples."""
        c, h = self.sampled_c, self.sampled_h
        alpha, weights = self.alpha, self._weights
        surveys = [link.state.survey for link in self._links]
        next_c = centrality(alpha, weights, [c, *[one.sampled_c for one in surveys]], z)
        passed_on = centrality(alpha, weights, [h, *[one.sampled_h for one in surveys]], 0.0)
        residual = ratio(abs(next_c - c), h - passed_on)
        return residual, ratio(h, c_scale(c, verdict))

    def holds_still(self, tolerance: float, verdict: Verdict) -> bool:
        """Whether c is still within the tolerance of the sample that `verdict` judged."""
        return abs(self.c - self._certified_c) <= tolerance * c_scale(self.c, verdict)
