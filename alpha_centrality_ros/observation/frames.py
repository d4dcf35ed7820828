"""A recorded run as it stood at evenly spaced moments."""

from __future__ import annotations

from collections.abc import Iterable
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
from .history import History, robot_of
from .journey import KINDS, Journey
from .observed import observed_swarm
from .orders import meeting_point

_FRAMES = 100
_NOWHERE = complex(np.nan, np.nan)
_SILENCE = 15  # of a robot's ticks
_KINDS = (types.STATE, types.ESTIMATE, types.ANNOUNCEMENT, *KINDS)


class Frame(NamedTuple):
    """One moment. The arrays run in the order of the film's labels. A silent robot has no x."""

    time: float
    positions: NDArray[np.complex128]
    links: list[tuple[int, int]]
    c: Floats
    x: Floats
    statuses: list[str]
    motions: list[str]  # empty if no robot moves. Last come the robots that were never heard
    order: Order | None
    places: NDArray[np.complex128]
    meeting_points: NDArray[np.complex128]


class Film:
    """`located` robots stand at real positions, and `driven` ones drive to their x."""

    def __init__(self, path: Path) -> None:
        history = self._history = History(path)
        self.labels, self.driven = list(history.labels.values()), history.driven
        self.swarm, self._journey, self._heard = history.swarm, Journey(), history.began
        last = {name: history.tracks[name].last for name in history.labels}
        starts = history.swarm.starts if history.swarm else {}
        swarm = observed_swarm(last, in_force=False, working=False)
        self._at = positions(replace(swarm, starts={namespace(n): s for n, s in starts.items()}))
        if history.motions:  # on a real floor, a place in a drawing would mislead
            self._at |= dict.fromkeys(last.keys() - map(namespace, starts), _NOWHERE)
        self._at |= {name: path[0] for name, path in history.paths.items() if name in last}
        self.located = bool(starts or history.paths)
        self._parts = min(swarm.x0.shape[1], 3)
        self._states: dict[str, tuple[float, Any]] = {}
        self._estimates: dict[str, list[float]] = {}
        self.frames: list[Frame] = []
        moments = list(np.linspace(history.ended, history.began, min(_FRAMES, history.end + 1)))
        for topic, kind, stamp, message in read_messages(path, _KINDS):
            while moments and moments[-1] < stamp * 1e-9:
                self.frames.append(self._frame(moments.pop()))
            self._take(topic, kind, stamp * 1e-9, message)
        self.frames += map(self._frame, reversed(moments))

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

    def _frame(self, now: float) -> Frame:
        tracks, names = self._history.tracks, list(self._history.labels)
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
        x = np.full((len(names), self._parts), np.nan)
        journey, points = self._journey, {}
        for name, state in live.items():
            held = self._estimates.get(name) or x_of(state)
            x[places[name], : min(len(held), self._parts)] = held[: self._parts]
            points[name] = meeting_point(journey.held.of(name), held, state, self.swarm)
        return Frame(
            time=now - self._history.began,
            positions=np.array([self._at[name] for name in names]),
            links=sorted((i, j) for i, j in hears if i < j and (j, i) in hears),
            c=np.array([live[name].c if name in live else 0.0 for name in names]),
            x=x,
            statuses=[live[name].status if name in live else "" for name in names],
            motions=journey.statuses(dict.fromkeys([*names, *self._history.motions]), self._heard),
            order=journey.held.in_force(),
            places=_points(map(journey.places.get, names)),
            meeting_points=_points(map(points.get, names)),
        )


def _points(points: Iterable[complex | None]) -> NDArray[np.complex128]:
    return np.array([_NOWHERE if one is None else one for one in points], dtype=complex)
