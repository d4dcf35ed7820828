"""Signs that a table is not the edge list that it was taken for.

A header, a spare column, and times or fractions among the names are such signs. A pattern in three
bare columns of whole numbers is not, because ordinary graphs show every such pattern.
"""

from __future__ import annotations

from collections.abc import Iterator

from ..text import parse_number
from .columns import ENDS, Parts
from .graph import weight_name
from .headings import INDEX, TIME, of_positions, says
from .heads import Table
from .numbers import UNIX_TIME
from .options import GraphOptions

_Signs = Iterator[tuple[bool, str]]  # whether each is strong enough for a refusal, and its message
_IF_LINKS = "; if it holds links, give --table list"
_POSITIONS = f"this looks like a table of positions, which --range METRES links{_IF_LINKS}"


def weigh_rivals(table: Table, parts: Parts, options: GraphOptions) -> None:
    """Raise InputError if the table is probably not these links, and warn if it may not be."""
    signs = [] if parts.chosen or options.table else list(_other_tables(table, parts, options))
    signs += [] if parts.chosen else _other_ends(table, parts, options)
    signs += [] if table.named or options.weight else _other_weights(table, parts)
    if signs:
        strong, text = max(signs, key=lambda sign: sign[0])
        table.cells.problems.ambiguity((table.header or table.rows[0]).line, text, strong)


def _other_tables(table: Table, parts: Parts, options: GraphOptions) -> _Signs:
    """No edge list at all."""
    source, target, rows = parts.source, parts.target, [row.cells for row in table.rows]
    headings = table.header.cells if table.header else []
    axes, weighted = of_positions(headings), headings and weight_name(headings, options, "column")
    numbers = [c for c in (target, parts.weight, *parts.rest) if c and c.numeric]
    links = set(zip(source.cells, target.cells, strict=True))
    loops = any(one == other for one, other in links)

    if {source.place, target.place} & {*axes} and target.numeric:
        zeros = len(numbers) > 1 and 0 in map(parse_number, numbers[1].values)
        odd = loops or zeros or len(links) < len(rows)  # for links, though not impossible
        yield odd or axes != [source.place, target.place], _POSITIONS
    once = len(source.values) == len(rows) > 1 and parts.apart
    words_to_numbers = target.numeric and not (source.numeric or weighted)
    if once and len(numbers) > 1 and (axes or words_to_numbers):
        yield bool(headings), _POSITIONS
    if measures := source.measures | target.measures:
        text = f"{min(measures)!r} is an unlikely name; {ENDS}, and --range METRES links positions"
        alone = len(rows[0]) == 2 and not target.numeric  # no other reading is left
        yield not alone and (loops or not source.measures & target.measures), text + _IF_LINKS
    hollow = all(parse_number(cell) == 0 for n, row in enumerate(rows) for cell in row[n : n + 1])
    bare = not headings and len(set(map(len, rows))) == 1
    if hollow and len(numbers) == 2 <= len(rows) <= 4 and not (weighted or bare):
        text = f"this looks like a matrix that lacks a row, a column or a cell{_IF_LINKS}"
        yield bool(headings) or len(rows) == 3, text


def _other_ends(table: Table, parts: Parts, options: GraphOptions) -> _Signs:
    """Links, but between other columns."""
    source, target, weight = parts.source, parts.target, parts.weight
    spare = [column for column in parts.rest if not says(TIME, column.name)]
    unnamed = None if options.weight or table.named else weight
    third = next((c for c in (unnamed, *spare) if c and c.place == target.place + 1), None)
    if third and (source.rising or parts.apart):
        text = f"the robots may be in the two columns after column {source}; {ENDS}"
        gain, varies = target.fit(third) - source.fit(target), len(source.values) > 1
        if says(INDEX, source.name):
            if gain > 0 or (parts.apart and not (target.numeric or third.numeric)):
                yield True, text
        elif parts.apart and all(map(UNIX_TIME.fullmatch, source.values)) and not third.measures:
            yield varies, text
        elif gain > 0 and varies and spare and (table.header or weight or len(spare) > 1):
            yield gain >= 0.25 and (parts.apart or bool(table.header)), text
    passed = any(column.place < target.place for column in parts.rest)
    if parts.apart and passed and (spare or (target.numeric and not weight)):
        yield True, f"no robot is both in column {source} and in column {target}; {ENDS}"


def _other_weights(table: Table, parts: Parts) -> _Signs:
    """The column after the ends does not hold the weights, or only half of each."""
    if (weight := parts.weight) and weight.values:
        if not any(cell.lstrip("-+.\u2212")[:1].isdigit() for cell in weight.values):
            yield True, f"column {weight} has no weights: give --weight none, or {ENDS}"
        halves = [c.values | weight.values for c in parts.rest if c.place > weight.place]
        commas = halves and table.cells.delimiter == "," and not table.header
        if commas and all(len(cell) < 7 and cell.isdigit() for cell in halves[0]):
            yield True, f"a decimal comma may have split the weight; if not, give --weight {weight}"
