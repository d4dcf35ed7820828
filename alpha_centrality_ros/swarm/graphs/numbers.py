"""Numbers from text, with one decimal mark for the whole file."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from itertools import chain

import numpy as np

from ..model import Floats
from ..problems import Problems
from ..text import parse_number
from .graph import count
from .options import GraphOptions
from .weights import NO_SIGNAL

MISSING = frozenset(("", "na", "n/a", "#n/a", "nan", "null", "none", "-", "--", "\u2013", "\u2014"))
CLOCK = re.compile(r"\d{4}[-/.]\d\d?[-/.]\d\d?.*|\d\d?:\d\d:\d\d(?:[.,]\d+)?")
UNIX_TIME = re.compile(r"1[2-9]\d{8}(\d{3}){0,3}(\.\d+)?")
_NOT_PLAIN = re.compile(r"[^0-9.eE+\-\n ]")
_NUMERIC = re.compile(
    r"(?!\d{1,3}(\.\d{1,3}){3}$)"  # an IP address
    r"[-+\u2212]?(\d[\d.,'\u00a0\u202f]*|[.,]\d+)(e[-+]?\d+)?|[-+]?(nan|inf)",
    re.I,
)
_EITHER = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")  # a fraction, or thousands
_GROUPED = {
    mark: re.compile(rf"[-+]?[1-9]\d{{0,2}}([{group}' \u00a0\u202f]\d{{3}})+(\{mark}\d*)?")
    for mark, group in (".,", ",.")
}


def looks_numeric(text: str) -> bool:
    """Whether a cell is some way of writing a number."""
    return bool(_NUMERIC.fullmatch(text))


class Numbers:
    """Collects cells in batches, and reads them once the whole file has shown its decimal mark."""

    def __init__(
        self,
        problems: Problems,
        options: GraphOptions,
        delimiter: str = "",
        place: Callable[[int], tuple[int, str]] = lambda line: (line, ""),
        what: str = "weight",
    ) -> None:
        self._place = place  # for a format without lines: words that say which weight is meant
        self._problems, self._what = problems, what
        self._mark = {"point": ".", "comma": ","}.get(options.decimal or "")
        self._dbm = options.dbm
        self._semicolons = delimiter == ";"  # they go with decimal commas
        self._texts: list[str] = []
        self.lines: list[Sequence[int]] = []
        self._blanks = self._first_blank = 0

    def add(self, cells: Sequence[str], lines: Sequence[int]) -> None:
        """Take cells, with the line of each."""
        if cells:
            text = "\n".join(cells)
            if text.count("\n") >= len(cells):
                text = "\n".join(cell.replace("\n", " ") for cell in cells)
            self._texts.append(re.sub("(?i) *dbm", "", text) if self._dbm else text)
            self.lines.append(lines)

    def read(self, blank: float | None = None) -> Floats:
        """The numbers. A bad one is noted as a problem. Without `blank`, a missing one is too."""
        mark = self._mark or self._find_mark()
        filler = blank if blank is not None else NO_SIGNAL if self._dbm else 1.0
        batches = zip(self._texts, self.lines, strict=True)
        values = np.concatenate([[], *(self._read_batch(*one, mark, filler) for one in batches)])
        if blank is None and self._blanks:
            line, which = self._place(self._first_blank)
            others = f", like {count(self._blanks - 1, 'other')}" * (self._blanks > 1)
            taken = "no signal" if self._dbm else "1"
            self._problems.warn(line, f"the weight{which} is missing{others}, and taken as {taken}")
        return values

    def _find_mark(self) -> str:
        if not any("," in text for text in self._texts):
            return "."
        ambiguous = None
        cells = (cell.strip() for text in self._texts for cell in text.split("\n"))
        for cell, line in zip(cells, chain(*self.lines), strict=True):
            marks = [char for char in cell if char in ".,"] if looks_numeric(cell) else []
            if marks and not _EITHER.fullmatch(cell):
                repeated = marks.count(marks[-1]) > 1
                return marks[-1] if not repeated else "," if marks[-1] == "." else "."
            if "," in marks and not ambiguous:
                ambiguous = self._place(line)[0], f"{cell!r} could be a fraction or thousands"
        if ambiguous and not self._semicolons:
            line, text = ambiguous
            raise self._problems.fatal(line, f"{text}; give --decimal comma or point")
        return "," if self._semicolons else "."

    def _read_batch(self, text: str, lines: Sequence[int], mark: str, blank: float) -> Floats:
        cells = text.split("\n")
        if mark == "." and not _NOT_PLAIN.search(text):
            with suppress(ValueError):  # the careful way below names the cell
                return np.fromiter(map(float, cells), float, len(cells))
        pairs = zip(map(str.strip, cells), lines, strict=True)
        return np.array([self._read_cell(cell, line, mark, blank) for cell, line in pairs])

    def _read_cell(self, cell: str, line: int, mark: str, blank: float) -> float:
        if not cell or (self._dbm and cell.lower() in MISSING):
            self._first_blank = self._first_blank if self._blanks else line
            self._blanks += 1
            return blank
        plain = re.sub(rf"[^\d+\-\{mark}]", "", cell) if _GROUPED[mark].fullmatch(cell) else cell
        other = "," if mark == "." else "."
        value = None if other in plain else parse_number(plain.replace(",", "."))
        if value is None:
            line, which = self._place(line)
            mixed = other in cell and looks_numeric(cell)
            hint = f"; this file's decimal mark is {mark!r}" if mixed else ""
            self._problems.add(line, f"the {self._what} {cell[:60]!r}{which} is not a number{hint}")
        return value or 0.0
