"""Collects all of a file's problems, so that the user can mend them in one go."""

from __future__ import annotations

import difflib
import logging
from collections.abc import Collection, Sequence

from ..protocol.errors import InputError, printable

_log = logging.getLogger(__name__)
_MOST_SHOWN = 50


class Problems:
    """The problems found so far in one file. Line -n stands for the nth of the `changes` to it."""

    def __init__(self, source: str, changes: Sequence[str] = (), lines: bool = True) -> None:
        self.source = source
        self._changes, self._has_lines = changes, lines
        self._found: list[tuple[int, str]] = []

    def add(self, line: int, text: str) -> None:
        """Note a problem. Line 0 stands for the file as a whole."""
        self._found.append((line, text))
        if len(self._found) > _MOST_SHOWN:
            raise InputError(*self._lines()[:_MOST_SHOWN], f"{self.source}: and more")

    def warn(self, line: int, text: str) -> None:
        """Log something that may be a problem."""
        _log.warning("%s", printable(self._placed(line, text)))

    def ambiguity(self, line: int, text: str, likely: bool) -> None:
        """Raise InputError if another reading of the file is likely, and otherwise warn of it."""
        if likely:
            raise self.fatal(line, text)
        self.warn(line, text)

    def fatal(self, line: int, text: str) -> InputError:
        """The error to raise for a problem past which the file cannot be read."""
        self._found.append((line, text))
        return InputError(*self._lines())

    def check(self) -> None:
        """Raise the problems, if there are any."""
        if self._found:
            raise InputError(*self._lines())

    def _lines(self) -> list[str]:
        found = sorted(dict.fromkeys(self._found), key=lambda found: found[0])
        return [self._placed(line, text) for line, text in found]

    def _placed(self, line: int, text: str) -> str:
        if 0 < -line <= len(self._changes):
            return f"{self._changes[-line - 1]}: {text}"
        numbered = line > 0 and self._has_lines
        return f"{self.source}:{line}: {text}" if numbered else f"{self.source}: {text}"


def suggestion(word: str, choices: Collection[str]) -> str:
    """A hint naming the choice nearest to a mistyped word, or "" if none is near."""
    near = nearest(word, choices)
    return f"; did you mean {near!r}?" if near else ""


def nearest(word: str, choices: Collection[str], shortened: bool = True) -> str | None:
    """The choice that a word is a slip for, or a `shortened` form of."""
    if len(choices) > 10_000:
        return None
    word, by_folded = word[:200].casefold(), {choice.casefold(): choice for choice in choices}
    for near in difflib.get_close_matches(word, by_folded, n=20, cutoff=0.3):
        alike = difflib.SequenceMatcher(None, near, word).ratio() >= 0.75
        # In a short word, one wrong letter or a swap is a large share.
        slip = len(word) == len(near) > 1 and (
            sum(map(str.__ne__, word, near)) == 1 or sorted(word) == sorted(near)
        )
        part = word in near.split("_") or word == near.rstrip("0123456789")
        if alike or slip or (shortened and (part or (len(word) > 2 and near.startswith(word)))):
            return by_folded[near]
    return None
