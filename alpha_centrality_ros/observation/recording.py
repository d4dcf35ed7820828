"""A recorded run, on one common axis of rounds, with its faults."""

from __future__ import annotations

import logging
import math
from array import array
from collections import defaultdict
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from ..exact.history import History, from_traces
from ..exact.trace import Trace
from ..protocol.errors import InputError
from ..protocol.packing import packing_of
from ..protocol.settings import Settings
from ..swarm.file.reading import parse_swarm
from ..swarm.model import Floats, Indices, Swarm
from ..swarm.names import namespace
from .bags import types
from .bags.reader import read_messages
from .journey import KINDS, Journey

STOP, RESTART, LINK, CHANGE = "robot stops", "robot starts", "link fails or heals", "input changes"
ORDER = "an order comes"
MOST_PARTS = 8  # of x that are drawn
_MOST_MARKS = 10  # changes of x0; more are a sensor's stream, which plots draw as lines
_QUIET = 15  # ticks of silence that count as a stop
_MOMENT = 2.5  # ticks of silence that are none
_START_UP = 3.0  # seconds within which robots count as starting together
_MEMORY = 2.0  # seconds over which a robot's rate is measured
_SPARSEST = 1000  # rounds of a history for each state in its bag
_log = logging.getLogger(__name__)


class Event(NamedTuple):
    """Something that disturbed the swarm."""

    round: int
    kind: str
    robot: str


@dataclass
class Track:
    """One robot's values, and its newest message."""

    last: Any
    trace: Trace
    offset: int  # from its own count of rounds to the common one
    heard: float  # when, in seconds
    ticks: float  # that it made in the recent `seconds`; at first, a guess
    seconds: float = 1.0
    stamps: array[int] = field(default_factory=lambda: array("q"))  # of the trace's rows
    restarts: dict[int, int] = field(default_factory=dict)  # the round, by the row that follows

    @property
    def period(self) -> float:
        """The seconds from one of its ticks to the next."""
        return self.seconds / self.ticks

    def count(self, ticks: int, seconds: float) -> None:
        """The past fades with time, not with messages, because those can arrive in a burst."""
        kept = math.exp(-seconds / _MEMORY)
        self.ticks, self.seconds = kept * self.ticks + ticks, kept * self.seconds + seconds

    @cached_property
    def table(self) -> Floats:
        """Rows of (round, c, c_bar, *x, *x0, *shares) to draw, with one of NaN at a restart."""
        trace = self.trace
        x = trace["x"]
        if packing_of(self.last).inputs:  # only the estimate knows of a tie
            x = np.where(trace["told"] > 0, trace["estimate"], x)
        parts = [trace["round"], trace["c"], trace["c_bar"], x, trace["readings"], trace["shares"]]
        rows = np.hstack([part[:, :MOST_PARTS] for part in parts])
        gaps = np.full((len(self.restarts), rows.shape[1]), np.nan)
        gaps[:, 0] = list(self.restarts.values())
        return np.insert(rows, list(self.restarts), gaps, axis=0)


def described_swarm(path: Path, text: str) -> Swarm | None:
    """The swarm that a bag says it is of."""
    try:
        return parse_swarm(text, f"{path} (its swarm description)", trusted=False)
    except InputError as error:
        _log.warning("%s", error.problems[0])
        return None


class Recording:
    """Robots go by their namespaces, and `labels` holds the user's names where they are known."""

    def __init__(self, path: Path) -> None:
        self.swarm: Swarm | None = None
        self._path, self._described = path, 0  # the stamp of the swarm's description
        self.tracks: dict[str, Track] = {}
        self.paths: defaultdict[str, list[complex]] = defaultdict(list)
        self.events: list[Event] = []
        self.end = 0
        self.relinked = 0  # the last round in which a link came or went
        self._boots: dict[tuple[str, str], int] = {}  # the last change on each link
        self._failed: set[tuple[int, int]] = set()  # links that are down, by their ends' boots
        self.began = self.ended = 0.0  # the times of the first and the newest state
        announced: defaultdict[str, list[complex]] = defaultdict(list)
        self.estimates: dict[str, Any] = {}
        self._new_x0: list[Event] = []
        self.journey = Journey()
        kinds = (types.STATE, types.ESTIMATE, types.ANNOUNCEMENT, *KINDS)
        for topic, kind, stamp, message in read_messages(path, kinds):
            if kind == types.STATE:
                self._add(message, stamp)
            elif kind == types.ESTIMATE:
                self.estimates[robot_of(topic)] = message
            elif kind == types.ORDERS:
                if self.journey.hear_orders(robot_of(topic), message, stamp * 1e-9):
                    self.events.append(Event(self.end, ORDER, robot_of(topic)))
            elif kind in KINDS:
                self.journey.hear_motion(kind, message, stamp * 1e-9)
                if kind == types.ROBOT_POSE:
                    self.paths[message.robot].append(complex(message.x, message.y))
            elif kind == types.STRING:
                self.swarm, self._described = described_swarm(path, message.data), stamp
            elif len(message.position) == 2:
                announced[message.robot].append(complex(*message.position))
        self.driven = bool(self.paths)  # by this package
        self.paths = self.paths or announced
        if not self.tracks:
            raise InputError(f"{path} holds no {types.STATE} messages")
        named = {namespace(name): name for name in (self.swarm.names if self.swarm else ())}
        everyone = self._everyone = named | {name: name for name in self.tracks} | named
        self.labels = {name: label for name, label in everyone.items() if name in self.tracks}
        # A robot of the file that was never heard has not arrived either.
        statuses = self.journey.statuses(everyone, self.ended)
        self.motions = dict(zip(everyone, statuses, strict=False))  # empty if no robot moves
        self.running = [name for name in self.labels if not self._has_stopped(name)]
        for name in self.tracks.keys() - self.running:
            self.events.append(Event(self.tracks[name].trace.last_round, STOP, name))
        self.streamed = len(self._new_x0) > _MOST_MARKS
        self.events = sorted(self.events + self._new_x0 * (not self.streamed))

    def by_round(self) -> History:
        """The arrays that `simulate` gives too. A robot that was never heard has only NaN."""
        some = next(iter(self.tracks.values()))
        packing, labels = packing_of(some.last), self._everyone
        unheard = Trace(packing, some.trace["x"].shape[1])
        traces = dict.fromkeys(labels.values(), unheard)
        traces |= {labels[name]: track.trace for name, track in self.tracks.items()}
        rounds = {name: trace["round"][:, 0].astype(int) for name, trace in traces.items()}
        simulated = self._simulated_rounds()
        rounds |= {labels[name]: numbers for name, numbers in simulated.items()}
        every = np.concatenate(list(rounds.values()))
        first, last = int(every.min()), int(every.max())
        # The rounds before a late recording began would be most of its memory.
        if first >= 0 and (simulated or first <= max(last - first, _SPARSEST)):
            first = 0
        if not simulated and last - first > _SPARSEST * len(every):
            raise InputError(f"{self._path} has only {len(every)} states for rounds up to {last}")
        return from_traces(traces, packing, range(first, last + 1), rounds)

    def _simulated_rounds(self) -> dict[str, Indices]:
        """Each row's round in the simulator, or nothing if the bag is not from there.

        Only the simulator stamps every state a whole number of rounds after the description.
        """
        if self.swarm is None:
            return {}
        rounds, rate = {}, self.swarm.settings.rate
        for name, track in self.tracks.items():
            since = np.array(track.stamps) - self._described
            numbers = np.rint(since * rate / 1e9)
            if numbers.min() < 0 or (np.rint(numbers * 1e9 / rate) != since).any():
                return {}
            rounds[name] = numbers.astype(int)
        return rounds

    def _silence(self, name: str) -> float:
        """For how many of its own ticks a robot has not been heard."""
        track = self.tracks[name]
        return (self.ended - track.heard) / track.period

    def _has_stopped(self, name: str) -> bool:
        track = self.tracks[name]
        dropped = any(
            not boot and self.tracks[robot].heard > track.heard
            for (robot, other), boot in self._boots.items()
            if other == name
        )
        long = self._silence(name) > _QUIET and self.ended - track.heard > 1
        return long or (dropped and self._silence(name) > _MOMENT)

    def _add(self, state: Any, stamp: int) -> None:
        now = stamp * 1e-9
        name, track, links = state.robot, self.tracks.get(state.robot), state.links
        first = next(iter(self.tracks.values()), None)
        size = len(first.last.x if first else state.x)
        if not len(state.x) == len(state.x0) == size > 0:
            return  # its neighbours dropped it too
        packing = packing_of(state)
        if first and packing.signature != packing_of(first.last).signature:
            return
        if not len(links.neighbors) == len(links.boots) == len(links.weights):
            return
        new = track is None or track.last.boot != state.boot
        if new and first:  # time in which no robot ran counts too
            self.end += max(int((now - self.ended) / first.period) - 1, 0)
        self.began, self.ended = self.began or now, now
        if track is None:
            rate = self.swarm.settings.rate if self.swarm else Settings.rate
            trace = Trace(packing, len(packing.readings(state.x0)))
            track = self.tracks[name] = Track(state, trace, 0, now, rate)
            if state.sequence < _QUIET and now - self.began > _START_UP:
                self.events.append(Event(self.end, RESTART, name))
        elif new:
            self.events.append(Event(track.trace.last_round, STOP, name))
            self.events.append(Event(self.end, RESTART, name))
            track.restarts[len(track.trace)] = self.end
        else:
            self._compare(track.last, state)
            if (ticks := state.sequence - track.last.sequence) > 0 and now >= track.heard:
                track.count(ticks, now - track.heard)
        # Free-running robots count from their own starts, and a slow one falls behind.
        drifted = self.end - (state.round + track.offset) > _QUIET / 2
        jumped = state.round - track.last.round > _QUIET and "lockstep" in state.settings
        if jumped and not new:
            track.offset = 0
        elif drifted or new:
            behind = self.end - state.round
            track.offset = behind if drifted or behind > 1 else 0
        common = state.round + track.offset
        self.end, track.last, track.heard = max(self.end, common), state, now
        track.trace.add(common, state, self.estimates.get(name))
        track.stamps.append(stamp)

    def _compare(self, old: Any, new: Any) -> None:
        name, links = new.robot, new.links
        if old.x0.tobytes() != new.x0.tobytes() and not packing_of(new).inputs:
            self._new_x0.append(Event(self.end, CHANGE, name))
        if old.links.neighbors != links.neighbors and " range=" in new.settings:
            self.relinked = self.end  # too common to mark
        elif _inputs(old) != _inputs(new):
            self.events.append(Event(self.end, CHANGE, name))
        elif old.links.boots.tobytes() != links.boots.tobytes():
            self.relinked = self.end
            for other, before, boot in zip(
                links.neighbors, old.links.boots, links.boots, strict=True
            ):
                if before == boot or other not in self.tracks:
                    continue
                self._boots[name, other] = boot
                lost = (new.boot, self.tracks[other].last.boot)
                failed = not boot and before == lost[1] and self._silence(other) <= _MOMENT
                if failed or (boot and lost in self._failed):
                    self._failed ^= {lost}
                    self.events.append(Event(self.end, LINK, name))


def robot_of(topic: str) -> str:
    """The robot whose state, estimate or orders are on this topic."""
    return f"//{topic}".split("/")[-3]


def _inputs(state: Any) -> tuple[Any, ...]:
    applied, links = state.control[0].weights.tobytes() if state.control else b"", state.links
    return state.z, links.neighbors, links.weights.tobytes(), links.self_weight, applied
