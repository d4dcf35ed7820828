"""Splits delimited text into rows of cells."""

from __future__ import annotations

import csv
import re
from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

from .. import limits
from ..problems import Problems
from ..text import clean
from .numbers import looks_numeric

SPACES = " "
_COMMENT = re.compile(r"""\s*"?(#|%|//)""")
_SURE_COMMENT = re.compile(r"""\s*"?(#(?!\w)|%|//)""")
_HASHED = re.compile(r"""^"?#(\w[^\s,;|"]*)"?([,;|\t]| +#)?""", re.M)
_RULE = re.compile(r"[\s|,;:+]*[-=]{3}[-=\s|,;:+]*")  # a line drawn under a header
_QUOTED = re.compile(r'"[^"]*"')


class Row(NamedTuple):
    """A row with something in it. `end` is where the next line starts in the text."""

    line: int
    cells: list[str]
    end: int


class Cells:
    """The rows of a table, without comment lines and empty rows."""

    def __init__(self, text: str, problems: Problems) -> None:
        self.text = text
        self.problems = problems
        self.comments: list[Row] = []  # the first few, each with its whole line as one cell
        self.comment_count = 0
        self._position = self._line = self._last_comment = 0
        declared = re.match(r'"?sep=(.)"?\n', text, re.I)  # Excel's way to say it
        self.first = (declared.end(), 1) if declared else (0, 0)
        self._comment, self._remark = _COMMENT, r'\s#[^"]*$'
        if _hashes_name_robots(text):
            self._comment, self._remark = _SURE_COMMENT, r'\s#\s[^"]*$'
        self.delimiter = (
            declared[1] if declared else _sniff(list(islice(self._lines(*self.first), 60)))
        )

    def rows(self, start: tuple[int, int] | None = None, stop: int | None = None) -> Iterator[Row]:
        """The rows from a (position, lines before it) up to the position `stop`."""
        lines = self._lines(*(start or self.first), stop)
        if self.delimiter == SPACES:
            lines = (re.sub(r"\s+", " ", re.sub(self._remark, "", line)).strip() for line in lines)
        else:  # "robot #3" is a name, and "a,b # first" has a comment
            lines = (re.sub(r'\s#\s[^"]*$', "", line) if "#" in line else line for line in lines)
        try:
            for cells in csv.reader(lines, delimiter=self.delimiter, skipinitialspace=True):
                if any(cleaned := list(map(clean, cells))):
                    if any(cell.count("\n") > 1 and cell.endswith("\n") for cell in cells):
                        raise csv.Error("a quotation mark is never closed")
                    yield Row(self._line, cleaned, self._position)
        except csv.Error as error:
            raise self.problems.fatal(self._line, f"cannot split this row: {error}") from None

    def split(self, line: str) -> list[str]:
        """The cells of one line that has no quotes."""
        return list(map(clean, line.split(None if self.delimiter == SPACES else self.delimiter)))

    def any_cell(self, place: int, start: int) -> bool:
        """Whether any row from a position on has a number in this column."""
        gap = r"[ \t]+" if self.delimiter == SPACES else re.escape(self.delimiter)
        cell = r"[^\s]+" if self.delimiter == SPACES else rf"[^\n{gap}]+"
        found = re.compile(rf"^ *{(cell + gap) * place} *[-+.\d]", re.M).finditer(self.text, start)
        return any(not self._comment.match(row[0]) for row in found)

    def _lines(self, position: int, number: int, stop: int | None = None) -> Iterator[str]:
        text = self.text
        while position < (stop or len(text)):
            end = text.find("\n", position) + 1 or len(text)
            number += 1
            if end - position > limits.LINE_LENGTH:
                raise self.problems.fatal(number, "this line is longer than the limit of 1 MB")
            line, position = text[position:end], end
            if self._comment.match(line):
                if number > self._last_comment:
                    self._last_comment, self.comment_count = number, self.comment_count + 1
                    if number < 1000:
                        self.comments.append(Row(number, [line.strip()], end))
            elif line.strip(" \t\n") and not _RULE.fullmatch(line):
                self._position, self._line = position, number
                yield line


def _hashes_name_robots(text: str) -> bool:
    """Whether rows begin with a name like #1, and are not rows or words that were commented out."""

    def stands(before: str, name: str) -> bool:
        return bool(re.search(rf'{before}"?{re.escape(name)}(?![^\s,;|"])', text, re.M))

    return any(
        (row[2] and re.fullmatch(r"\d{1,3}", row[1]) and not re.search(r'^"?\d', text, re.M))
        or (
            stands(r"^(?!#\s)[^\s,;|]+[ ,;|\t]+", f"#{row[1]}")
            and not stands(r"(?<![^\s,;|])", row[1])
        )
        for row in islice(_HASHED.finditer(text, 0, text.rfind("#") + 300), 20)
    )


def _sniff(lines: list[str]) -> str:
    """The delimiter, judged by the later lines, because the first may be a title."""
    lines = [_QUOTED.sub("q", line[:2000]) for line in lines]
    lines = [line for line in lines if line.strip(",;| \t\n")]
    whole, lines = lines, lines[len(lines) // 2 :]
    unpadded = [re.sub(r"[ \t]*([,;|])[ \t]*", r"\1", line) for line in lines]
    for delimiter in "\t;|,":
        if 2 * sum(delimiter in line for line in unpadded) < max(len(lines), 1):
            continue
        words = [line.split() for line in lines]
        if delimiter == "\t" and _merely_aligned(whole):
            break
        if delimiter == "," and min(map(len, words)) > 1:  # as in "a b 1,5"
            with_comma = (word for row in words for word in row if "," in word)
            decimals = all(
                re.fullmatch(r"-?[\d.]+,[\d.]+(e[-+]?\d+)?", word, re.I) for word in with_comma
            )
            if decimals and len(set(map(len, words))) == 1:
                break
        return delimiter
    return SPACES


def _merely_aligned(lines: list[str]) -> bool:
    """Whether tabs serve as spaces: doubled to line columns up, or mixed with spaces."""
    rows = [(re.findall(r"[^ \t\n]+", line), line.strip("\n").split("\t")) for line in lines]
    size = len(rows[-1][0])
    rows = rows[1:] if len(rows[0][0]) != size else rows  # a title, or a matrix's header
    if any(len(words) != size for words, _ in rows):
        return False
    if len({len(cells) for _, cells in rows}) > 1:
        return True
    firsts = [cells[0].split() for _, cells in rows]  # as in "1 2<tab>3" or "a b<tab>3"
    numbered = all(map(looks_numeric, (word for words in firsts for word in words)))
    paired = all(len(cells) == 2 and looks_numeric(cells[1].strip()) for _, cells in rows)
    return min(map(len, firsts)) > 1 and (numbered or (paired and size == 3))
