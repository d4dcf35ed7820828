"""A recorded run as it stood at moments that are evenly spaced along its axis of rounds."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..exact.result import x_of
from ..motion.messages import Order
from ..swarm.layout import positions
from ..swarm.model import Floats
from ..swarm.names import namespace
from .bags import types
from .bags.reader import read_messages
from .journey import KINDS, Journey
from .observed import observed_swarm
from .orders import meeting_point
from .recording import MOST_PARTS, Recording, robot_of
from .round_axis import RoundAxis, Span

_FRAMES = 100
_NOWHERE = complex(np.nan, np.nan)
_SILENCE = 15  # of a robot's ticks
_KINDS = (types.STATE, types.ESTIMATE, types.ANNOUNCEMENT, *KINDS)


class Frame(NamedTuple):
    """One moment. The arrays run in the order of the film's labels. A silent robot's are NaN."""

    round: float
    time: float
    positions: NDArray[np.complex128]
    links: list[tuple[int, int]]
    c: Floats
    c_bar: Floats
    x: Floats
    statuses: list[str]
    motions: list[str]  # empty if no robot moves. Last come the robots that were never heard
    order: Order | None
    places: NDArray[np.complex128]
    meeting_points: NDArray[np.complex128]


class Film:
    """`located` robots stand at real positions, and `driven` ones drive to their x."""

    def __init__(self, path: Path, panels: Sequence[str] = (), span: Span | None = None) -> None:
        self.panels = panels or ("graph", "x")
        recording = self._recording = Recording(path)
        self.labels, self.driven = list(recording.labels.values()), recording.driven
        self.swarm, self._journey, self._heard = recording.swarm, Journey(), recording.began
        last = {name: recording.tracks[name].last for name in recording.labels}
        starts = recording.swarm.starts if recording.swarm else {}
        swarm = observed_swarm(last, in_force=False, working=False)
        self._at = positions(replace(swarm, starts={namespace(n): s for n, s in starts.items()}))
        if recording.motions:  # on a real floor, a place in a drawing would mislead
            self._at |= dict.fromkeys(last.keys() - map(namespace, starts), _NOWHERE)
        self._at |= {name: path[0] for name, path in recording.paths.items() if name in last}
        self.located = bool(starts or recording.paths)
        self.blocks, self.parts = swarm.settings.packing.blocks, min(swarm.x0.shape[1], MOST_PARTS)
        self._states: dict[str, tuple[float, Any]] = {}
        self._estimates: dict[str, list[float]] = {}
        self.axis = self._axis(span)
        self.frames: list[Frame] = []
        moments = self._moments()[::-1]
        for topic, kind, stamp, message in read_messages(path, _KINDS):
            while moments and moments[-1][1] < stamp * 1e-9:
                self.frames.append(self._frame(*moments.pop()))
            if not moments:
                break
            self._take(topic, kind, stamp * 1e-9, message)
        self.frames += (self._frame(*moment) for moment in reversed(moments))

    def _axis(self, span: Span | None) -> RoundAxis:
        recording = self._recording
        axis = RoundAxis.of(recording, span)
        if (
            span
            or recording.motions
            or any(len(set(path)) > 1 for path in recording.paths.values())
        ):
            return axis  # robots may drive while their values rest
        traces = [track.trace for track in recording.tracks.values()]
        estimates = [np.where(one["told"] > 0, one["estimate"], one["x"]) for one in traces]
        shown = [[x[:, part] for x in estimates] for part in range(self.parts)]
        for key in ["c"] + ["c_bar"] * ("c_bar" in self.panels):  # c shows in the robots' sizes
            shown.append([one[key][:, 0] for one in traces])
        rounds = [one["round"][:, 0] for one in traces]
        panels = [list(zip(rounds, curves, strict=True)) for curves in shown]
        return axis.compressed(panels, [event.round for event in recording.events])

    def _moments(self) -> list[tuple[float, float]]:
        """Each frame's round, and the time at which that round ended."""
        axis, tracks = self.axis, self._recording.tracks.values()
        count = min(_FRAMES, int(axis.width) + 1) if axis.last > axis.first else 1
        rounds = np.round(axis.round_at(np.linspace(axis.first, axis.place(axis.last), count)))
        times = np.concatenate([track.stamps for track in tracks]) * 1e-9
        order = np.argsort(times, kind="stable")
        heard = np.concatenate([track.trace["round"][:, 0] for track in tracks])[order]
        reached = np.maximum.accumulate(heard)
        ends = np.append(np.diff(reached) > 0, True)
        return list(zip(rounds, np.interp(rounds, reached[ends], times[order][ends]), strict=True))

    def _take(self, topic: str, kind: str, now: float, message: Any) -> None:
        if kind == types.STATE:
            self._states[message.robot], self._heard = (now, message), now
        elif kind == types.ESTIMATE:
            self._estimates[robot_of(topic)] = message.x.tolist()
        elif kind == types.ORDERS:
            self._journey.hear_orders(robot_of(topic), message, now)
        elif kind in KINDS:
            self._journey.hear_motion(kind, message, now)
            if kind == types.ROBOT_POSE:
                self._at[message.robot] = complex(message.x, message.y)
        elif kind == types.ANNOUNCEMENT and len(message.position) == 2 and not self.driven:
            self._at[message.robot] = complex(*message.position)

    def _frame(self, number: float, now: float) -> Frame:
        tracks, names = self._recording.tracks, list(self._recording.labels)
        live = {
            name: state
            for name, (heard, state) in self._states.items()
            if name in tracks and now - heard <= max(_SILENCE * tracks[name].period, 1.0)
        }
        places = {name: place for place, name in enumerate(names)}
        hears = {
            (places[name], places[other])
            for name, state in live.items()
            for other, boot in zip(state.links.neighbors, state.links.boots, strict=False)
            if boot and other in live
        }
        x = np.full((len(names), self.parts), np.nan)
        journey, points = self._journey, {}
        for name, state in live.items():
            held = self._estimates.get(name) or x_of(state)
            x[places[name], : min(len(held), self.parts)] = held[: self.parts]
            points[name] = meeting_point(journey.held.of(name), held, state, self.swarm)
        return Frame(
            round=number,
            time=now - self._recording.began,
            positions=np.array([self._at[name] for name in names]),
            links=sorted((i, j) for i, j in hears if i < j and (j, i) in hears),
            c=np.array([live[name].c if name in live else np.nan for name in names]),
            c_bar=np.array([live[name].c_bar if name in live else np.nan for name in names]),
            x=x,
            statuses=[live[name].status if name in live else "" for name in names],
            motions=journey.statuses(
                dict.fromkeys([*names, *self._recording.motions]), self._heard
            ),
            order=journey.held.in_force(),
            places=_points(map(journey.places.get, names)),
            meeting_points=_points(map(points.get, names)),
        )


def _points(points: Iterable[complex | None]) -> NDArray[np.complex128]:
    return np.array([_NOWHERE if one is None else one for one in points], dtype=complex)
