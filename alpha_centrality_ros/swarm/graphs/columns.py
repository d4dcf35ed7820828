"""Gives each column of an edge list its part."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations

from ...protocol.errors import InputError
from ..text import parse_number
from .graph import pick, weight_name
from .headings import INDEX, OTHER, ROBOT, TIME, end_columns, says
from .heads import Table
from .numbers import CLOCK, looks_numeric
from .options import GraphOptions

ENDS = "--from and --to choose the robots' columns"


@dataclass(eq=False)
class Column:
    """A column's heading or number, and its first cells."""

    place: int
    name: str
    cells: list[str]

    def __str__(self) -> str:
        return str(self.place + 1) if self.name in ("", str(self.place + 1)) else repr(self.name)

    @cached_property
    def values(self) -> set[str]:
        """The different cells that are not empty."""
        return set(filter(None, self.cells))

    @cached_property
    def numeric(self) -> bool:
        """Whether it holds numbers and nothing else."""
        return bool(self.values) and all(map(looks_numeric, self.values))

    @cached_property
    def measures(self) -> set[str]:
        """The cells that are unlikely names: fractions, negative numbers and times."""
        numbers = ((cell, parse_number(cell.replace(",", ".")) or 0) for cell in self.values)
        return {cell for cell, n in numbers if n % 1 > 0 or n < -1 or CLOCK.fullmatch(cell)}

    @property
    def timed(self) -> bool:
        """Whether both its name and its cells say that it holds times."""
        return says(TIME, self.name) and bool(self.numeric or self.measures)

    @property
    def rising(self) -> bool:
        """Whether its numbers go up and never down, as times and row numbers do."""
        numbers = [parse_number(cell) or 0 for cell in self.cells]
        return numbers == sorted(numbers) and numbers[0] < numbers[-1]

    def fit(self, other: Column) -> float:
        """How well the two serve as ends: the share of their names in both, unless loops abound."""
        if 10 * sum(map(str.__eq__, self.cells, other.cells)) > len(self.cells):
            return 0
        return len(self.values & other.values) / (len(self.values | other.values) or 1)


@dataclass
class Parts:
    """`rest` are the columns that are left out. `chosen` says that the ends are no guess."""

    source: Column
    target: Column
    weight: Column | None
    rest: list[Column]
    width: int
    chosen: bool

    @property
    def apart(self) -> bool:
        """Whether no robot is both a source and a target."""
        return self.source.values.isdisjoint(self.target.values)


def columns_of(table: Table, options: GraphOptions) -> list[Column]:
    """All the table's columns. A stray cell in one row is an error, not a column."""
    head = [row.cells for row in table.rows[:100]]
    width = len(table.header.cells) if table.header else max(map(len, head))
    if not table.header and not options.weight:
        margin = min(row.index(next(filter(None, row))) for row in head)
        width = min(width, max(Counter(map(len, head)).most_common(1)[0][0], 3 + margin))
    names = table.header.cells if table.header else [str(n + 1) for n in range(width)]
    return [
        Column(n, name, ["".join(row.cells[n : n + 1]) for row in table.rows])
        for n, name in enumerate(names)
    ]


def assign(table: Table, options: GraphOptions) -> Parts:
    """The options decide, then the headings, and then the order."""
    columns = columns_of(table, options)
    names = [column.name for column in columns]

    def named(wanted: str) -> Column:
        if wanted.isdecimal() and wanted not in names and 0 < int(wanted) <= len(columns):
            return columns[int(wanted) - 1]
        return columns[names.index(pick(names, wanted, "column"))]

    wanted = None if options.unweighted else options.weight or weight_name(names, options, "column")
    weight = named(wanted) if wanted else None
    free = [c for c in columns if c is not weight and (c.name if table.header else c.values)]
    given = [named(end) if end else None for end in (options.from_, options.to)]
    while len(free) > 2 and _keeps_books(*free[:3]):
        del free[0]
    known = [columns[n] for n in end_columns(names)] or _named_like_robots(free)
    usual = (c for c in known or free if c not in given and not c.timed)
    source, target = (end or next(usual, None) for end in given)
    if not source or not target or source is target or weight in (source, target):
        raise InputError(f"a link needs two columns of robots, besides weights and times; {ENDS}")
    if not (options.weight or weight or table.named):
        last = max(source.place, target.place)
        weight = next((c for c in free if c.place > last and not says(TIME, c.name)), None)
        if not weight and not table.header and table.cells.any_cell(last + 1, table.start[0]):
            weight = Column(last + 1, str(last + 2), [])  # the weights begin further down
    rest = [c for c in columns if c.values and c not in (source, target, weight)]
    width = max(len(columns), weight.place + 1 if weight else 0)
    chosen = bool(known or any(given)) or says(OTHER, target.name)
    return Parts(source, target, weight, rest, width, chosen)


def _named_like_robots(free: list[Column]) -> list[Column]:
    """Two such columns, if they serve as ends better than the first two do."""
    pairs = combinations([column for column in free if says(ROBOT, column.name)][:6], 2)
    for one, other in sorted(pairs, key=lambda pair: -pair[0].fit(pair[1])):
        usual, fit = free[0].fit(free[1]), one.fit(other)
        if (fit > usual and one is not free[0]) if usual else fit or says(OTHER, other.name):
            return [one, other]
    return []


def _keeps_books(first: Column, one: Column, other: Column) -> bool:
    """Whether the first column surely holds times or an index, and the robots come after it."""
    if says(TIME, first.name) or all(map(CLOCK.fullmatch, first.cells)):
        return True
    if other.place != one.place + 1 or says(ROBOT, first.name) or says(OTHER, one.name):
        return False
    figures = says(INDEX, first.name) or first.numeric or bool(first.measures)
    words = not any(map(looks_numeric, one.values))
    return figures and words and first.values.isdisjoint(one.values) and one.fit(other) >= 0.25
