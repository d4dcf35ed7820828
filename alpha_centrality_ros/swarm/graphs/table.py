"""Tells an edge list from an adjacency matrix, and finds where the table begins."""

from __future__ import annotations

import re
from collections import Counter
from dataclasses import replace
from itertools import islice

import numpy as np

from .. import limits
from ..problems import Problems
from . import heading
from .adjacency import matrix_shape, read_matrix
from .cells import Cells, Row
from .edge_list import read_edge_list
from .graph import WEIGHT_NAMES, Graph, count
from .numbers import looks_numeric
from .options import GraphOptions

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

    header = (
        None
        if options.table == "matrix" or options.header == "no"
        else heading.list_header(cells, rows)
    )
    titles = [row for row in rows if row.line < header.line] if header else heading.titles(rows)
    rows = [row for row in rows[len(titles) :] if row is not header]
    graph = None
    if (
        not header
        and options.table != "list"
        and (options.table or options.unweighted or not options.weight)
    ):
        graph = _as_matrix(cells, rows, options)
    if graph is None:
        if not header and (options.header == "yes" if options.header else heading.is_header(rows)):
            header = rows.pop(0)
        if not rows:
            raise problems.fatal(0, "the file holds no links")
        if header and all(
            len(row.cells) == len(header.cells) + 1 and row.cells[0] == str(n) and row.cells[-1]
            for n, row in enumerate(rows, 1)
        ):
            header = header._replace(cells=["", *header.cells])  # R numbers the rows
        above = max(filter(None, [*titles, header]), default=None)
        graph = read_edge_list(
            cells, header, rows, (above.end, above.line) if above else None, options
        )
    graph.notes += [f"line {row.line} taken for a title" for row in titles]
    said = any(re.match(r"sym\b|undirected", text, re.I) for text in cells.comments.values())
    if said and not np.any(graph.both_ways):
        graph.notes.append("a comment says that it is undirected, so you may want --undirected")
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
