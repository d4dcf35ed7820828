"""An edge list in delimited text. Regular stretches of it are read in bulk."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import islice
from operator import itemgetter
from typing import Any

import numpy as np

from ...protocol.errors import InputError
from .. import limits
from ..model import Indices, listing
from ..text import clean, parse_number
from .cells import SPACES, Row
from .columns import Parts, assign
from .graph import Graph, weighted_by
from .heads import Table
from .numbers import Numbers, looks_numeric
from .options import GraphOptions
from .rivals import weigh_rivals

_DIRECTIONS = {"directed", "undirected"}
_CHUNK = 1 << 18


class _Places(dict[str, int]):
    """Numbers the robots as they come. Each spelling of a cell is cleaned only once."""

    def __init__(self) -> None:
        super().__init__()
        self.names: list[str] = []

    def __missing__(self, cell: str) -> int:
        name = clean(cell)
        if not name:
            raise KeyError(cell)
        if name != cell:
            place = self[cell] = self[name]
            return place
        if len(self.names) == limits.ROBOTS:
            raise InputError(f"more robots than the limit of {limits.ROBOTS:,}")
        place = self[name] = len(self.names)
        self.names.append(name)
        return place


def read_edge_list(table: Table, options: GraphOptions) -> Graph:
    """Read all the table's rows as links."""
    cells, header = table.cells, table.header
    if cells.text.count("\n") > limits.WEIGHTS:
        raise cells.problems.fatal(0, f"more lines than the limit of {limits.WEIGHTS:,}")
    parts = assign(table, options)
    weigh_rivals(table, parts, options)
    # Gephi's column Type
    kind = next((c for c in parts.rest if {*map(str.lower, c.values)} <= _DIRECTIONS), None)
    places, ends, both = _Places(), [], []
    numbers = Numbers(cells.problems, options, cells.delimiter)
    for lines, columns, pairs in _batches(table, parts, places):
        ends.append(pairs)
        if parts.weight:
            numbers.add(columns[parts.weight.place], lines)
        if kind:
            both += [cell.strip().lower() == "undirected" for cell in columns[kind.place]]
    pairs = np.concatenate(ends)
    weights = numbers.read() if parts.weight else np.ones(len(pairs) // 2)
    names, pairs = _whole_numbers(places.names, pairs)

    unused = [c for c in parts.rest if c.numeric and c.place > parts.source.place and not c.timed]
    chosen = f"column {parts.weight}" if parts.weight else None
    words = weighted_by(chosen, list(map(str, unused)), options)
    left = [str(c) for c in parts.rest if c is not kind and (options.weight or c not in unused)]
    both_ways = np.logical_or(both or False, bool(options.undirected))
    graph = Graph("edge list", names, pairs[0::2], pairs[1::2], weights, both_ways, words)
    graph.lines = numbers.lines
    if header or parts.chosen or parts.source.place:
        graph.notes.append(f"edges run from column {parts.source} to {parts.target}")
    if not header and len(pairs) > 4 and np.count_nonzero(pairs < 2) == 2:
        graph.notes.append(
            f"line {table.rows[0].line} taken for a link (--header yes if it is not)"
        )
    graph.notes += [f"column {listing(left)} left out"] * bool(left)
    return graph


def _batches(
    table: Table, parts: Parts, places: _Places
) -> Iterator[tuple[Sequence[int], Sequence[Sequence[str]], Indices]]:
    """Each batch's line numbers, its cells by column, and its sources and targets in turn."""
    cells, header, source = table.cells, table.header, parts.source.place
    text, (position, line) = cells.text, table.start
    quoted = '"' in text  # a quoted cell may hold a line break, so such a file is not cut up
    while position < len(text):
        stop = len(text) if quoted else text.find("\n", position + _CHUNK) + 1 or len(text)
        chunk = text[position:stop]
        columns = None if quoted else _regular(chunk, cells.delimiter, parts.width)
        if columns and header and header.cells[source] in columns[source]:
            columns = None
        pairs = _numbered(columns, parts, places) if columns else None
        if columns and pairs is not None:
            yield range(line + 1, line + 1 + len(columns[0])), columns, pairs
        else:
            rows = _checked(table, cells.rows((position, line), stop), parts)
            while batch := list(islice(rows, 10_000)):
                columns = list(zip(*(row.cells for row in batch), strict=True))
                yield [row.line for row in batch], columns, _numbered(columns, parts, places)
            yield (), [()] * parts.width, np.zeros(0, np.int32)
        position, line = stop, line + chunk.count("\n")


def _regular(chunk: str, delimiter: str, width: int) -> list[Sequence[str]] | None:
    """The chunk's cells by column, if it has nothing but rows of `width` cells."""
    if len(chunk) > _CHUNK + limits.LINE_LENGTH or any(
        mark in chunk for mark in ("#", "%", "//", "---", "===")
    ):
        return None
    chunk = chunk.removesuffix("\n") + "\n"
    flat = chunk.replace("\n", f"{delimiter}\0{delimiter}")[:-1]
    split = flat.split(None if delimiter == SPACES else delimiter)
    rows = chunk.count("\n")
    if len(split) != rows * (width + 1) or split[width :: width + 1].count("\0") != rows:
        return None
    return [split[n :: width + 1] for n in range(width)]


def _numbered(table: Sequence[Sequence[str]], parts: Parts, places: _Places) -> Any:
    """The robots' numbers, or None if a name is missing."""
    ends = [""] * (2 * len(table[0]))
    ends[0::2], ends[1::2] = table[parts.source.place], table[parts.target.place]
    try:
        # One tight loop lets the processor overlap the cache misses of a huge dictionary.
        return np.array(itemgetter(*ends)(places), dtype=np.int32)
    except KeyError:
        return None


def _checked(table: Table, rows: Iterator[Row], parts: Parts) -> Iterator[Row]:
    """The rows that are links, each with `parts.width` cells."""
    cells, header, width = table.cells, table.header, parts.width
    for row in rows:
        full = row.cells[:width] + [""] * (width - len(row.cells))
        if any(row.cells[width:]):
            hint = "; a decimal comma needs quotes here" * (cells.delimiter == ",")
            cells.problems.add(row.line, f"this row has more than the table's {width} cells{hint}")
        elif not (full[parts.source.place] and full[parts.target.place]):
            shown = cells.delimiter.join(row.cells)[:60]
            cells.problems.add(row.line, f"a link needs two robots, but this row is {shown!r}")
        elif not (header and row.cells == header.cells):  # as where two files were joined
            yield row._replace(cells=full)


def _whole_numbers(names: list[str], pairs: Indices) -> tuple[list[str], Indices]:
    """Turn names such as 1.000e+00, which MATLAB and NumPy write, back into 1."""
    if all(map(str.isdigit, names)) or not all(map(looks_numeric, names)):
        return names, pairs
    values = [parse_number(name.replace(",", ".")) for name in names]
    if not any("." in name or "," in name for name in names) or not all(
        v is not None and v % 1 == 0 and abs(v) < 2**53 for v in values
    ):
        return names, pairs
    places = _Places()
    renumbered = np.array([places[f"{value:.0f}"] for value in values])
    return places.names, renumbered[pairs]
