"""When a swarm has come to rest, as seen from outside."""

from __future__ import annotations

from collections.abc import Container, Iterable, Mapping

from ..protocol.messages import SOLVING, UNDEFINED, ControlStatus, State


def finished(
    states: Mapping[str, State],
    controls: Iterable[ControlStatus],
    too_few: Container[str],
    cuts: Container[tuple[str, str]] = (),
) -> bool:
    """Whether every running robot has come to rest, and hears just the running robots.

    A robot's own flag is not enough: it cannot know yet of a neighbour that has only just died.
    The robots in `too_few` are known to be at rest in a group that is too small to settle.
    `cuts` holds the (sender, receiver) pairs that are known to carry nothing.
    """
    if not all(state.settled or _faded(state) or name in too_few for name, state in states.items()):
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


def _faded(state: State) -> bool:
    """A group whose z are all zero never settles, but its centrality dies away."""
    return state.status == UNDEFINED and state.c < 1e-9
