"""Keeps the history of a simulation."""

from __future__ import annotations

from collections.abc import Sequence

from ..exact.history import History, from_traces
from ..exact.trace import Trace
from ..protocol.messages import State
from ..swarm.model import Swarm
from ..swarm.names import namespace
from .network import Network


class Chronicle:
    """An observer for a simulation."""

    def __init__(self, swarm: Swarm, network: Network) -> None:
        self._names, self._packing, self._network = swarm.names, swarm.settings.packing, network
        parts = swarm.x0.shape[1]
        self._traces = {namespace(name): Trace(self._packing, parts) for name in swarm.names}

    def __call__(self, number: int, states: Sequence[State]) -> None:
        """Note one round."""
        traces, robots = self._traces, self._network.robots
        for state in states:
            traces[state.robot].add(number, state, robots[state.robot].estimate)

    def history(self) -> History:
        """All rounds so far."""
        traces = dict(zip(self._names, self._traces.values(), strict=True))
        return from_traces(traces, self._packing, range(self._network.round + 1))
