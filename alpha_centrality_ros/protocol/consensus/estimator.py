"""The centrality estimate c, and the companion h that bounds its error (see settling.py)."""

from __future__ import annotations

import math
from collections.abc import Sequence

from ..limits import MAX_C, MAX_INPUT
from ..links.link import Link
from ..messages import Verdict
from ..waves.settling import c_scale, ratio

_H_ROOM = 1e7  # h / c is the mean length of the walks that make up c


def auto_alpha(fraction: float, column_sum: float, row_sum: float) -> float:
    """An alpha that is safe, because sqrt(column_sum * row_sum) bounds the spectral radius."""
    bound = math.sqrt(column_sum * row_sum)
    return min(fraction / bound, MAX_INPUT) if bound else fraction


class Estimator:
    """c_i <- alpha * sum_j w_ji c_j + z_i, from c_i = z_i."""

    def __init__(self, z: float) -> None:
        self.c = self.previous_c = self.h = float(z)
        self.sampled_c = self.sampled_h = self._certified_c = self.c
        self._ceiling = MAX_C
        self.reweigh(0.0, (), 0.0, ())

    def reweigh(
        self, alpha: float, links: Sequence[Link], own: float, weights: Sequence[float]
    ) -> None:
        """Use this alpha, self-weight and weight received over each link from now on."""
        self.alpha = alpha
        self._own = own
        self._inputs = list(zip(links, weights, strict=True))

    def advance(self, z: float, newest: float, verdict: Verdict | None) -> None:
        """Run one round. A neighbour past round `newest` counts with its previous c."""
        c_in, h_in = self._own * self.c, self._own * self.h
        for link, weight in self._inputs:
            state = link.state
            c_in += weight * (state.previous_c if state.round > newest else state.c)
            h_in += weight * state.survey.h
        self.previous_c = self.c
        self.c = min(self.alpha * c_in + z, self._ceiling)
        self.h = min(self.alpha * h_in + c_scale(self.c, verdict), self._ceiling * _H_ROOM)

    def sample(self, ceiling: float) -> None:
        """Fix the values on which a new wave reports, and the largest c from now on."""
        self._ceiling = ceiling
        self._certified_c = self.sampled_c  # what the verdict that came with the wave speaks of
        self.sampled_c, self.sampled_h = self.c, self.h

    def certificate(self, z: float, verdict: Verdict | None) -> tuple[float, float]:
        """This robot's residual and reach, once it has its neighbours' samples."""
        c, h = self.sampled_c, self.sampled_h
        c_in, h_in = self._own * c, self._own * h
        for link, weight in self._inputs:
            c_in += weight * link.state.survey.sampled_c
            h_in += weight * link.state.survey.sampled_h
        residual = ratio(abs(self.alpha * c_in + z - c), h - self.alpha * h_in)
        return residual, ratio(h, c_scale(c, verdict))

    def holds_still(self, tolerance: float, verdict: Verdict) -> bool:
        """Whether c is still within the tolerance of the sample that `verdict` judged."""
        return abs(self.c - self._certified_c) <= tolerance * c_scale(self.c, verdict)
