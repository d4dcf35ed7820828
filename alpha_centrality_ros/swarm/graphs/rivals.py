"""Other readings of a table than as links.

One that accounts for the cells better than the links do ends the reading. One that merely fits
too is a warning. Each names the option that settles it.
"""

from __future__ import annotations

from collections.abc import Iterator

from ..text import parse_number
from .columns import ENDS, Parts
from .graph import weight_name
from .headings import INDEX, TIME, of_positions, says
from .heads import Table, counts
from .numbers import UNIX_TIME
from .options import GraphOptions


def weigh_rivals(table: Table, parts: Parts, options: GraphOptions) -> None:
    """Raise InputError if the table is probably not these links, and warn if it may not be."""
    rivals = [] if parts.chosen or options.table else list(_other_tables(table, parts, options))
    rivals += [] if parts.chosen else _other_ends(table, parts, options)
    weight = parts.weight
    if weight and weight.values and not (table.named or options.weight):
        if not any(cell.lstrip("-+.\u2212")[:1].isdigit() for cell in weight.values):
            rivals.append((True, f"column {weight} has no weights: give --weight none, or {ENDS}"))
        halves = [c.values | weight.values for c in parts.rest if c.place > weight.place][:1]
        commas = halves and table.cells.delimiter == "," and not table.header
        if commas and all(len(cell) < 7 and cell.isdigit() for cell in halves[0]):
            text = f"a decimal comma may have split the weight; if not, give --weight {weight}"
            rivals.append((True, text))
    if rivals:
        better, text = max(rivals, key=lambda rival: rival[0])
        table.cells.problems.doubt((table.header or table.rows[0]).line, text, better)


def _other_ends(table: Table, parts: Parts, options: GraphOptions) -> Iterator[tuple[bool, str]]:
    """Links, but between other columns."""
    source, target, weight = parts.source, parts.target, parts.weight
    apart, index = source.values.isdisjoint(target.values), says(INDEX, source.name)
    spare = [column for column in parts.rest if not says(TIME, column.name)]
    third = next((c for c in (weight, *spare) if c and c.place == target.place + 1), None)
    named = third is weight and (options.weight or table.named)
    if third and not named and (source.rising or apart):
        words = index and not (target.numeric or third.numeric)
        stamps = all(map(UNIX_TIME.fullmatch, source.values)) and not third.measures
        fit = source.fit(target)
        gain = 1 if apart and (words or stamps) else target.fit(third) - fit
        # What the links leave unexplained. One robot throughout is as likely the hub of a star.
        odd = (spare or not fit or counts(source.cells)) and len(source.values) > 1
        if gain > 0 and (index or odd or source.values - target.values - third.values):
            text = f"the robots may be in the two columns after column {source}; {ENDS}"
            yield index or (bool(odd) and gain >= (0.25 if spare else 0.5)), text
    passed = any(column.place < target.place for column in parts.rest)
    if apart and passed and (spare or (target.numeric and not weight)):
        yield True, f"no robot is both in column {source} and in column {target}; {ENDS}"


def _other_tables(table: Table, parts: Parts, options: GraphOptions) -> Iterator[tuple[bool, str]]:
    """No edge list at all."""
    source, target, rows = parts.source, parts.target, [row.cells for row in table.rows]
    numbers = [c for c in (target, parts.weight, *parts.rest) if c and c.numeric]
    links = list(zip(source.cells, target.cells, strict=True))
    shared, once = source.values & target.values, len(source.values) == len(rows) > 1
    loops = any(one == other for one, other in links)
    zeros = len(numbers) > 1 and 0 in map(parse_number, numbers[1].values)
    odd = loops or zeros or len(set(links)) < len(links)  # for links, though not impossible
    settle = "; if it holds links, give --table list"

    positions = f"this looks like a table of positions, which --range METRES links{settle}"
    axes = of_positions(table.header.cells) if table.header else []
    if {source.place, target.place} & {*axes} and target.numeric:
        yield odd or not shared or axes != [source.place, target.place], positions
    weighted = table.header and weight_name(table.header.cells, options, "column")
    if (
        once
        and len(numbers) > 1
        and (axes or (target.numeric and not (source.numeric or weighted)))
    ):
        yield not shared, positions
    if measures := source.measures | target.measures:
        text = f"{min(measures)!r} is an unlikely name; {ENDS}, and --range METRES links positions"
        alone = len(rows[0]) == 2 and not target.numeric  # no other reading is left
        yield not alone and (loops or not source.measures & target.measures), text + settle
    origin = any(
        target.cells[n] == "0" and not any(map(parse_number, row[-2:]))
        for n, row in enumerate(rows)
    )
    numbered = once and len(numbers) > 1 and len(rows) > 2 and not table.named
    if (numbered and len(target.values - source.values) > 1) or (origin and not table.named):
        yield numbered and origin, positions

    hollow = len(numbers) == 2 <= len(rows) and all(
        parse_number(row[n]) == 0 for n, row in enumerate(rows[:3]) if n < len(row)
    )
    if hollow and len(rows) <= 4 and not weighted:
        text = f"this looks like a matrix that lacks a row, a column or a cell{settle}"
        yield odd or bool(table.header) or len(rows) == 3, text
    first, square = rows[0], len(rows) == len(rows[0]) + 1 and source.numeric
    if counts(first, [0]) and table.cells.delimiter == "," and not (table.header or options.header):
        if square and odd:
            yield True, "this could be an edge list or a matrix; give --table list or matrix"
        elif len(first) > 2:
            yield False, "this may be pandas' header; give --header yes if so, or else no"
    uneven = len(set(map(len, rows))) > 1 and all(len(set(row)) == len(row) for row in rows)
    if uneven and once and not table.header and {c for row in rows for c in row} <= source.values:
        yield True, f"these rows of uneven length look like lists of neighbours{settle}"
