"""How a setting is declared, once, for the swarm file, the nodes and the Python interface."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, fields
from typing import Any

from .limits import MAX_DIMENSION, MAX_INPUT

ANY = "any"
_TOPIC = re.compile(r"/?[A-Za-z_]\w*(/[A-Za-z_]\w*)*", re.ASCII)


@dataclass(frozen=True)
class Range:
    """The numbers that an input may take."""

    low: float
    high: float
    exclusive: bool = False
    whole: bool = False

    def problem(self, what: str, value: float) -> str | None:
        """Say what is wrong with `value`, if anything."""
        if not math.isfinite(value):
            return f"{what} must be a finite number, not {value}"
        if self.whole and value % 1:
            return f"{what} must be a whole number, not {value:g}"
        if value < self.low or (self.exclusive and value == self.low):
            if self.low == 0:
                rule = "be positive" if self.exclusive else "not be negative"
                return f"{what} must {rule}, but is {value:g}"
            return f"{what} must be at least {self.low:g}, but is {value:g}"
        if value > self.high or (self.exclusive and value == self.high):
            rule = "below" if self.exclusive else "at most"
            return f"{what} must be {rule} {self.high:g}, but is {value:g}"
        return None

    def typed(self, value: float) -> float:
        """`value` as an int, if it should be one and is."""
        return int(value) if self.whole and value % 1 == 0 else value


AMOUNT = Range(0, MAX_INPUT)
TARGET = Range(0, MAX_INPUT, exclusive=True)
VALUE = Range(-MAX_INPUT, MAX_INPUT)


@dataclass(frozen=True)
class Choice:
    """One of a few words."""

    words: tuple[str, ...]

    def __str__(self) -> str:
        return " or ".join(self.words)

    def problem(self, what: str, value: str) -> str | None:
        """Say what is wrong with `value`, if anything."""
        known = value in self.words
        return None if known else f"{what} must be {self}, not {value!r}{self.advice(value)}"

    def advice(self, value: str) -> str:
        """The end of that sentence, for a wrong word whose purpose is plain."""
        return ""


class Flag:
    """True or false."""

    def __str__(self) -> str:
        return "true or false"

    def problem(self, what: str, value: bool) -> str | None:
        """Say what is wrong with `value`, if anything."""
        return None if isinstance(value, bool) else f"{what} must be {self}, not {value!r}"


@dataclass(frozen=True)
class Topic:
    """A ROS topic, in which {robot} stands for a robot's namespace. All may use a `shared` one."""

    shared: bool = False

    def __str__(self) -> str:
        return "a topic; may hold {robot}"

    def problem(self, what: str, value: str) -> str | None:
        """Say what is wrong with `value`, if anything."""
        valid = _TOPIC.fullmatch(value.replace("{robot}", "r"))
        return None if valid else f"{what} is not a valid ROS topic: {value!r}"


@dataclass(frozen=True)
class Numbers:
    """One row of numbers with these names, or `many` rows. Both are held as one flat tuple."""

    names: tuple[str, ...]
    many: bool = False

    def __str__(self) -> str:
        return "a list of " * self.many + f"[{', '.join(self.names)}]"

    def problem(self, what: str, value: Sequence[float]) -> str | None:
        """Say what is wrong with `value`, if anything."""
        rows, rest = divmod(len(value), len(self.names))
        if rest or not (rows == 1 or self.many):
            return f"{what} must be {self}"
        return next(filter(None, (VALUE.problem(what, number) for number in value)), None)


class Parts:
    """Some parts of a vector, by their numbers."""

    def __str__(self) -> str:
        return "a list of parts of x0, counted from 1"

    def problem(self, what: str, value: Sequence[float]) -> str | None:
        """Say what is wrong with `value`, if anything."""
        if not all(part in range(1, MAX_DIMENSION + 1) for part in value):
            return f"{what} must be {self}, not {list(value)}"
        return f"{what} names a part twice" if len(set(value)) < len(value) else None


@dataclass(frozen=True)
class NumberOr:
    """A number, or a word for no limit."""

    numbers: Range
    word: str

    def __str__(self) -> str:
        return f"a number or {self.word}"

    def problem(self, what: str, value: float | str) -> str | None:
        """Say what is wrong with `value`, if anything."""
        if isinstance(value, str | bool):
            return None if value == self.word else f"{what} must be {self}, not {value!r}"
        return self.numbers.problem(what, value)


@dataclass(frozen=True)
class Text:
    """Text of a certain form."""

    pattern: str
    form: str

    def __str__(self) -> str:
        return self.form

    def problem(self, what: str, value: str) -> str | None:
        """Say what is wrong with `value`, if anything."""
        valid = isinstance(value, str) and re.fullmatch(self.pattern, value, re.ASCII)
        return None if valid else f"{what} must be {self}, not {value!r}"


@dataclass(frozen=True)
class Words:
    """One text or several, held as a tuple."""

    each: Text

    def __str__(self) -> str:
        return f"{self.each}, or a list of those"

    def problem(self, what: str, value: Sequence[str]) -> str | None:
        """Say what is wrong with `value`, if anything."""
        if not 0 < len(value) == len(set(map(str, value))):
            return f"{what} must name at least one, and none twice"
        return next(filter(None, (self.each.problem(what, one) for one in value)), None)


Kind = Range | Choice | Flag | Topic | Numbers | Parts | NumberOr | Text | Words


@dataclass(frozen=True)
class Spec:
    """A setting or a parameter. ROS has no null, so an `optional` one's default stands for None."""

    description: str
    default: Any
    kind: Kind | None = None
    constraint: str = ""
    optional: bool = False

    @property
    def word(self) -> str:
        """The word, such as auto, that a user may write in place of a number."""
        return self.default if self.optional and isinstance(self.default, str) else ""


def setting(
    description: str, default: Any, kind: Kind, constraint: str = "", optional: bool = False
) -> Any:
    """A dataclass field that is also a key of the swarm file and a parameter of the node."""
    spec = Spec(description, default, kind, constraint, optional)
    return field(default=None if optional else default, metadata={"spec": spec})


def specs_of(settings: type) -> dict[str, Spec]:
    """The declarations in a dataclass of `setting` fields."""
    return {one.name: one.metadata["spec"] for one in fields(settings) if one.metadata}


def setting_problems(settings: object) -> Iterator[str]:
    """What is wrong with each value on its own. Each sentence starts with the key at fault."""
    for key, spec in specs_of(type(settings)).items():
        value = getattr(settings, key)
        if spec.kind and value is not None and (problem := spec.kind.problem(key, value)):
            yield problem
