"""How robots come to hold the same one of several lasting requests: the highest serial wins.

What lasts must not rest on one message, so a robot takes it only from two in a row that agree.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import Generic, Protocol, TypeVar

from .counters import HIGH, Renewal


class _Numbered(Protocol):
    @property
    def serial(self) -> int: ...


_Said = TypeVar("_Said", bound=_Numbered)


class Newest(Generic[_Said]):
    """`gist` gives what two messages must share. Times are the caller's ticks."""

    def __init__(self, timeout: int, gist: Callable[[_Said], object]) -> None:
        self._renewal, self._gist = Renewal(timeout), gist
        self._sane = 0  # the last serial that was far from the top
        self._said: dict[str, tuple[int, _Said]] = {}  # by each neighbour, and in which message

    def renewed(self, serial: int, now: int) -> int | None:
        """The serial to go on with, if this one has been stuck at the top. Call it at each tick."""
        self._sane = serial if serial < HIGH // 2 else self._sane
        return self._sane + 1 if self._renewal.due(serial, now) else None

    def confirmed(self, heard: Iterable[tuple[str, int, _Said]]) -> list[tuple[str, _Said, _Said]]:
        """From each neighbour's name, sequence and last word: who has said what twice in a row."""
        before, limit = self._said, self._renewal.limit
        self._said = {name: (number, said) for name, number, said in heard if said.serial < limit}
        return [
            (name, earlier[1], said)
            for name, (number, said) in self._said.items()
            if (earlier := before.get(name))
            and earlier[0] != number
            and self._gist(earlier[1]) == self._gist(said)
        ]

    def may_issue(self, serial: int) -> bool:
        """Whether a request above this serial would outrank all that the neighbours hold."""
        return serial < HIGH and all(said.serial <= serial for _, said in self._said.values())
