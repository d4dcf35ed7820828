"""Tells a table's data from what stands above it: titles, a line of sizes, and a header."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from itertools import zip_longest

from .cells import Cells, Row
from .graph import WEIGHT_NAMES, folded
from .headings import end_columns, tells_columns
from .numbers import looks_numeric
from .options import GraphOptions

SAMPLE = 100
_MOST_TITLES = 10
_FIGURES = re.compile(r"[-+\u2212]?[.,]?\d[\d\s.,:/'eETZ+-]*(dBm)?|nan|inf", re.I)


@dataclass
class Table:
    """The first rows of data. Unless the header has `named` the columns, their order counts."""

    cells: Cells
    rows: list[Row]
    titles: list[Row] = field(default_factory=list)
    header: Row | None = None
    named: bool = False

    @property
    def start(self) -> tuple[int, int]:
        """The position at which the data begin, and the number of lines before it."""
        above = max(filter(None, [*self.titles, self.header]), default=None)
        return (above.end, above.line) if above else self.cells.first


def counts(cells: Sequence[str], starts: Sequence[int] = (0, 1)) -> bool:
    """Whether the cells merely count, as 0, 1, 2 or V1, V2, V3 do."""
    numbers = [re.sub(r"^(V|X|Var)", "", cell) for cell in cells]
    return any(numbers == [str(n + start) for n in range(len(cells))] for start in starts)


def _cells_of(rows: Sequence[Row]) -> set[str]:
    return {cell for row in rows for cell in row.cells if cell}


def _stem(name: str) -> str:
    return name.rstrip("0123456789")


def below_titles(cells: Cells, rows: list[Row], options: GraphOptions) -> Table:
    """The table without its titles. It has a header only if that cannot be a matrix's."""
    sample, header = rows[:SAMPLE], None
    if options.table != "matrix" and options.header != "no":
        header = _list_header(sample) or _comment_header(cells, sample, options)
    above = [row for row in sample if row.line < header.line] if header else _titles(sample)
    rows = [row for row in rows[len(above) :] if row is not header]
    return Table(cells, rows, above, header, bool(header and end_columns(header.cells)))


def _list_header(rows: Sequence[Row]) -> Row | None:
    """The row that names a source and a target column."""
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
    return None


def _comment_header(cells: Cells, rows: Sequence[Row], options: GraphOptions) -> Row | None:
    """The comment above the data, if it names the columns."""
    if above := [comment for comment in cells.comments if comment.line < rows[-1].line]:
        line, (text,), end = above[-1]
        names = cells.split(text.lstrip('"#%/ \t'))
        before = [row for row in rows if row.line < line]
        later = _cells_of(rows[len(before) :])
        data = len(before) > 2 or any(_starts_like_link(row, later, len(names)) for row in before)
        figures = any(map(_FIGURES.fullmatch, rows[len(before)].cells))  # so it is no header
        rostopic = text.startswith("%time,")
        hollow = all(row.cells[n : n + 1] == ["0"] for n, row in enumerate(rows))  # a matrix
        telling = figures and not hollow and (rostopic or tells_columns(names, options, prose=True))
        if (end_columns(names) or telling) and len(names) == len(rows[-1].cells) and not data:
            return Row(line, names, end)
    return None


def _heads_matrix(row: Row, rest: Sequence[Row]) -> bool:
    names = [cell for cell in row.cells if cell]
    alike = Counter(map(_stem, names)).most_common(1)[0][1] > 2 or len(names) > 8
    return alike and min(len(names), 90) - 1 <= len(rest) <= len(names) + 1


def _starts_like_link(row: Row, later: set[str], width: int) -> bool:
    """Whether the row begins with robots, however it is split."""
    words = [cell for cell in row.cells if cell]
    words = words[0].split() if len(words) == 1 else words
    if not 2 <= len(words) <= width + 2:
        return False
    numbers = [looks_numeric(word) for word in words[:2]]
    return all(numbers) or words[0] in later or (words[1] in later and not numbers[1])


def _titles(rows: Sequence[Row]) -> list[Row]:
    """The rows at the top that have another shape than the table, and are no links."""
    width = Counter(len(row.cells) for row in rows[len(rows) // 2 :]).most_common(1)[0][0]
    most = min(_MOST_TITLES, len(rows) - 1)
    return list(rows[: next((n for n in range(most) if not _is_title(rows[n:], width)), most)])


def _is_title(rows: Sequence[Row], width: int) -> bool:
    row, rest, later = rows[0], rows[1:], _cells_of(rows[1:])
    words = [cell for cell in row.cells if cell]
    heading = len(row.cells) == width and tells_columns(row.cells, GraphOptions(), prose=True)
    if heading or _starts_like_link(row, later, width):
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
    return len(row.cells) not in (width - 1, width) or _over_figures(rest)


def _over_figures(rows: Sequence[Row]) -> bool:
    """Whether the first row has words above a column of figures, and no robot's name."""
    first, rest = rows[0].cells, rows[1:SAMPLE]
    if any(folded(cell) in WEIGHT_NAMES[:4] for cell in first):
        return True
    if not rest or any(map(looks_numeric, first)) or _cells_of(rest).intersection(first[:2]):
        return False
    found = []
    for name, *cells in zip_longest(first, *(row.cells for row in rest), fillvalue=""):
        figures = any(cells) and all(map(_FIGURES.fullmatch, filter(None, cells)))
        alike = looks_numeric(name) if looks_numeric(cells[0]) else _FIGURES.fullmatch(name)
        found += [figures and not alike] * bool(name)
    return any(found) if len(found) > 2 else found == [True, True]


def take_header(table: Table, options: GraphOptions) -> None:
    """Take the first row of a table that is no matrix for its header, if it is one."""
    first, *below = (row.cells for row in table.rows[:SAMPLE])
    telling = tells_columns(first, options) and all(
        {*first}.isdisjoint(filter(None, row)) for row in below
    )
    # pandas leaves the heading of its index empty, and numbers the columns that have no names.
    indexed = not first[0] and any(row[0] for row in below)
    numbered = counts(first[indexed:], [0])
    wordy = below and not any(row[0].isdigit() for row in below)
    found = (telling and below) or indexed or (numbered and wordy) or _over_figures(table.rows)
    if options.header == "yes" if options.header else found:
        table.header, table.named = table.rows.pop(0), not numbered


def take_sizes(table: Table, options: GraphOptions) -> GraphOptions:
    """Take a first row like '4 3' that counts robots and rows. Gives the options for the rest."""
    first, rest = table.rows[0], table.rows[1:]
    sizes = [int(cell) for cell in first.cells if re.fullmatch("[0-9]{1,9}", cell)]
    shaped = len(sizes) == len(first.cells) < 4 and len(set(sizes[:-1])) < 2
    if options.header == "no" or len(rest) < 2 or not shaped:
        return options
    robots = {cell for row in rest for cell in row.cells[:2]}
    bounded = all(re.fullmatch("[0-9]{1,9}", name) and int(name) <= sizes[0] for name in robots)
    if not (bounded or sizes[0] in (len(robots), len(rest))):
        return options
    total = sum(1 for _ in re.finditer(r"^[ \t]*[^#%/\s]", table.cells.text[first.end :], re.M))
    apart = all(len(row.cells) != len(sizes) for row in rest)
    fits = total in (sizes[-1], apart * 2 * sizes[-1]) or len(sizes) == 1  # links may go both ways
    if (fits and apart) or ((fits or apart) and options.header == "yes"):
        table.titles.append(table.rows.pop(0))
        listed = total == sizes[-1] != sizes[0]
        return replace(options, header=None, table=options.table or ("list" if listed else None))
    if (apart or (fits and len(sizes) == 2)) and options.table != "matrix":
        text = "this line may count the robots and links; give --header yes if so, or else no"
        table.cells.problems.ambiguity(first.line, text, len(sizes) == 3)
    return options


def head_row_numbers(table: Table) -> None:
    """Give R's row numbers the heading that they lack."""
    if header := table.header:
        quoted = re.match(r'"\d+"\W(?!"\d)', table.cells.text[header.end : header.end + 20])
        rows = enumerate((row.cells for row in table.rows[:SAMPLE]), 1)
        width = len(header.cells) + 1
        if all(len(row) == width and (quoted or row[0] == str(n)) and row[-1] for n, row in rows):
            table.header = header._replace(cells=["", *header.cells])
