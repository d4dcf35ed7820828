"""What a swarm agrees on, where each robot may or may not have a reading of it."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from .errors import InputError
from .limits import MAX_DIMENSION, MAX_INPUT, NAMESPACE
from .messages import NONE
from .specs import VALUE, Flag, NumberOr, Range, Text, Topic, Words, setting, setting_problems

MAX_ROBUST = 8  # parts of an input with outlier_distance, whose reports grow with their square
_NAME = r"[A-Za-z]\w*"
_TYPE = Text(rf"{_NAME}/(msg/)?{_NAME}", "a message type, such as std_msgs/msg/Float64")
_FIELD = Text(rf"{_NAME}(\[\d{{1,6}}])?(\.{_NAME}(\[\d{{1,6}}])?)*", "like point.x or data[0]")


@dataclass(frozen=True)
class Input:
    """Each setting is a key under `inputs.NAME`, and a parameter of the node."""

    name: str
    topic: str | None = setting("Where readings arrive", "", Topic(shared=True), optional=True)
    type: str | None = setting("The type of their messages", "", _TYPE, optional=True)
    field: tuple[str, ...] = setting("The fields that hold a reading", ("data",), Words(_FIELD))
    size: int = setting(
        "The numbers in a reading, or 0 for one a field", 0, Range(0, MAX_DIMENSION, whole=True)
    )
    frame: str | None = setting(
        "The frame that readings must be in", "", Text(r"\S{1,200}", "a frame"), optional=True
    )
    timeout: float | str = setting(
        "Seconds for which a message counts", 5.0, NumberOr(Range(0, 1e9, exclusive=True), NONE)
    )
    min: float | None = setting("A lower reading is none", NONE, VALUE, optional=True)
    max: float | None = setting("A higher reading is none", NONE, VALUE, optional=True)
    outlier_distance: float | None = setting(
        "A reading further from the answer pulls no harder",
        NONE,
        Range(1e-12, MAX_INPUT),
        optional=True,
    )
    angle: bool = setting("The readings are angles in radians", False, Flag())

    def __post_init__(self) -> None:
        object.__setattr__(self, "size", self.size or len(self.field))
        if problems := list(setting_problems(self)) or list(self._problems()):
            raise InputError(*problems)

    def _problems(self) -> Iterator[str]:
        if not NAMESPACE.fullmatch(self.name) or len(self.name) > 40:
            yield "its name must be up to 40 letters, digits and single _, with a letter first"
        if len(self.field) not in (1, self.size):
            yield f"size is {self.size}, but field names {len(self.field)} fields"
        if self.min is not None and self.max is not None and self.min > self.max:
            yield f"min is {self.min:g}, which is above the max of {self.max:g}"
        if self.outlier_distance and self.size > MAX_ROBUST:
            yield f"outlier_distance takes at most {MAX_ROBUST} parts, but this has {self.size}"

    def admits(self, reading: Sequence[float]) -> bool:
        """Whether these numbers are a reading: finite, and in range."""
        low = -MAX_INPUT if self.min is None else self.min
        high = MAX_INPUT if self.max is None else self.max
        return all(low <= part <= high for part in reading)
