"""When a swarm has come to rest, as seen from outside."""

from __future__ import annotations

from collections.abc import Container, Iterable, Mapping

from ..protocol.angles import cancel
from ..protocol.messages import DIVERGING, SOLVING, UNDEFINED, Announcement, ControlStatus, State
from ..protocol.packing import packing_of
from ..swarm.model import Swarm
from ..swarm.names import namespace
from ..swarm.ranging import linked_at


def finished(
    states: Mapping[str, State],
    controls: Iterable[ControlStatus],
    too_few: Container[str],
    may_diverge: bool,
    cuts: Container[tuple[str, str]] = (),
) -> bool:
    """Whether every running robot has come to rest, and hears just the running robots.

    A robot's own flag is not enough: it cannot know yet of a neighbour that has only just died.
    The robots in `too_few` are known to be at rest in a group that is too small to settle.
    `cuts` holds the (sender, receiver) pairs that are known to carry nothing.
    """
    if not all(_at_rest(state, may_diverge) or name in too_few for name, state in states.items()):
        return False
    for name, state in states.items():
        links, working = state.links, 0
        for neighbor, boot in zip(links.neighbors, links.boots, strict=True):
            audible = neighbor in states and (neighbor, name) not in cuts
            if boot != (states[neighbor].boot if audible else 0):
                return False
            working += audible and (name, neighbor) not in cuts
        if links.degree > working:  # it has yet to learn that a neighbour no longer hears it
            return False
    return all(control.status != SOLVING for control in controls)


def _at_rest(state: State, may_diverge: bool) -> bool:
    # Range or on_round may give robots too much weight for a fixed alpha. They stop, and stay so.
    if state.settled or (may_diverge and state.status == DIVERGING):
        return True
    if state.status != UNDEFINED:
        return False
    # An x with no answer never settles. Nor does a group whose z are all zero, but its c fades.
    packing = packing_of(state)
    return state.c < 1e-9 or bool(packing.inputs) or cancel(state.x, packing.angles)


def unsettled_cause(states: Iterable[State]) -> str:
    """The end of a sentence that says that a swarm did not settle."""
    statuses = {state.status for state in states}
    if DIVERGING in statuses:
        return ": the centrality diverges, as alpha is too large for the links"
    return ": x is undefined" * (UNDEFINED in statuses)


def announced_positions(
    swarm: Swarm, announcements: Mapping[str, Announcement]
) -> dict[str, complex]:
    """Where the robots last said they were, by name."""
    said = ((name, announcements.get(namespace(name))) for name in swarm.names)
    return {name: complex(*one.position) for name, one in said if one and len(one.position) == 2}


def announced(swarm: Swarm, announcements: Mapping[str, Announcement]) -> Swarm:
    """`swarm` with the links that its robots should have there."""
    return linked_at(swarm, announced_positions(swarm, announcements))


def fully_linked(
    swarm: Swarm, states: Mapping[str, State], announcements: Mapping[str, Announcement]
) -> bool:
    """Whether the robots rest, and have found all the links of `swarm`, which is `announced`."""
    if not all(name in announcements and announcements[name].resting for name in states):
        return False
    wanted, spaces = swarm.adjacency.tolil().rows, list(map(namespace, swarm.names))
    heard = {
        name: {n for n, boot in zip(s.links.neighbors, s.links.boots, strict=True) if boot}
        for name, s in states.items()
    }
    return all(
        {other for other in heard[name] if name in heard.get(other, ())}
        == {spaces[other] for other in wanted[place]}
        for place, name in enumerate(spaces)
    )
