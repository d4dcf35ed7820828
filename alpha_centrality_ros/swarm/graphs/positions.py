"""A table of positions, whose robots are linked within a range."""

from __future__ import annotations

import re
from collections import Counter
from itertools import islice

import numpy as np

from ...protocol.errors import InputError
from .. import limits
from ..model import listing
from ..ranging import pairs_within
from .columns import Column, columns_of
from .graph import Graph
from .headings import AXES, ROBOT, TIME, find, of_positions, says
from .heads import Table
from .numbers import Numbers
from .options import GraphOptions

_OTHER_UNITS = re.compile(r"[(\[_ ](mm|cm|km|ft|feet|in|px|deg)\b", re.I)


def read_positions(table: Table, options: GraphOptions) -> Graph:
    """Read one robot from each row. Robots without names count from 1."""
    assert options.range is not None
    problems, columns = table.cells.problems, columns_of(table, options)
    rows = list(islice(table.cells.rows(table.start), limits.ROBOTS + 1))
    if len(rows) > limits.ROBOTS:
        raise InputError(f"more robots than the limit of {limits.ROBOTS:,}")
    name, axes = _parts([column for column in columns if column.values], bool(table.header))
    used = [column for column in (name, *axes) if column]
    needed = f"each row needs columns {listing(list(map(str, used)))}, and no more"
    for row in rows:
        if any(row.cells[len(columns) :]) or not all(any(row.cells[c.place :][:1]) for c in used):
            problems.add(row.line, needed)
    problems.check()

    names = [row.cells[name.place] if name else str(n) for n, row in enumerate(rows, 1)]
    for twice, times in Counter(names).most_common(1):
        if times > 1:
            line = rows[names.index(twice, names.index(twice) + 1)].line
            problems.add(line, f"robot {twice!r} is given twice; keep the rows of one moment")
    numbers = Numbers(problems, options, table.cells.delimiter, what="coordinate")
    numbers.add(
        [row.cells[axis.place] for row in rows for axis in axes],
        [row.line for row in rows for _ in axes],
    )
    points = numbers.read().reshape(len(rows), -1)
    for place in np.flatnonzero(~(abs(points) < 1e12).all(axis=1)).tolist():
        problems.add(rows[place].line, "a coordinate must be a finite number of metres")
    problems.check()

    one, other = pairs_within(points, options.range).T
    words = f"weight 1 within {options.range:g} m, by columns {listing(list(map(str, axes)))}"
    left = [str(column) for column in columns if column.values and column not in used]
    notes = [f"column {listing(left)} left out"] * bool(left)
    return Graph("positions", names, one, other, np.ones(len(one)), True, words, notes)


def _parts(columns: list[Column], headed: bool) -> tuple[Column | None, list[Column]]:
    """The column of names, and those of the coordinates."""
    headings = [column.name for column in columns]
    axes = [columns[n] for n in find(headings, *AXES) or find(headings, *AXES[:2])]
    numbered = all(heading.isdigit() for heading in headings[-2:])
    lettered = all(a in h.lower() for a, h in zip("xy", headings[-2:], strict=False))
    if not axes and len(columns) in (2, 3) and (numbered or lettered):
        axes = columns[-2:]
    foreign = of_positions(headings) and not axes
    if foreign or any(_OTHER_UNITS.search(axis.name) for axis in axes):
        raise InputError("--range needs x and y in metres")
    others = [c for c in columns if c not in axes and not says(TIME, c.name)]
    if not axes or (not headed and others and others[0].measures):
        raise InputError("--range needs rows of name, x and y, or a header that names x and y")
    # A robot's own name is better than an index before it, and a yaw or a charge is no name.
    named = [c for part in (f"name|label|{ROBOT}", "id") for c in others if says(part, c.name)]
    unique = [c for c in others if not c.numeric and len(c.values) == len(c.cells)]
    before = [c for c in others if c.place < axes[0].place]
    return next(iter(named or unique or before), None), axes
