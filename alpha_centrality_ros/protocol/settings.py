"""The swarm-wide settings."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

from .errors import InputError
from .inputs import Input
from .limits import MAX_DIMENSION, MAX_ROBOTS
from .packing import Packing
from .specs import AMOUNT, ANY, Choice, NumberOr, Parts, Range, setting, setting_problems

MIXINGS = ("cascade", "accelerated")
_MIN_TIMEOUT_ROUNDS = 3
_FRACTION = Range(0, 1, exclusive=True)
_REACH = NumberOr(Range(0, 1e9, exclusive=True), ANY)
_SECONDS = Range(0, 1e6, exclusive=True)


@dataclass(frozen=True)
class Settings:
    """The swarm-wide settings, named as in the swarm file. `alpha=None` means auto."""

    alpha: float | None = setting(
        "How far influence carries",
        "auto",
        AMOUNT,
        "auto, or below 1 / spectral radius",
        optional=True,
    )
    alpha_fraction: float = setting("The part of the safe limit that auto takes", 0.8, _FRACTION)
    rate: float = setting("Rounds per second", 10.0, Range(0.001, 1000))
    mixing: str = setting("How values are averaged", "cascade", Choice(MIXINGS))
    epsilon: float | None = setting(
        "The step in Q = I - epsilon L", 0.0, _FRACTION, "0 for Metropolis", optional=True
    )
    schedule: str = setting("When a round runs", "free", Choice(("free", "lockstep")))
    tolerance: float = setting(
        "The relative error below which the robot has settled", 1e-6, Range(1e-13, 0.1)
    )
    neighbor_timeout: float | None = setting(
        "Seconds of silence after which a neighbour is dropped",
        0.0,
        _SECONDS,
        "at least 3 rounds; 0 for the longer of 2 s and 20 rounds",
        optional=True,
    )
    startup_timeout: float = setting("Seconds to await a neighbour at start-up", 30.0, _SECONDS)
    min_robots: int = setting(
        "A smaller group is never settled", 1, Range(1, MAX_ROBOTS - 1, whole=True)
    )
    angles: tuple[int, ...] | None = setting(
        "The parts of x0 that are angles in radians", "none", Parts(), optional=True
    )
    range: float | str | None = setting(
        "Robots within so many metres are neighbours", "none", _REACH, optional=True
    )
    max_neighbors: int = setting("The most links that range makes", 12, Range(1, 1000, whole=True))
    inputs: tuple[Input, ...] = ()  # x is these, end to end. Without any, all robots have a value

    def __post_init__(self) -> None:
        if problems := list(self._problems()):
            raise InputError(*problems)
        object.__setattr__(self, "angles", tuple(sorted(map(int, self.angles or ()))) or None)

    def _problems(self) -> Iterator[str]:
        yield from setting_problems(self)
        if self.epsilon is not None and self.mixing == "accelerated":
            yield "epsilon is for the cascade, and mixing is accelerated"
        if (size := sum(one.size for one in self.inputs)) > MAX_DIMENSION:
            yield f"inputs may hold {MAX_DIMENSION} numbers in all, but hold {size}"
        kinds: dict[str, str] = {}
        for one in (one for one in self.inputs if one.topic and one.type):
            kind = str(one.type).replace("/msg/", "/")
            if kinds.setdefault(str(one.topic), kind) != kind:
                yield f"inputs give the topic {one.topic} two types"
        timeout = self.neighbor_timeout
        if timeout is not None and 0 < timeout * self.rate < _MIN_TIMEOUT_ROUNDS - 1e-9:
            yield (
                f"neighbor_timeout must cover {_MIN_TIMEOUT_ROUNDS} rounds, which is "
                f"{_MIN_TIMEOUT_ROUNDS / self.rate:g} s at rate {self.rate:g}, but is {timeout:g}"
            )

    @cached_property
    def packing(self) -> Packing:
        """How x travels."""
        return Packing(self.angles or (), self.inputs)

    @property
    def timeout_rounds(self) -> int:
        """Rounds of silence after which a neighbour is dropped."""
        if self.neighbor_timeout is None:
            # Two seconds, but never so few rounds that ordinary loss looks like silence.
            return max(20, math.ceil(2.0 * self.rate))
        return math.ceil(self.neighbor_timeout * self.rate - 1e-9)

    @property
    def startup_rounds(self) -> int:
        """Rounds for which a starting robot awaits first contact with a neighbour."""
        return max(self.timeout_rounds, math.ceil(self.startup_timeout * self.rate))

    @property
    def signature(self) -> str:
        """The settings on which neighbours must agree. Rates and timeouts may differ."""
        alpha = f"auto*{float(self.alpha_fraction)}" if self.alpha is None else float(self.alpha)
        epsilon = "" if self.epsilon is None else f" epsilon={float(self.epsilon)}"
        text = f"alpha={alpha} {self.mixing}{epsilon} {self.schedule}{self.packing.signature}"
        if self.range is not None:
            text += f" range={self.metres or ANY}"
        return text

    @property
    def metres(self) -> float | None:
        """The range, if it is a distance."""
        return None if isinstance(self.range, str | None) else float(self.range)

    def angle_problem(self, dimension: int) -> str | None:
        """Say why the angles do not suit an x0 of this length, if so."""
        if self.angles and self.angles[-1] > dimension:
            return f"angles names part {self.angles[-1]}, but x0 has length {dimension}"
        return None
