"""All that a robot is told: the swarm-wide settings and its own share of the swarm."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field

from .errors import InputError
from .limits import MAX_DIMENSION, MAX_INPUT

MIXINGS = ("cascade", "accelerated")
SCHEDULES = ("free", "lockstep")
_MIN_TIMEOUT_ROUNDS = 3


@dataclass(frozen=True)
class Range:
    """The numbers that an input may take."""

    low: float
    high: float
    exclusive: bool = False

    def problem(self, what: str, value: float) -> str | None:
        """Say what is wrong with `value`, if anything."""
        if not math.isfinite(value):
            return f"{what} must be a finite number, not {value}"
        if value < self.low or (self.exclusive and value == self.low):
            if self.low == 0:
                rule = "be positive" if self.exclusive else "not be negative"
                return f"{what} must {rule}, but is {value:g}"
            return f"{what} must be at least {self.low:g}, but is {value:g}"
        if value > self.high or (self.exclusive and value == self.high):
            rule = "below" if self.exclusive else "at most"
            return f"{what} must be {rule} {self.high:g}, but is {value:g}"
        return None


AMOUNT = Range(0, MAX_INPUT)
TARGET = Range(0, MAX_INPUT, exclusive=True)
VALUE = Range(-MAX_INPUT, MAX_INPUT)
SETTING_RANGES = {
    "alpha": AMOUNT,
    "alpha_fraction": Range(0, 1, exclusive=True),
    "rate": Range(0.001, 1000),
    "epsilon": Range(0, 1, exclusive=True),
    "tolerance": Range(1e-13, 0.1),
    "neighbor_timeout": Range(0, 1e6, exclusive=True),
    "startup_timeout": Range(0, 1e6, exclusive=True),
}


@dataclass(frozen=True)
class Settings:
    """The swarm-wide settings, named as in the swarm file. `alpha=None` means auto."""

    alpha: float | None = None
    alpha_fraction: float = 0.8
    rate: float = 10.0
    mixing: str = "cascade"
    epsilon: float | None = None
    schedule: str = "free"
    tolerance: float = 1e-6
    neighbor_timeout: float | None = None
    startup_timeout: float = 30.0

    def __post_init__(self) -> None:
        if problems := list(self._problems()):
            raise InputError(*problems)

    def _problems(self) -> Iterator[str]:
        for key, allowed in SETTING_RANGES.items():
            value = getattr(self, key)
            if value is not None and (problem := allowed.problem(key, value)):
                yield problem
        for key, choices in (("mixing", MIXINGS), ("schedule", SCHEDULES)):
            if getattr(self, key) not in choices:
                yield f"{key} must be {' or '.join(choices)}, not {getattr(self, key)!r}"
        if self.epsilon is not None and self.mixing == "accelerated":
            yield "epsilon is for the cascade, and mixing is accelerated"
        timeout = self.neighbor_timeout
        if timeout is not None and 0 < timeout * self.rate < _MIN_TIMEOUT_ROUNDS - 1e-9:
            yield (
                f"neighbor_timeout must cover {_MIN_TIMEOUT_ROUNDS} rounds, which is "
                f"{_MIN_TIMEOUT_ROUNDS / self.rate:g} s at rate {self.rate:g}, but is {timeout:g}"
            )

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
        return f"alpha={alpha} {self.mixing}{epsilon} {self.schedule}"


def bounds_problem(what: str, low: float, high: float) -> str | None:
    """Say what is wrong with a pair of bounds on a weight, if anything."""
    if low > high:
        return f"the lower bound {low:g} on {what} is above its upper bound {high:g}"
    return AMOUNT.problem(f"the lower bound on {what}", low) or AMOUNT.problem(
        f"the upper bound on {what}", high
    )


@dataclass(frozen=True)
class Share:
    """One robot's part of a swarm.

    `weights` is its row of W off the diagonal, and its keys are the robot's neighbours. The
    weights that they give to it arrive in their messages, so each weight has one owner.

    `target` is its own wanted centrality, or "equal". `bounds` limit, by giver, the weights that
    it is given, because those are the ones that it solves for.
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

    @property
    def has_self_weight(self) -> bool:
        """Whether a self-weight was given. Only then may control change it."""
        return self.self_weight > 0 or self.name in self.bounds

    @property
    def signature(self) -> str:
        """All on which neighbours must agree. A target on only some robots could never be met."""
        if self.target is None:
            return self.settings.signature
        return f"{self.settings.signature} {'equal' if self.target == 'equal' else 'target'}"

    def __post_init__(self) -> None:
        if problems := [problem for problem in self._problems() if problem]:
            raise InputError(*problems)

    def _problems(self) -> Iterator[str | None]:
        yield AMOUNT.problem("z", self.z)
        if not 1 <= len(self.x0) <= MAX_DIMENSION:
            yield f"x0 must hold 1 to {MAX_DIMENSION} numbers, but holds {len(self.x0)}"
        yield from (VALUE.problem("x0", value) for value in self.x0)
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
