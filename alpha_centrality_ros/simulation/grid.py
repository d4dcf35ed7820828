"""Finds the robots, or the announcements, that may concern each other."""

from __future__ import annotations

from collections.abc import Hashable, Iterator, Sequence
from typing import Generic, NamedTuple, TypeVar

from ..protocol.links.scout import ROUNDING

Item = TypeVar("Item", bound=Hashable)
_AROUND = [complex(x, y) for x in (-1, 0, 1) for y in (-1, 0, 1)]


class Cell(NamedTuple):
    """A square as wide as the range, or None for an unknown position, under one set of settings."""

    settings: str
    square: complex | None

    @classmethod
    def of(cls, settings: str, metres: float | None, position: Sequence[float]) -> Cell:
        """Under `range: any`, which has no `metres`, all share one square."""
        if metres is None:
            return cls(settings, 0j)
        width = metres * ROUNDING**2  # a little more than the range, whatever the rounding
        return cls(settings, complex(*(part // width for part in position)) if position else None)

    def concerns(self, other: Cell) -> bool:
        """Whether they may be in range. Other settings are refused aloud, at any distance."""
        if self.settings != other.settings:
            return True
        return None not in (self.square, other.square) and other.square in self.around()

    def around(self) -> list[complex]:
        """Its own square and those that touch it."""
        return [] if self.square is None else [self.square + step for step in _AROUND]


class Grid(Generic[Item]):
    """Items by cell."""

    def __init__(self) -> None:
        self._items: dict[str, dict[complex | None, set[Item]]] = {}

    def add(self, cell: Cell, item: Item) -> None:
        """Put an item in a cell."""
        self._items.setdefault(cell.settings, {}).setdefault(cell.square, set()).add(item)

    def remove(self, cell: Cell, item: Item) -> None:
        """Take it out again."""
        squares = self._items[cell.settings]
        squares[cell.square].remove(item)
        if not squares[cell.square]:
            del squares[cell.square]

    def concerning(self, cell: Cell) -> Iterator[Item]:
        """The items in all cells that `cell` concerns, in no order."""
        for settings, squares in self._items.items():
            for square in cell.around() if settings == cell.settings else squares:
                yield from squares.get(square, ())
