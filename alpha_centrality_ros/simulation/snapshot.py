"""One moment of a simulation, as a swarm that can be solved."""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from ..exact.answer import solve
from ..exact.result import Result, from_states
from ..protocol.config import RobotConfig
from ..swarm.model import Swarm, weight_matrix
from ..swarm.names import namespace
from ..swarm.ranging import linked_at


@dataclass(frozen=True)
class Snapshot:
    """It shares nothing that can change, so it may be solved later, or in another process.

    Robots go by their namespaces, except in `positions`.
    """

    described: Swarm  # for its names, settings, control and starts
    configs: Mapping[str, RobotConfig]  # of the running robots, with the listed links alone
    readings: Mapping[str, Sequence[float]]
    cuts: Collection[tuple[str, str]]
    positions: Mapping[str, complex]
    in_range: Mapping[str, Mapping[str, float]]  # weights, by giver, for links that range makes

    def swarm(self) -> Swarm:
        """The running robots with their inputs, and the links that work both ways."""
        names = [name for name in self.described.names if namespace(name) in self.configs]
        places = {namespace(name): place for place, name in enumerate(names)}
        entries, zeros = [], set()
        for giver, row in places.items():
            config = self.configs[giver]
            if config.has_self_weight:
                entries.append((row, row, config.self_weight))
            for taker, weight in config.weights.items():
                cut = (giver, taker) in self.cuts or (taker, giver) in self.cuts
                if taker in places and not cut:
                    entries.append((row, places[taker], weight))
                    if not weight and taker not in config.unweighted:
                        zeros.add((names[row], names[places[taker]]))
        listed = replace(
            self.described,
            names=tuple(names),
            weights=weight_matrix(len(names), *np.reshape(entries, (-1, 3)).T),
            fixed=None,
            given_zeros=frozenset(zeros),
            z=np.array([self.configs[space].z for space in places]),
            x0=np.reshape([self.readings[space] for space in places], (-1, self._parts)),
        )
        swarm = linked_at(listed, self.positions, self.cuts)
        if self.in_range:
            spaces, links = list(places), swarm.weights.tocoo()
            for entry, (i, j) in enumerate(zip(links.row, links.col, strict=True)):
                own = self.in_range.get(spaces[i], {})
                swarm.weights.data[entry] = own.get(spaces[j], links.data[entry])
        return swarm

    def solve(self) -> Result:
        """The exact answer, or InputError if there is none."""
        if not self.configs:
            return replace(from_states({}, self._parts, 0, False), rounds=None, settled=None)
        return solve(self.swarm(), checked=False)

    @property
    def _parts(self) -> int:
        return int(self.described.x0.shape[1])
