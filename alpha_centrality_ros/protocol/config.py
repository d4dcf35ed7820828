"""All that a robot is told: its own part of the swarm, with the settings."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field

from .errors import InputError
from .limits import MAX_DIMENSION, MAX_INPUT
from .messages import EQUAL
from .settings import Settings
from .specs import AMOUNT, TARGET, VALUE


def bounds_problem(what: str, low: float, high: float) -> str | None:
    """Say what is wrong with a pair of bounds on a weight, if anything."""
    if low > high:
        return f"the lower bound {low:g} on {what} is above its upper bound {high:g}"
    return AMOUNT.problem(f"the lower bound on {what}", low) or AMOUNT.problem(
        f"the upper bound on {what}", high
    )


@dataclass(frozen=True)
class RobotConfig:
    """One robot's part of a swarm.

    `weights` is its row of W off the diagonal, and its keys are the robot's neighbours. The
    weights that they give to it arrive in their messages, so each weight has one owner.

    With inputs, `x0` holds its typed readings end to end, and NaN where it has none.

    `target` is its own wanted centrality, or "equal". `bounds` limit, by giver, the weights that
    it is given, because those are the ones that it solves for.

    Under `range`, `start` is its [x, y, yaw] until a pose arrives, and it gives the `unweighted`
    neighbours 1 in place of 0 while range links them too.
    """

    name: str
    z: float = 1.0
    x0: tuple[float, ...] = (0.0,)
    weights: Mapping[str, float] = field(default_factory=dict)
    self_weight: float = 0.0
    settings: Settings = field(default_factory=Settings)
    target: float | str | None = None
    bounds: Mapping[str, tuple[float, float]] = field(default_factory=dict)
    default_bounds: tuple[float, float] = (0.0, MAX_INPUT)
    start: tuple[float, ...] = ()
    unweighted: frozenset[str] = frozenset()

    @property
    def has_self_weight(self) -> bool:
        """Whether a self-weight was given. Only then may control change it."""
        return self.self_weight > 0 or self.name in self.bounds

    @property
    def signature(self) -> str:
        """All on which neighbours must agree. A target on only some robots could never be met."""
        if self.target is None:
            return self.settings.signature
        return f"{self.settings.signature} {EQUAL if self.target == EQUAL else 'target'}"

    def __post_init__(self) -> None:
        if self.settings.inputs:  # the one NaN object, so that equal configurations compare equal
            x0 = tuple(part if abs(part) <= MAX_INPUT else math.nan for part in self.x0)
            object.__setattr__(self, "x0", x0)
        if problems := [problem for problem in self._problems() if problem]:
            raise InputError(*problems)

    def _problems(self) -> Iterator[str | None]:
        yield AMOUNT.problem("z", self.z)
        if not 1 <= len(self.x0) <= MAX_DIMENSION:
            yield f"x0 must hold 1 to {MAX_DIMENSION} numbers, but holds {len(self.x0)}"
        if not self.settings.inputs:
            yield from (VALUE.problem("x0", value) for value in self.x0)
        elif len(self.x0) != (size := self.settings.packing.size):
            yield f"x0 must hold the inputs' {size} numbers, but holds {len(self.x0)}"
        yield self.settings.angle_problem(len(self.x0))
        if len(self.start) not in (0, 2, 3):
            yield "start must be [x, y] or [x, y, yaw]"
        yield from (VALUE.problem("start", value) for value in self.start)
        if self.name in self.weights:
            yield f"{self.name} cannot be its own neighbour"
        for name, weight in self.weights.items():
            yield AMOUNT.problem(f"the weight for {name}", weight)
        yield AMOUNT.problem("the self-weight", self.self_weight)
        if not isinstance(self.target, str | None):
            yield TARGET.problem(f"the target of {self.name}", self.target)
        yield bounds_problem("every link", *self.default_bounds)
        for name, bounds in self.bounds.items():
            yield bounds_problem(f"the weight from {name} to {self.name}", *bounds)
