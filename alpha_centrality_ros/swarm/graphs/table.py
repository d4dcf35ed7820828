"""Tells an edge list from an adjacency matrix, and finds where the table begins."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from itertools import islice

from .. import limits
from ..problems import Problems
from .adjacency import matrix_shape, read_matrix
from .cells import Cells, Row
from .edge_list import end_columns, read_edge_list
from .graph import WEIGHT_NAMES, Graph, GraphOptions, count, folded
from .numbers import looks_numeric

_SAMPLE = 100
_ATTRIBUTES = re.compile(r"\{(?:'[^\n]*)?\}[ \t]*$", re.M)  # networkx's write_edgelist


def read_table(text: str, options: GraphOptions, problems: Problems) -> Graph:
    """Read delimited text. Where it could be read in two ways, this asks for an option."""
    if _ATTRIBUTES.search(text, 0, 100_000):
        text, options = _plain_weights(text, options, problems)
    cells = Cells(text, problems)
    rows = list(islice(cells.rows(), _SAMPLE)) if len(text) else []
    if not rows:
        raise problems.fatal(0, "the file holds no links")

    header = None if options.table == "matrix" else _list_header(cells, rows, options)
    titles = [row for row in rows if row.line < header.line] if header else _titles(rows)
    rows = [row for row in rows[len(titles) :] if row is not header]
    graph = None
    if not header and options.table != "list":
        graph = _as_matrix(cells, rows, options)
    if graph is None:
        if not header and _is_header(rows, options):
            header = rows.pop(0)
        if not rows:
            raise problems.fatal(0, "the file holds no links")
        above = max(filter(None, [*titles, header]), default=None)
        graph = read_edge_list(
            cells, header, rows, (above.end, above.line) if above else None, options
        )
    graph.notes += [f"line {row.line} taken for a title" for row in titles]
    if cells.comment_count:
        graph.notes.append(f"{count(cells.comment_count, 'comment line')} left out")
    return graph


def _plain_weights(
    text: str, options: GraphOptions, problems: Problems
) -> tuple[str, GraphOptions]:
    """Put each edge's weight in place of its dictionary of attributes."""
    for name in [options.weight] if options.weight else WEIGHT_NAMES:
        pattern = re.compile(rf"'{re.escape(name)}':\s*(?:np\.\w+\()?'?([^,')}}]+)", re.I)
        if pattern.search(text):
            break
    else:
        if options.weight and not options.unweighted:
            raise problems.fatal(0, f"no edge attribute is named {options.weight!r}")
    text = _ATTRIBUTES.sub(
        lambda edge: found[1] if (found := pattern.search(edge[0])) else "", text
    )
    return text, replace(options, weight=None, table="list")


def _list_header(cells: Cells, rows: Sequence[Row], options: GraphOptions) -> Row | None:
    """The row, or the comment above the data, that names a source and a target column."""
    if options.header == "no":
        return None
    for place, row in enumerate(rows[:10]):
        if ends := end_columns(row.cells):
            # Robots may be called u and v, or node1 and node2.
            stems = {row.cells[end].rstrip("0123456789") for end in ends}
            later = {cell for other in rows[place + 1 :] for cell in other.cells}
            repeated = any(other.cells == row.cells for other in rows[place + 1 :])
            robots = not repeated and any(cell.rstrip("0123456789") in stems for cell in later)
            if (
                not robots
                and not any(map(looks_numeric, row.cells))
                and not _is_data(rows[:place], later)
            ):
                return row
    above = [line for line in cells.comments if line < rows[0].line]
    if above:
        names = cells.split(cells.comments[above[-1]])
        if end_columns(names) and len(names) == max(len(row.cells) for row in rows):
            return Row(above[-1], names, 0)
    return None


def _is_data(rows: Sequence[Row], later: set[str]) -> bool:
    return any(_filled(row) > 1 and later.intersection(filter(None, row.cells[:2])) for row in rows)


def _filled(row: Row) -> int:
    return sum(map(bool, row.cells))


def _titles(rows: Sequence[Row]) -> list[Row]:
    """The rows at the top that have another shape than the table, and name none of its robots."""
    lower = rows[len(rows) // 2 :]
    width = Counter(len(row.cells) for row in lower).most_common(1)[0][0]
    for place, row in enumerate(rows[: min(10, len(rows) - 1)]):
        later = {cell for other in rows[place + 1 :] for cell in other.cells}
        words = [cell for cell in row.cells if cell]
        numeric = all(map(looks_numeric, words))
        named = later.intersection(words) and (len(words) <= width or numeric)
        if len(words) == 1:
            title = not named and (not numeric or len(row.cells) == 1)
        else:
            heading = len(row.cells) in (width - 1, width)
            title = not numeric and not named and not heading and not _could_be_edge(row, width)
            title |= heading and not numeric and not named and _is_header(rows[place + 1 :], None)
        if not title:
            return list(rows[:place])
    return list(rows[: min(10, len(rows) - 1)])


def _could_be_edge(row: Row, width: int) -> bool:
    return len(row.cells) == 3 and width == 2 and looks_numeric(row.cells[2])


def _is_header(rows: Sequence[Row], options: GraphOptions | None) -> bool:
    """Whether the first row has words above a column of numbers, and no robot's name."""
    if options and options.header:
        return options.header == "yes"
    first, rest = rows[0].cells, rows[1:]
    if any(folded(cell) in WEIGHT_NAMES[:4] for cell in first):
        return True
    if not rest or any(map(looks_numeric, first)):
        return False
    if any(cell and cell in row.cells for cell in first[:2] for row in rest):
        return False
    below = [
        [row.cells[n] for row in rest if row.cells[n : n + 1] not in ([], [""])]
        for n in range(len(first))
    ]
    numbers = [
        bool(name and column) and all(map(looks_numeric, column))
        for name, column in zip(first, below, strict=True)
    ]
    return any(numbers[2:]) or numbers[:2] == [True, True]


def _as_matrix(cells: Cells, sample: list[Row], options: GraphOptions) -> Graph | None:
    """The matrix, or None if the table is a list."""
    width = max(max(n + 1 for n, cell in enumerate(row.cells) if cell) for row in sample)
    if options.table is None and len(sample) > width + 2 and width <= 4:
        return None
    problems = cells.problems
    if len(cells.text) > limits.OTHER_GRAPH_BYTES:
        raise problems.fatal(
            0,
            "a matrix is limited to 64 MB: use Matrix Market, or give --table list if it is a list",
        )
    rows = [row for row in islice(cells.rows(), width + 2 * _SAMPLE) if row.line >= sample[0].line]
    shape = matrix_shape(rows, options)
    if shape is None:
        used = sum(
            any(row.cells[n : n + 1] not in ([], [""]) for row in rows) for n in range(width)
        )
        wordy = any(
            sum(bool(c) and not looks_numeric(c) for c in row.cells) > 1 for row in rows[1:]
        )
        if options.table is None and (used <= 3 or wordy):
            return None
        hint = "" if options.table else "; give --table list if it is an edge list"
        lengths = Counter(len(row.cells) for row in rows[1:])
        odd = [
            row
            for row in rows[1:]
            if len(lengths) > 1 and lengths[len(row.cells)] == min(lengths.values())
        ]
        raise problems.fatal(
            (odd or rows)[0].line,
            f"a matrix must be square, but this has {len(rows)} rows, and this row has "
            f"{len((odd or rows)[0].cells)} cells{hint}",
        )
    doubt = shape.doubt if options.table is None else ""
    if doubt == "either":
        raise problems.fatal(
            rows[0].line,
            "this could be an edge list or a matrix; give --table list or --table matrix",
        )
    graph = read_matrix(shape, cells, options)
    if doubt:
        graph.notes.append("give --table list if it is an edge list")
    return graph
