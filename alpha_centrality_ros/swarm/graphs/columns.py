"""Gives each column of an edge list its part."""

from __future__ import annotations

import re
from collections import Counter
from dataclasses import dataclass
from functools import cached_property

from ...protocol.errors import InputError
from ..text import parse_number
from .graph import pick, weight_name
from .headings import INDEX, OTHER, ROBOT, TIME, end_columns, says
from .heads import Table
from .numbers import looks_numeric
from .options import GraphOptions

_CLOCK = re.compile(r"\d{4}[-/.]\d\d?[-/.]\d\d?.*|\d\d?:\d\d:\d\d(?:[.,]\d+)?")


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
        return {cell for cell, n in numbers if n % 1 > 0 or n < -1 or _CLOCK.fullmatch(cell)}

    def pooled(self, other: Column, share: float = 0.25) -> bool:
        """Whether the two look like the ends of links: one set of names, and few loops."""
        loops = sum(map(str.__eq__, self.cells, other.cells))
        shared = len(self.values & other.values) >= share * len(self.values | other.values) > 0
        return shared and 10 * loops <= len(self.cells)


@dataclass
class Parts:
    """`rest` are the columns that are left out. `chosen` says that the ends are no guess."""

    source: Column
    target: Column
    weight: Column | None
    rest: list[Column]
    width: int
    chosen: bool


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
    known = [columns[n] for n in end_columns(names)]
    while len(free) > 2 and _keeps_books(*free[:3]):
        del free[0]
    usual = iter([column for column in known or free if column not in given])
    source, target = (end or next(usual, None) for end in given)
    if not source or not target or source is target or weight in (source, target):
        raise InputError("a link needs a column for each of its two robots, besides its weight")
    if not (options.weight or weight or table.named):
        last = max(source.place, target.place)
        weight = next(
            (column for column in free if column.place > last and not says(TIME, column.name)), None
        )
        if not weight and not table.header and table.cells.any_cell(last + 1, table.start[0]):
            weight = Column(last + 1, str(last + 2), [])  # the weights begin further down
    rest = [
        column for column in columns if column.values and column not in (source, target, weight)
    ]
    width = max(len(columns), weight.place + 1 if weight else 0)
    robots = says(ROBOT if says(ROBOT, source.name) else OTHER, target.name)
    return Parts(source, target, weight, rest, width, bool(known or any(given) or robots))


def _keeps_books(first: Column, one: Column, other: Column) -> bool:
    """Whether the first column surely holds times or an index, and the robots come after it."""
    if says(TIME, first.name):
        return True
    if other.place != one.place + 1 or says(ROBOT, first.name) or says(OTHER, one.name):
        return False
    index, apart = says(INDEX, first.name), first.values.isdisjoint(one.values)
    if says(ROBOT, one.name) and says(ROBOT, other.name):
        return index or apart
    figures = index or first.numeric or bool(first.measures)
    return figures and apart and one.pooled(other) and not any(map(looks_numeric, one.values))
