"""A recorded run, on one common axis of rounds, with its faults."""

from __future__ import annotations

import logging
from collections import defaultdict
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from ..protocol.errors import InputError
from ..swarm.model import Floats, Swarm
from ..swarm.names import namespace
from ..swarm.swarm_file import parse_swarm
from . import types
from .reader import read_messages

STOP, RESTART, LINK, CHANGE = "robot stops", "robot starts", "link fails or heals", "input changes"
MOST_PARTS = 3  # of x that are kept
_QUIET = 15  # rounds without a message from a robot, while the others go on, that count as a stop
_log = logging.getLogger(__name__)


class Event(NamedTuple):
    """Something that disturbed the swarm."""

    round: int
    kind: str
    robot: str


@dataclass
class Track:
    """One robot's rows of (round, c, c_bar, *x, *x0), and its newest message."""

    last: Any
    offset: int  # from its own count of rounds to the common one
    rows: list[tuple[float, ...]] = field(default_factory=list)

    def table(self) -> Floats:
        """The rows as an array."""
        return np.array(self.rows)


def described_swarm(path: Path, text: str) -> Swarm | None:
    """The swarm that a bag says it is of."""
    try:
        return parse_swarm(text, f"{path} (its swarm description)", trusted=False)
    except InputError as error:
        _log.warning("%s", error.problems[0])
        return None


class History:
    """Robots go by their namespaces, and `labels` holds the user's names where they are known."""

    def __init__(self, path: Path) -> None:
        self.swarm: Swarm | None = None
        self.tracks: dict[str, Track] = {}
        self.paths: defaultdict[str, list[complex]] = defaultdict(list)
        self.events: list[Event] = []
        self.end = 0
        self.relinked = 0  # the last round in which a link came or went
        self._links: dict[tuple[str, str], int] = {}  # the boot last heard on each
        for kind, _, message in read_messages(path):
            if kind == types.STATE:
                self._add(message)
            elif kind == types.ROBOT_POSE:
                self.paths[message.robot].append(complex(message.x, message.y))
            else:
                self.swarm = described_swarm(path, message.data)
        if not self.tracks:
            raise InputError(f"{path} holds no {types.STATE} messages")
        self.labels = {name: name for name in self.tracks}
        if self.swarm:
            named = {namespace(name): name for name in self.swarm.names}
            self.labels = {
                n: label for n, label in (named | self.labels | named).items() if n in self.tracks
            }
        self.running = [name for name in self.labels if not self._has_stopped(name)]
        for name in self.tracks.keys() - self.running:
            self.events.append(Event(int(self.tracks[name].rows[-1][0]), STOP, name))
        self.events.sort()

    def _has_stopped(self, name: str) -> bool:
        return self.end - self.tracks[name].rows[-1][0] > _QUIET

    def _add(self, state: Any) -> None:
        name, track = state.robot, self.tracks.get(state.robot)
        first = next(iter(self.tracks.values()), None)
        size = len(first.last.x if first else state.x)
        if not (
            len(state.x) == len(state.x0) == size > 0
            and len(state.links.neighbors) == len(state.links.boots) == len(state.links.weights)
        ):
            return  # its neighbours dropped it too
        new = track is None or track.last.boot != state.boot
        if track is None:
            track = self.tracks[name] = Track(state, 0)
            if self.end > _QUIET and any(
                name == n for one in self.tracks.values() for n in _given_up(one.last)
            ):
                self.events.append(Event(self.end, RESTART, name))
        elif new:
            self.events.append(Event(int(track.rows[-1][0]), STOP, name))
            self.events.append(Event(self.end, RESTART, name))
            self._links = {link: boot for link, boot in self._links.items() if link[0] != name}
            track.rows.append((self.end, *[np.nan] * (len(track.rows[-1]) - 1)))
        else:
            self._compare(track.last, state)
        # Free-running robots count from their own starts, and a slow one falls behind.
        drifted = self.end - (state.round + track.offset) > _QUIET / 2
        if drifted or (new and self.end - state.round > 1):
            track.offset = self.end - state.round
        elif new or (state.round - track.last.round > _QUIET and "lockstep" in state.settings):
            track.offset = 0
        now = state.round + track.offset
        self.end, track.last = max(self.end, now), state
        parts = (*state.x[:MOST_PARTS].tolist(), *state.x0[:MOST_PARTS].tolist())
        track.rows.append((now, state.c, state.c_bar, *parts))

    def _compare(self, old: Any, new: Any) -> None:
        name, links = new.robot, new.links
        if _inputs(old) != _inputs(new):
            self.events.append(Event(self.end, CHANGE, name))
        elif old.links.boots.tobytes() != links.boots.tobytes():
            for other, before, boot in zip(
                links.neighbors, old.links.boots, links.boots, strict=True
            ):
                known = self._links.get((name, other), 0) or before
                self._links[name, other] = boot or known
                alive = other in self.tracks and not self._has_stopped(other)
                self.relinked = self.end
                if bool(before) != bool(boot) and alive and self.tracks[other].last.boot == known:
                    self.events.append(Event(self.end, LINK, name))


def _given_up(state: Any) -> list[str]:
    """The neighbours that a robot does not hear, if it has stopped waiting for them."""
    unheard = (
        n for n, boot in zip(state.links.neighbors, state.links.boots, strict=True) if not boot
    )
    return [] if state.status == "starting" and state.round < 100 else list(unheard)


def _inputs(state: Any) -> tuple[Any, ...]:
    applied = state.control[0].weights.tobytes() if state.control else b""
    links = state.links
    return (
        state.z,
        state.x0.tobytes(),
        links.neighbors,
        links.weights.tobytes(),
        links.self_weight,
        applied,
    )
