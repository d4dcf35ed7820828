"""The paper's cascade, kept as flows so that a lost message costs only time.

For v = (c_bar, x), each link holds the total f_ij that has flowed in over it:

    f_ij <- (f_ij - f_ji) / 2 + q_ij (v_j - v_i)
    c_bar_i = c_i + sum_j f_ij[c_bar]
    x_i = x0_i + y_i + sum_j f_ij[x],   y_i = (c_i / c_bar_i - 1) x0_i
"""

from __future__ import annotations

from collections.abc import Sequence

from ..links.link import Link
from ..links.neighborhood import Neighborhood
from ..share import Share

# c / c_bar ends below the number of robots, so a larger ratio means that c_bar is crossing zero.
_MAX_RATIO = 1e6


class Cascade:
    """Holds `values`, which is (c_bar, *x)."""

    def __init__(self, share: Share) -> None:
        self.values = [float(share.z), *map(float, share.x0)]
        self._epsilon = share.settings.epsilon
        self._lockstep = share.settings.schedule == "lockstep"
        self._ratio = 1.0  # c / c_bar when y was last updated

    def mix(
        self,
        neighborhood: Neighborhood,
        round_number: int,
        c: float,
        x0: Sequence[float],
        limits: Sequence[float],
    ) -> None:
        """Move from round `round_number` to the next. No flow may exceed `limits`."""
        values, size, flows = self.values, len(self.values), []
        for link in neighborhood.up:
            if self._lockstep and link.state.round > round_number:
                # The neighbour has already computed this very flow, from its side.
                link.flow = [-theirs for theirs in link.their_flow(size)]
            elif link.fresh or self._lockstep:
                state = link.state
                q = self._epsilon or 1 / (1 + max(neighborhood.degree, state.links.degree))
                link.flow = [
                    (ours - theirs) * 0.5 + q * (their_value - our_value)
                    for ours, theirs, their_value, our_value in zip(
                        link.flow or (0.0,) * size,
                        link.their_flow(size),
                        (state.c_bar, *state.x),
                        values,
                        strict=True,
                    )
                ]
            link.fresh = False
            if link.flow:
                flows.append(link.flow)

        inflow = [0.0] * size
        for part, column in enumerate(zip(*flows, strict=True)):
            limit = limits[part]
            if max(column) > limit or min(column) < -limit:
                inflow[part] = _clip(neighborhood.up, part, limit)
            else:
                inflow[part] = sum(column)

        c_bar = c + inflow[0]
        if c_bar * _MAX_RATIO > c:
            self._ratio = c / c_bar
        ratio = self._ratio
        self.values = [
            c_bar,
            *[ratio * own + rest for own, rest in zip(x0, inflow[1:], strict=True)],
        ]


def _clip(links: Sequence[Link], part: int, limit: float) -> float:
    """Cut one part of each flow down to `limit`, and return that part's sum.

    A huge flow around a cycle changes no value, so it would stay and ruin the precision.
    """
    total = 0.0
    for link in links:
        if link.flow:
            flow = link.flow = list(link.flow)
            flow[part] = max(-limit, min(limit, flow[part]))
            total += flow[part]
    return total
