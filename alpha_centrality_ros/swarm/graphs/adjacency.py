"""An adjacency matrix in delimited text, with labels above, beside, both or neither."""

from __future__ import annotations

import re
from array import array
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import sparse

from ..model import listing
from ..text import parse_number
from .cells import Cells, Row
from .graph import Graph
from .heads import counts
from .numbers import CLOCK, MISSING, UNIX_TIME, Numbers, looks_numeric
from .options import GraphOptions

OTHERWISE = "; give --table list if it is an edge list, or --range METRES if it holds positions"
_REFUSALS = {
    "labels": "the first row or column could be labels; give --header yes or no",
    "either": "this could be an edge list or a matrix; give --table list or --table matrix, or "
    "--range METRES if it holds positions",
}
_TRUTHS = {"true": "1", "false": "0"}
_MARKS = _TRUTHS | dict.fromkeys(("x", "yes"), "1") | dict.fromkeys(("no", *MISSING), "")


@dataclass(frozen=True)
class Shape:
    """A square block of cells, and its labels.

    `ambiguity` is a key of _REFUSALS, or "slight" if the block just might be an edge list.
    """

    lines: Sequence[int]
    block: Sequence[Sequence[str]]
    above: Sequence[str] | None
    beside: Sequence[str] | None
    header_line: int
    ambiguity: str = ""

    @property
    def plausible(self) -> bool:
        """Whether labels match, or it is hollow, symmetric, binary, stochastic or a Laplacian."""
        if self.above and self.beside:
            return not {*self.above}.isdisjoint(self.beside)
        if _hollow(self.block) or list(map(list, zip(*self.block, strict=True))) == self.block:
            return True
        sums = {round(sum(parse_number(c) or 0 for c in row), 1) for row in self.block}
        return sums in ({0}, {1}) or all({*row} <= {"0", "1", ""} for row in self.block)

    @property
    def logged(self) -> bool:
        """Whether the first column holds times, or steps evenly in a way of its own."""
        if self.beside:
            return all(map(CLOCK.fullmatch, self.beside))
        ends = np.array([[parse_number(c) or 0 for c in row[:2]] for row in self.block])
        steps, whole = np.diff(ends, axis=0), (ends % 1 == 0).all(axis=0).any()
        own = steps[0, 0] > 0 and np.isclose(steps, steps[0, 0]).all(axis=0).tolist() == [1, 0]
        return bool(own and whole) or all(UNIX_TIME.fullmatch(row[0]) for row in self.block)


def matrix_shape(rows: Sequence[Row], options: GraphOptions) -> Shape | None:
    """The way in which these rows are a matrix, if there is one. Only labels may be amiss."""
    lines, grid = [row.line for row in rows], _trimmed([row.cells for row in rows])
    if {cell.lower() for cell in grid[-1][1:]} - MISSING <= _TRUTHS.keys():
        grid = [[_TRUTHS.get(cell.lower(), cell) for cell in row] for row in grid]
    grid = _labels_first(grid)
    first, rest = grid[0], grid[1:]
    size, header, beside = len(rest), options.header, [row[0] for row in rest]
    # NA in the corner and below it on the diagonal is data.
    gap = first[0].lower() in MISSING - {""} and _numeric(first)
    blank = gap and size and "".join(rest[0][1:2]).lower() == first[0].lower()
    if header != "no" and size:
        for above in (first[1:], first):  # R leaves the corner out
            corner = above is first or not (looks_numeric(first[0]) or blank)
            if len(above) != size or max(map(len, grid)) != size + 1:
                continue
            block = [row[1:] + [""] * (size + 1 - len(row)) for row in rest]
            same, wordy = Counter(beside) == Counter(above), not any(map(looks_numeric, beside))
            if _square(block) or (same and size > 1 and not counts(above)):
                if all(beside) and ((corner and (same or (wordy and size > 2))) or header == "yes"):
                    return Shape(lines[1:], block, above, beside, lines[0])
                if corner and counts(above) and counts(beside):
                    return Shape(lines[1:], block, None, beside, lines[0])
        if len(first) == size and all(first) and _square(rest):
            # Under 0, 1 and 2 might stand three links, unless their ends are fractions.
            ambiguity, words = _ambiguity(rest), not any(map(looks_numeric, first))
            hollow = size == 3 and ambiguity == "slight" and not words
            if words or header or (counts(first) and (hollow or not ambiguity or options.table)):
                ambiguity = "either" if hollow else ambiguity
                return Shape(lines[1:], rest, first, None, lines[0], ambiguity)
        shared = len({*first[1:]} & {*beside}) > max(size / 2, bool(first[0]))
        numbers = 2 * sum(_numeric([cell]) for cell in rest[0][1:]) >= len(rest[0])
        if shared and numbers and not (looks_numeric(first[0]) or blank):
            return Shape(lines[1:], [row[1:] for row in rest], first[1:], beside, lines[0])
    if header == "yes":
        return None
    if _square(grid) and any(_numeric([cell]) for cell in first):
        ids = [int(cell) for cell in first[1:] if re.fullmatch("[0-9]{1,18}", cell)]
        labelled = len(ids) == size > 2 and ids == sorted(set(ids)) and first[1:] == beside
        lacking = size > 2 and counts(first) and _hollow(rest) and not _hollow(grid)
        unsure = (labelled or lacking) and not (header or blank)
        return Shape(lines, grid, None, None, 0, "labels" if unsure else _ambiguity(grid))
    block, beside = [row[1:] for row in grid], [first[0], *beside]
    if _square(block) and all(beside) and not any(map(looks_numeric, beside)):
        return Shape(lines, block, None, beside, 0, "either" if size < 2 else "")
    return None


def _trimmed(grid: list[list[str]]) -> list[list[str]]:
    """The grid without the columns that are empty throughout."""
    if all(map(all, grid)):
        return grid
    used = sorted({n for row in grid for n, cell in enumerate(row) if cell})
    return [[row[n] for n in used if n < len(row)] for row in grid]


def _labels_first(grid: list[list[str]]) -> list[list[str]]:
    """The grid with its column of row labels in front, and the header spelled as those are."""
    if len(grid) < 3 or any(len(row) != len(grid) for row in grid):
        return grid
    above = [cell.casefold() for cell in grid[0]]
    for n in range(len(grid)):
        if above[n] and looks_numeric(above[n]):
            continue
        if grid[1][n].casefold() in above and not (n and looks_numeric(grid[1][n])):
            spelled = {row[n].casefold(): row[n] for row in grid[1:]}
            if spelled.keys() == {*above[:n], *above[n + 1 :]} and len(spelled) == len(grid) - 1:
                header = [spelled.get(cell, cell) for cell in above]
                return [[row[n], *row[:n], *row[n + 1 :]] for row in (header, *grid[1:])]
    return grid


def _numeric(cells: Sequence[str]) -> bool:
    return all(looks_numeric(cell) or cell.lower() in MISSING for cell in set(cells))


def _square(block: Sequence[Sequence[str]]) -> bool:
    """Whether the block is square and mostly numbers. A stray word is reported later."""
    return set(map(len, block)) == {len(block)} and 2 * sum(map(_numeric, block)) > len(block)


def _hollow(block: Sequence[Sequence[str]]) -> bool:
    return not any(parse_number(row[n]) for n, row in enumerate(block))


def _ambiguity(block: Sequence[Sequence[str]]) -> str:
    ends = [parse_number(cell) for row in block for cell in row[:2]]
    if len(block) not in (2, 3) or not all(end is not None and end % 1 == 0 <= end for end in ends):
        return ""
    # As a list, a zero diagonal would mean a robot 0 that links to itself or gives weight 0.
    return "slight" if _hollow(block) else "either"


def read_matrix(shape: Shape, cells: Cells, options: GraphOptions) -> Graph:
    """Row i holds the weights that robot i gives. An empty cell, like a zero, is no link."""
    problems, size = cells.problems, len(shape.block)
    ambiguity = shape.ambiguity if shape.ambiguity == "labels" or not options.table else ""
    if ambiguity in _REFUSALS:
        raise problems.fatal(shape.header_line or shape.lines[0], _REFUSALS[ambiguity])
    names = list(shape.beside or shape.above or map(str, range(1, size + 1)))
    for name in (name for name, times in Counter(names).items() if times > 1):
        line = shape.lines[names.index(name)] if shape.beside else shape.header_line
        problems.add(line, f"robot {name!r} is given twice")
    above, hint = shape.above or names, "" if options.table else OTHERWISE
    places = {name: place for place, name in enumerate(names)}
    if extra := [name for name in above if name not in places]:
        problems.add(shape.header_line, f"no row has the label of column {listing(extra)}{hint}")
    elif shape.above and len(set(above)) < len(above):
        problems.add(shape.header_line, "two columns have the same label")
    elif extra := sorted(places.keys() - set(above)):
        problems.add(shape.header_line, f"no column has the label of row {listing(extra)}{hint}")
    for line, row in zip(shape.lines, shape.block, strict=True):
        if len(row) != len(above):
            problems.add(line, "this row has not as many cells as the header")
    problems.check()

    columns = np.array([places[name] for name in above])
    numbers, filled = Numbers(problems, options, cells.delimiter), []
    for place, (line, row) in enumerate(zip(shape.lines, shape.block, strict=True)):
        where, texts = entries_of(row, np.flatnonzero(columns == place), options)
        numbers.add(texts, array("i", [line]) * len(texts))
        filled.append(columns[where])
    values = numbers.read(blank=0.0)
    problems.check()
    rows = np.repeat(np.arange(size), list(map(len, filled)))
    matrix = sparse.coo_matrix((values, (rows, np.concatenate(filled))), (size, size))
    matrix.eliminate_zeros()
    graph = from_matrix("adjacency matrix", names, matrix, options)
    graph.lines = [(shape.lines[row] for row in np.asarray(graph.sources))]
    graph.notes += ["give --table list if it is an edge list"] * bool(ambiguity)
    return graph


def entries_of(
    row: Sequence[str], diagonal: Iterable[int], options: GraphOptions
) -> tuple[list[int], list[str]]:
    """The places and the cells of a matrix's row that may be links."""
    if options.unweighted:
        row = [_MARKS.get(cell.lower(), cell) for cell in row]
    absent = {n for n in diagonal if row[n].lower() in MISSING}
    places = [n for n, cell in enumerate(row) if cell not in ("", "0", "0.0") and n not in absent]
    return places, [row[n] for n in places]


def from_matrix(kind: str, names: Sequence[str], matrix: Any, options: GraphOptions) -> Graph:
    """The graph of a dense or sparse matrix. A symmetric one is undirected as it stands."""
    entries = sparse.coo_matrix(matrix)
    known = ~np.isnan(entries.data) | ((entries.row != entries.col) & (not options.unweighted))
    rows, columns, values = entries.row[known], entries.col[known], entries.data[known]
    square = sparse.csr_matrix((values, (rows, columns)), entries.shape)
    symmetric = (square != square.T).nnz == 0
    # Stored zeros are links too, and one of them may have no counterpart across the diagonal.
    keep = (rows <= columns) | (values == 0) | (not symmetric)
    weights = np.ones(len(values)) if options.unweighted else values
    words = "every weight 1" if (weights == 1).all() else "weights from the entries"
    both = symmetric or bool(options.undirected)
    return Graph(kind, names, rows[keep], columns[keep], weights[keep], both, words)
