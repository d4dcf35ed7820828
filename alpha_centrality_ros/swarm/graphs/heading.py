"""What stands above a table's data: titles, and a header."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence

from .cells import Cells, Row
from .edge_list import end_columns
from .graph import WEIGHT_NAMES, folded
from .numbers import looks_numeric

_MOST_TITLES = 10


def _cells_of(rows: Sequence[Row]) -> set[str]:
    return {cell for row in rows for cell in row.cells if cell}


def _stem(name: str) -> str:
    return name.rstrip("0123456789")


def list_header(cells: Cells, rows: Sequence[Row]) -> Row | None:
    """The row, or the comment above the data, that names a source and a target column."""
    for place, row in enumerate(rows[:_MOST_TITLES]):
        later = _cells_of([other for other in rows[place + 1 :] if other.cells != row.cells])
        if (ends := end_columns(row.cells)) and not any(map(looks_numeric, row.cells)):
            # Robots may be called u and v, or node1 and node2, and a matrix may have such labels.
            stems, below = [_stem(row.cells[end]) for end in ends], set(map(_stem, later))
            plain = folded(stems[0]).startswith(("source", "from"))
            robots = (all if plain else any)(stem in below for stem in stems)
            if not robots and (plain or not _heads_matrix(row, rows[place + 1 :])):
                return row
        if _starts_like_link(row, later, len(rows[-1].cells)):
            break
    if above := [line for line in cells.comments if line < rows[-1].line]:
        names = cells.split(cells.comments[above[-1]])
        before = [row for row in rows if row.line < above[-1]]
        later = _cells_of(rows[len(before) :])
        data = len(before) > 2 or any(_starts_like_link(row, later, len(names)) for row in before)
        if end_columns(names) and len(names) == len(rows[-1].cells) and not data:
            return Row(above[-1], names, cells.end_of(above[-1]))
    return None


def _heads_matrix(row: Row, rest: Sequence[Row]) -> bool:
    names = [cell for cell in row.cells if cell]
    if Counter(map(_stem, names)).most_common(1)[0][1] > 2 or len(names) > 8:
        return len(rest) >= min(len(names), 90) - 1 and len(rest) <= len(names) + 1
    return False


def _starts_like_link(row: Row, later: set[str], width: int) -> bool:
    """Whether the row begins with robots, however it is split."""
    words = [cell for cell in row.cells if cell]
    words = words[0].split() if len(words) == 1 else words
    if not 2 <= len(words) <= width + 2:
        return False
    numbers = [looks_numeric(word) for word in words[:2]]
    return all(numbers) or words[0] in later or (words[1] in later and not numbers[1])


def titles(rows: Sequence[Row]) -> list[Row]:
    """The rows at the top that have another shape than the table, and are no links."""
    width = Counter(len(row.cells) for row in rows[len(rows) // 2 :]).most_common(1)[0][0]
    count = 0
    while count < min(_MOST_TITLES, len(rows) - 1) and _is_title(rows[count:], width):
        count += 1
    return list(rows[:count])


def _is_title(rows: Sequence[Row], width: int) -> bool:
    row, rest, later = rows[0], rows[1:], _cells_of(rows[1:])
    words = [cell for cell in row.cells if cell]
    if _starts_like_link(row, later, width):
        return False
    if len(words) == 1:
        return words[0] not in later and (len(row.cells) == 1 or not looks_numeric(words[0]))
    if later.intersection(words) and len(words) <= width:
        return False
    if len(row.cells) == 3 and width == 2 and looks_numeric(row.cells[2]):
        return False  # a link with a weight, above links without
    weighted = all(len(other.cells) == 3 and looks_numeric(other.cells[2]) for other in rest)
    if len(row.cells) == 2 and weighted and len(rest) > 2 and " " in "".join(words):
        return not any(" " in cell for cell in later)
    return len(row.cells) not in (width - 1, width) or is_header(rest)


def is_header(rows: Sequence[Row]) -> bool:
    """Whether the first row has words above a column of numbers, and no robot's name."""
    first, rest = rows[0].cells, rows[1:]
    if any(folded(cell) in WEIGHT_NAMES[:4] for cell in first):
        return True
    if not rest or any(map(looks_numeric, first)) or _cells_of(rest).intersection(first[:2]):
        return False
    numbers = []
    for n, name in enumerate(first):
        column = [row.cells[n] for row in rest if len(row.cells) > n and row.cells[n]]
        numbers.append(bool(name and column) and all(map(looks_numeric, column)))
    return any(numbers[2:]) or numbers[:2] == [True, True]
