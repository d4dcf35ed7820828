"""Reads delimited text as an edge list, a matrix or positions.

A table is read only if one reading accounts for every cell. A row is data, a header, a title or a
comment, and a column has a part or is said to be left out. Otherwise the refusal names the options
that settle it. Where the usual reading is merely not the only one, it stands, with a warning.
"""

from __future__ import annotations

import re
from collections import Counter
from dataclasses import replace
from itertools import islice

import numpy as np

from ...protocol.errors import InputError
from .. import limits
from ..problems import Problems
from . import heads
from .adjacency import OTHERWISE, Shape, matrix_shape, read_matrix
from .cells import Cells
from .edge_list import read_edge_list
from .graph import Graph, attribute_words, count, weight_name
from .headings import tells_columns
from .numbers import looks_numeric
from .options import GraphOptions
from .positions import read_positions

_ROWS = 2000  # by which the columns are judged, unless the rows are as long as a matrix's
_ATTRIBUTES = re.compile(r"\{(?:'[^\n]*)?\}[ \t]*$", re.M)  # networkx's write_edgelist
_VALUE = r"'(%s)':\s*(?:np\.\w+\()?'?([^,')}]+)"


def read_table(text: str, options: GraphOptions, problems: Problems) -> Graph:
    """The graph, with a note on each line that is no data."""
    if _ATTRIBUTES.search(text, 0, 100_000):
        return _with_attributes(text, options, problems)
    return _read(Cells(text, problems), options)


def _read(cells: Cells, options: GraphOptions) -> Graph:
    rows = list(islice(cells.rows(), _ROWS if "\n" in cells.text[-500:-1] else heads.SAMPLE))
    table = heads.below_titles(cells, rows, options) if rows else heads.Table(cells, rows)
    shape = None
    if table.rows and not table.header:
        options = heads.take_sizes(table, options)
        if not (shape := _shape(table, options)):
            heads.take_header(table, options)
    if not table.rows:
        raise InputError("the file holds no links" + ", only comments" * bool(cells.comments))
    heads.head_row_numbers(table)
    read = read_edge_list if options.range is None else read_positions
    graph = read_matrix(shape, cells, options) if shape else read(table, options)

    graph.notes += [f"line {row.line} taken for a title" for row in table.titles]
    comments = {comment.line: comment.cells[0] for comment in cells.comments}
    said = any(re.match(r"\W*(sym\b|undirected)", text, re.I) for text in comments.values())
    if said and not np.any(graph.both_ways):
        graph.notes.append("a comment says that it is undirected, so you may want --undirected")
    for line, comment in comments.items():
        row, below = cells.split(comment), line > (table.header or table.rows[0]).line
        fits = re.match(r"#\w", comment) and len(row) == len(table.rows[-1].cells) > 1
        if fits and (below or row[1] in graph.names) and row[0][1:] not in graph.names:
            cells.problems.warn(line, "this is taken for a comment, but looks like a row")
            break
    if cells.comment_count:
        graph.notes.append(f"{count(cells.comment_count, 'comment line')} left out")
    return graph


def _with_attributes(text: str, options: GraphOptions, problems: Problems) -> Graph:
    """Put each edge's weight in place of its dictionary of attributes."""
    found = {one[1]: one[2] for one in re.finditer(_VALUE % r"[^'\n]+", text)}
    chosen = weight_name(found, options, "edge attribute")
    value = re.compile(_VALUE % re.escape(chosen or "'"))
    text = _ATTRIBUTES.sub(lambda edge: one[2] if (one := value.search(edge[0])) else "", text)
    plain = replace(options, weight=None, table="list", from_=options.from_ or "1")
    graph = _read(Cells(text, problems), plain)
    numeric = [name for name, value in found.items() if looks_numeric(value)]
    graph.weighted_by = attribute_words(chosen, numeric, options)
    return graph


def _shape(table: heads.Table, options: GraphOptions) -> Shape | None:
    """The matrix, or None if the table is not one."""
    cells, sample = table.cells, table.rows[: heads.SAMPLE]
    width = max(max(n + 1 for n, cell in enumerate(row.cells) if cell) for row in sample)
    by_column = options.from_ or options.to or options.range or options.weight
    long = len(sample) > width + 2 and width <= 4
    if options.table != "matrix" and (
        options.table or long or (by_column and not options.unweighted)
    ):
        return None
    hint = "" if options.table else OTHERWISE
    told = not options.table and tells_columns(sample[0].cells, options)
    if len(cells.text) > limits.OTHER_GRAPH_BYTES and not told:
        raise cells.problems.fatal(0, f"a matrix is limited to 64 MB: use Matrix Market{hint}")
    rows = [row for row in islice(cells.rows(), width + 200) if row.line >= sample[0].line]
    if shape := matrix_shape(rows, options):
        # A short log or list of positions may be square by chance.
        odd = not options.table and (told or len(shape.block) <= 5) and not shape.plausible
        if odd and (told or (options.dbm and not any("-" in row[0] for row in shape.block))):
            return None
        labelled = shape.above and shape.beside
        if (odd or told) and len(shape.block) > 2 and not (shape.ambiguity or labelled):
            text = f"this need not be a matrix{OTHERWISE}, or else --table matrix"
            cells.problems.ambiguity(shape.lines[0], text, odd and shape.logged)
        return shape
    used = sum(any(row.cells[n : n + 1] not in ([], [""]) for row in rows) for n in range(width))
    wordy = any(sum(bool(c) and not looks_numeric(c) for c in row.cells) > 1 for row in rows[1:])
    if not options.table and (used <= 3 or wordy or told):
        return None
    lengths = Counter(len(row.cells) for row in rows[1:])
    row = min(rows[1:], key=lambda row: lengths[len(row.cells)]) if len(lengths) > 1 else rows[0]
    raise cells.problems.fatal(
        row.line,
        f"a matrix must be square, but this has {len(rows)} rows, and this row has "
        f"{len(row.cells)} cells{hint}",
    )
