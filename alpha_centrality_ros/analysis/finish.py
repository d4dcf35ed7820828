"""When an onlooker may stop watching."""

from __future__ import annotations

from collections.abc import Container, Mapping

from ..protocol.messages import UNDEFINED, State


def finished(states: Mapping[str, State], cuts: Container[tuple[str, str]] = ()) -> bool:
    """Whether every running robot has come to rest, and hears just the running robots.

    A robot's own flag is not enough: it cannot know yet of a neighbour that has only just died.
    `cuts` holds the (sender, receiver) pairs that are known to carry nothing.
    """
    if not all(state.settled or _faded(state) for state in states.values()):
        return False
    return all(
        boot
        == (
            states[neighbor].boot
            if neighbor in states and (neighbor, state.robot) not in cuts
            else 0
        )
        for state in states.values()
        for neighbor, boot in zip(state.links.neighbors, state.links.boots, strict=True)
    )


def _faded(state: State) -> bool:
    """A group whose z are all zero never settles, but its centrality dies away."""
    return state.status == UNDEFINED and state.c < 1e-9
