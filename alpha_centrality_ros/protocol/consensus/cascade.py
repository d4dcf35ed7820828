"""The paper's cascade, kept as flows so that a lost message costs only time."""

from __future__ import annotations

from collections.abc import Sequence

from .. import equations
from ..config import RobotConfig
from ..limits import MAX_VALUE
from ..links.link import Link
from ..messages import Verdict
from .mixer import Mixer

# c / c_bar ends below the number of robots, so a larger ratio means that c_bar is crossing zero.
MAX_RATIO = 1e6
_FLOW_HEADROOM = 64
_MAX_FLOW = MAX_VALUE / 1e7  # so that the flows of all links sum to less than MAX_VALUE


class Cascade(Mixer):
    """Each link holds the total of (c_bar, *x) that has flowed in over it."""

    extra_flows = 1
    _ratio = 1.0  # c / c_bar when y was last updated

    def mix(self, config: RobotConfig, round_number: int) -> None:
        self._exchange(config, round_number)
        c, inflow = self._estimator.c, self._inflow()
        c_bar = equations.mean_centrality(c, inflow[0])
        if c_bar * MAX_RATIO > c:
            self._ratio = c / c_bar
        self.values = [
            c_bar,
            *equations.agreed_value(self._ratio, self._readings.carried, inflow[1:]),
        ]

    def steady_values(self, config: RobotConfig) -> Sequence[float]:
        """The last wave's mean. `values` leap when a link goes, since its whole flow goes too."""
        verdict = self._waves.whole
        if verdict and verdict.reference[0] > 0:
            return verdict.reference[: len(self.values)]
        return (config.z, *self._readings.carried)

    def _exchange(self, config: RobotConfig, round_number: int) -> None:
        """Update the flow of each link that has news."""
        settings, size, degree = config.settings, len(self.values), self._neighborhood.degree
        lockstep = settings.schedule == "lockstep"
        for link in self._neighborhood.up:
            state = link.state
            if lockstep and state.round > round_number:
                # The neighbour has already computed this very flow, from its side.
                link.flow = [-theirs for theirs in link.their_flow(size)]
            elif link.fresh or lockstep:
                link.flow = equations.flow(
                    f_ij=link.flow or (0.0,) * size,
                    f_ji=link.their_flow(size),
                    q=settings.epsilon or equations.metropolis(degree, state.links.degree),
                    v_i=self.values,
                    v_j=(state.c_bar, *state.x),
                )
            link.fresh = False

    def _inflow(self) -> list[float]:
        links, inflow = self._neighborhood.up, [0.0] * len(self.values)
        limits = _flow_limits(self._waves.verdict, len(inflow))
        for part, column in enumerate(zip(*[one.flow for one in links if one.flow], strict=True)):
            limit = limits[part]
            within = -limit <= min(column) and max(column) <= limit
            inflow[part] = sum(column) if within else _clip(links, part, limit)
        return inflow


def _flow_limits(verdict: Verdict | None, size: int) -> list[float]:
    """Bounds, for each part of a flow, far above what the exact answer needs."""
    if verdict is None or verdict.c_error > 0.1:
        return [_MAX_FLOW] * size
    room = _FLOW_HEADROOM * verdict.robots
    return [min(room * abs(m), _MAX_FLOW) for m in (verdict.reference[0], *verdict.magnitudes)]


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
