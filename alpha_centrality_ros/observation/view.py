"""What a listener knows of a running swarm."""

from __future__ import annotations

import math
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from typing import Any

from ..exact.result import Result, from_states, standings_of
from ..motion.messages import ARRIVED, BAD_POSE, DRIVING, HANDED_OVER, IDLE, LATE_POSE, NO_POSE
from ..protocol.links.duplicates import DUPLICATE, DuplicateWatch
from ..protocol.messages import STARTING, Announcement, ControlStatus, Estimate, State
from ..protocol.packing import Standing
from ..swarm.model import Swarm, listing
from ..swarm.names import namespace
from .observed import exact_answer, swarm_in_force
from .orders import HeldOrders, order_text, point_of

SILENT, UNHEARD = "silent", "unheard"
_SILENCE = 2.0  # seconds, or three of a slow robot's rounds
_NO_NODE = "its motion node is not heard"
_LOST = (SILENT, NO_POSE, LATE_POSE, BAD_POSE)  # its last RobotPose is old or wrong


def is_stuck(motion: str) -> bool:
    """Whether a robot with this motion status should move, and does not."""
    return motion not in ("", DRIVING, ARRIVED, IDLE, HANDED_OVER)


@dataclass(frozen=True)
class RobotView:
    """One robot. `health` is its status, or silent, unheard or duplicate."""

    name: str
    label: str
    state: State | None
    health: str
    age: float
    heard: int  # neighbours
    error: float | None
    motion: str = ""  # the motion node's status, or silent, or unheard, if the robot moves
    reason: str = ""
    inputs: Sequence[Standing] = ()
    place: complex | None = None
    to_go: float | None = None  # metres from there, in a straight line

    @property
    def stuck(self) -> bool:
        """Whether the robot should move, and does not."""
        return is_stuck(self.motion)


class SwarmView:
    """The newest message of each kind from each robot, by namespace."""

    def __init__(self, swarm: Swarm | None) -> None:
        self.swarm = swarm
        self.labels = {namespace(name): name for name in (swarm.names if swarm else ())}
        self.states: dict[str, State] = {}
        self.statuses: dict[str, ControlStatus] = {}
        self.estimates: dict[str, Estimate] = {}
        self._motions: dict[str, tuple[str, str, float]] = {}
        self.poses: dict[str, Any] = {}  # RobotPose messages
        self.orders = HeldOrders()
        self.announcements: dict[str, Announcement] = {}
        self._times: dict[str, tuple[float, float]] = {}  # the last arrival, and the usual gap
        self._duplicates: defaultdict[str, DuplicateWatch] = defaultdict(
            lambda: DuplicateWatch(_SILENCE)
        )
        self._exact: tuple[object, Result | None] | None = None

    def while_running(self, now: float) -> float:
        """`now`, unless all robots have fallen silent, as they do when their world is paused."""
        return min(now, max((last + 0.5 for last, _ in self._times.values()), default=now))

    def expect(self, names: Iterable[str]) -> None:
        """Show these robots too, whether or not they are heard."""
        for name in names:
            self.labels.setdefault(name, name)

    def hear(self, name: str, state: State, now: float) -> None:
        """Take a robot's state."""
        old, gap = self.states.get(name), 1 / self.swarm.settings.rate if self.swarm else 0.0
        if old and old.boot == state.boot and state.sequence > old.sequence:
            last, usual = self._times[name]
            gap = usual + ((now - last) / (state.sequence - old.sequence) - usual) / 4
        self._duplicates[name].hear(state.boot, state.sequence, now)
        self.states[name], self._times[name] = state, (now, gap)

    def hear_motion(self, name: str, status: str, reason: str, now: float) -> None:
        """Take a motion node's status."""
        self._motions[name] = (_printable(status[:30]), _printable(reason[:400]), now)

    def motion(self, name: str, now: float) -> tuple[str, str]:
        """A robot's motion status and its reason, both empty if it does not move."""
        if name in self._motions:
            status, reason, when = self._motions[name]
            return (status, reason) if now - when <= _SILENCE else (SILENT, _NO_NODE)
        if name in self.poses:  # all that a robot of version 0.1 says
            return _printable(self.poses[name].status[:30]), ""
        return (UNHEARD, _NO_NODE) if self.swarm and self.swarm.motion else ("", "")

    def order_lines(self) -> list[str]:
        """The order in force, and who holds an older one."""
        text, late = order_text(self.orders.in_force(), self.swarm), set(self.orders.behind())
        behind = listing([label for name, label in self.labels.items() if name in late], 3)
        return [f"order: {text}"] * bool(text) + [f"{behind}: on an older order"] * bool(behind)

    def robots(self, now: float) -> list[RobotView]:
        """Every robot that is known of. Errors are against the answer for those that are live."""
        live = {n for n, (last, gap) in self._times.items() if now - last <= max(_SILENCE, 3 * gap)}
        errors, found = self._errors(live), []
        for name, label in self.labels.items():
            state = self.states.get(name)
            health = UNHEARD if state is None else state.status if name in live else SILENT
            health = DUPLICATE if self._duplicates[name].found(now) else health
            age = now - self._times[name][0] if state else 0.0
            heard = sum(map(bool, state.links.boots)) if state else 0
            error, motion = errors.get(name), self.motion(name, now)
            inputs = standings_of(state, self.estimates.get(name)) if state else ()
            way = (None, None) if motion[0] in _LOST else self._way(name)
            found.append(
                RobotView(name, label, state, health, age, heard, error, *motion, inputs, *way)
            )
        return found

    def _way(self, name: str) -> tuple[complex | None, float | None]:
        pose = self.poses.get(name)
        if pose is None or (place := point_of(pose.place)) is None:
            return None, None
        return place, math.hypot(place.real - pose.x, place.imag - pose.y)

    def _errors(self, live: Collection[str]) -> dict[str, float]:
        """Against the exact answer for the links, weights and inputs of this moment."""
        held = {name: state for name, state in self.states.items() if name in live}
        linked = (zip(s.links.neighbors, s.links.boots, strict=True) for s in held.values())
        # A robot that the others count, and that has yet to be heard here, is part of the answer.
        lacking = any(boot and name not in self.states for one in linked for name, boot in one)
        if self.swarm is None or not held or lacking:
            return {}
        form = Counter((len(s.x), s.settings) for s in held.values()).most_common(1)[0][0]
        held = {
            name: state for name, state in held.items() if (len(state.x), state.settings) == form
        }
        inputs = [
            (n, s.status == STARTING, s.alpha, s.z, s.x0, s.links.neighbors, s.links.weights,
             s.links.boots, s.links.self_weight, s.control and s.control.weights)
            for n, s in held.items()
        ]  # fmt: skip
        if self._exact is None or self._exact[0] != inputs:
            self._exact = (inputs, exact_answer(swarm_in_force(held)))
        if (exact := self._exact[1]) is None:
            return {}
        errors = from_states(held, exact.x.shape[1], 0, False, None, self.estimates).errors(exact)
        return dict(zip(held, errors.tolist(), strict=True))


def _printable(text: str) -> str:
    return text if text.isprintable() else repr(text)
