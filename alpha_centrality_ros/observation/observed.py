"""The swarm that the robots' own messages describe. It needs no swarm file."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from ..exact.answer import solve
from ..exact.result import Result
from ..exact.spectrum import spectral_radius
from ..protocol.errors import InputError
from ..protocol.messages import STARTING
from ..protocol.packing import packing_of
from ..protocol.settings import Settings
from ..swarm.model import Swarm, weight_matrix


def observed_swarm(states: Mapping[str, Any], *, in_force: bool, working: bool) -> Swarm:
    """The swarm of these robots, given each one's newest state by namespace.

    It has the weights `in_force` or else the configured ones, and only the links that are `working`
    or else all that both ends list. Its alpha is the first robot's.
    """
    places = {name: place for place, name in enumerate(states)}
    boots = {
        name: dict(zip(s.links.neighbors, s.links.boots, strict=True)) for name, s in states.items()
    }
    entries: dict[tuple[int, int], float] = {}
    for name, state in states.items():
        links = state.links
        for other, weight in zip(links.neighbors, links.weights, strict=True):
            mutual = name in boots.get(other, ())
            heard = mutual and boots[name][other] and boots[other][name]
            if heard or (mutual and (not working or state.status == STARTING)):
                entries[places[name], places[other]] = weight
        if links.self_weight:
            entries[places[name], places[name]] = links.self_weight
    for name, state in states.items() if in_force else ():
        for giver, weight in applied_weights(state).items():
            if giver == name or (places.get(giver), places[name]) in entries:
                entries[places[giver], places[name]] = weight
    rows, columns = np.array(list(entries), dtype=int).reshape(-1, 2).T
    held = list(states.values())
    packing = packing_of(held[0])
    return Swarm(
        tuple(states),
        weight_matrix(len(states), rows, columns, list(entries.values())),
        np.array([state.z for state in held]),
        np.array([packing.readings(state.x0) for state in held]),
        Settings(alpha=held[0].alpha, angles=packing.angles, inputs=packing.inputs),
    )


def swarm_in_force(states: Mapping[str, Any]) -> Swarm:
    """The swarm as it works now. Each robot's alpha is folded into its column, so alpha is 1."""
    swarm = observed_swarm(states, in_force=True, working=True)
    weights = swarm.weights.copy()
    weights.data *= np.array([state.alpha for state in states.values()])[weights.indices]
    return replace(swarm, weights=weights, settings=replace(swarm.settings, alpha=1.0))


def exact_answer(swarm: Swarm) -> Result | None:
    """That of a `swarm_in_force`, unless it diverges."""
    try:
        return solve(swarm) if spectral_radius(swarm.weights, below=0.999) < 1 - 1e-12 else None
    except InputError:
        return None


def applied_weights(state: Any) -> dict[str, float]:
    """The weights, by giver, that control has given a robot. A bag holds `control` as a list."""
    control = (
        state.control[0] if isinstance(state.control, list) and state.control else state.control
    )
    givers = [*state.links.neighbors, state.robot]
    if not control or len(control.weights) != len(givers):
        return {}
    return dict(zip(givers, control.weights, strict=True))
