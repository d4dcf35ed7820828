"""An edge list in delimited text. Regular stretches of it are read in bulk."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import islice
from operator import itemgetter
from typing import Any

import numpy as np

from ...protocol.errors import InputError
from .. import limits
from ..model import Indices
from ..text import clean, parse_number
from .cells import SPACES, Cells, Row
from .graph import Graph, folded, weight_name, weighted_by
from .numbers import Numbers, looks_numeric
from .options import GraphOptions

_KIND = "(?:node|robot|vertex|agent|endnodes)"
_SUFFIX = f"{_KIND}?(?:id|name|label)?"
_ENDS = [
    tuple(map(re.compile, pair))
    for pair in (
        (
            f"(?:source|src|from|sender|origin){_SUFFIX}",
            f"(?:target|dst|dest|destination|to|receiver){_SUFFIX}",
        ),
        (f"(?:{_KIND}|id|name|v|n)[1a]|{_KIND}from", f"(?:{_KIND}|id|name|v|n)[2b]|{_KIND}to"),
        ("u|i|start|tail|pre|row", "v|j|end|head|post|col|column"),
    )
]
_CHUNK = 1 << 18


def end_columns(names: Sequence[str]) -> tuple[int, int] | None:
    """The source and the target column, if their names are among the usual ones."""
    for patterns in _ENDS:
        found = [[n for n, name in enumerate(names) if p.fullmatch(folded(name))] for p in patterns]
        if all(found):
            return found[0][0], found[1][0]
    return None


@dataclass(frozen=True)
class _Columns:
    source: int
    target: int
    weight: int | None
    direction: int | None  # Gephi's Type
    width: int
    words: str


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


def read_edge_list(
    cells: Cells,
    header: Row | None,
    sample: Sequence[Row],
    start: tuple[int, int] | None,
    options: GraphOptions,
) -> Graph:
    """Read the rows from `start` on. `sample` holds the first of them."""
    if cells.text.count("\n") > limits.WEIGHTS:
        raise cells.problems.fatal(0, f"more lines than the limit of {limits.WEIGHTS:,}")
    columns = _columns(cells, header, sample, options)
    places, ends, both = _Places(), [], []
    numbers = Numbers(cells.problems, options, "," * (cells.delimiter == ";"))
    for lines, table, pairs in _batches(cells, header, start, columns, places):
        ends.append(pairs)
        if columns.weight is not None:
            numbers.add(table[columns.weight], lines)
        if columns.direction is not None:
            both += [cell.strip().lower() == "undirected" for cell in table[columns.direction]]
    pairs = np.concatenate(ends)
    weights = np.ones(len(pairs) // 2) if columns.weight is None else numbers.read()
    names, pairs = _whole_numbers(places.names, pairs)

    undirected = bool(options.undirected or both)
    graph = Graph("edge list", names, pairs[0::2], pairs[1::2], weights, undirected, columns.words)
    if header:
        source, target = header.cells[columns.source], header.cells[columns.target]
        graph.notes.append(f"edges run from column {source!r} to {target!r}")
    elif len(pairs) > 4 and np.count_nonzero(pairs < 2) == 2:
        graph.notes.append(f"line {sample[0].line} taken for a link (--header yes if it is not)")
    graph.lines = numbers.lines
    return graph


def _columns(
    cells: Cells, header: Row | None, sample: Sequence[Row], options: GraphOptions
) -> _Columns:
    width = len(header.cells) if header else max(len(row.cells) for row in sample)
    if not header and not options.weight:  # a stray cell in one row is an error, not a column
        usual = Counter(len(row.cells) for row in sample).most_common(1)[0][0]
        width = min(
            width,
            max(usual, 3 + min(row.cells.index(next(filter(None, row.cells))) for row in sample)),
        )
    values = [
        {cell for row in sample for cell in row.cells[n : n + 1] if cell} for n in range(width)
    ]
    names = header.cells if header else [str(n + 1) for n in range(width)]
    used = [n for n in range(width) if (names[n] if header else values[n])]
    line = (header or sample[0]).line
    if len(used) < 2:
        raise cells.problems.fatal(line, "a link needs two robots, but this has one column")
    if header and options.weight and options.weight.isdigit() and options.weight not in names:
        options = replace(
            options, weight=dict(enumerate(names, 1)).get(int(options.weight), options.weight)
        )
    chosen = weight_name(names, options, "column")
    weight = None if chosen is None else names.index(chosen)
    if not header and not options.weight:
        weight = used[2] if len(used) > 2 else used[1] + 1
        if (
            len(used) > 3
            and cells.delimiter == ","
            and all(len(v) < 7 and v.isdigit() for v in values[used[2]] | values[used[3]])
        ):
            raise cells.problems.fatal(
                line,
                f"a decimal comma may have split the weight; if not, give --weight {weight + 1}",
            )
    others = [n for n in used if n != weight]
    ends = (header and end_columns(names)) or others[:2]
    if len(ends) < 2:
        raise cells.problems.fatal(line, "a link needs two robots besides its weight")
    rest = [n for n in others if n not in ends and values[n]]
    kinds = (
        n for n in rest if {value.lower() for value in values[n]} <= {"directed", "undirected"}
    )
    if weight is None or (weight >= width and not _any_third(cells)):
        numeric = [
            n for n in rest if all(map(looks_numeric, values[n])) and folded(names[n]) != "id"
        ]
        weight, words = (
            None,
            weighted_by(None, [names[n] for n in numeric], options),
        )
    else:
        words = f"weights from column {repr(names[weight]) if header else weight + 1}"
        words += f" of {width}" * (not header and bool(rest))
    return _Columns(
        ends[0], ends[1], weight, next(kinds, None), max(width, (weight or 0) + 1), words
    )


def _any_third(cells: Cells) -> bool:
    """Whether a list that begins without weights has some further down."""
    gap = r"[ \t]+" if cells.delimiter == SPACES else re.escape(cells.delimiter)
    cell = r"[^\s]+" if cells.delimiter == SPACES else rf"[^\n{gap}]+"
    return bool(re.search(rf"^ *(?![#%/]){cell}{gap}{cell}{gap} *[-+.\d]", cells.text, re.M))


def _batches(
    cells: Cells,
    header: Row | None,
    start: tuple[int, int] | None,
    columns: _Columns,
    places: _Places,
) -> Iterator[tuple[Sequence[int], Sequence[Sequence[str]], Indices]]:
    """Each batch's line numbers, its cells by column, and its sources and targets in turn."""
    text, (position, line) = cells.text, start or cells.first
    quoted = '"' in text  # a quoted cell may hold a line break, so such a file is not cut up
    while position < len(text):
        stop = len(text) if quoted else text.find("\n", position + _CHUNK) + 1 or len(text)
        chunk = text[position:stop]
        table = None if quoted else _regular(chunk, cells.delimiter, columns.width)
        if table and header and header.cells[columns.source] in table[columns.source]:
            table = None
        pairs = _numbered(table, columns, places) if table else None
        if table and pairs is not None:
            yield range(line + 1, line + 1 + len(table[0])), table, pairs
        else:
            rows = _checked(cells, cells.rows((position, line), stop), header, columns)
            while batch := list(islice(rows, 10_000)):
                table = list(zip(*(row.cells for row in batch), strict=True))
                yield [row.line for row in batch], table, _numbered(table, columns, places)
            yield (), [()] * columns.width, np.zeros(0, np.int32)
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


def _numbered(table: Sequence[Sequence[str]], columns: _Columns, places: _Places) -> Any:
    """The robots' numbers, or None if a name is missing."""
    ends = [""] * (2 * len(table[0]))
    ends[0::2], ends[1::2] = table[columns.source], table[columns.target]
    try:
        # One tight loop lets the processor overlap the cache misses of a huge dictionary.
        return np.array(itemgetter(*ends)(places), dtype=np.int32)
    except KeyError:
        return None


def _checked(
    cells: Cells, rows: Iterator[Row], header: Row | None, columns: _Columns
) -> Iterator[Row]:
    """The rows that are links, each with `columns.width` cells."""
    width = columns.width
    for row in rows:
        full = row.cells[:width] + [""] * (width - len(row.cells))
        if any(row.cells[width:]):
            hint = "; a decimal comma needs quotes here" * (cells.delimiter == ",")
            cells.problems.add(row.line, f"this row has more than the table's {width} cells{hint}")
        elif not (full[columns.source] and full[columns.target]):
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
