"""Collects all of a file's problems, so that the user can mend them in one go."""

from __future__ import annotations

import difflib
import logging
from collections.abc import Collection

from ..protocol.errors import InputError, printable

_log = logging.getLogger(__name__)
_MOST_SHOWN = 50


class Problems:
    """The problems found so far in one file."""

    def __init__(self, source: str) -> None:
        self.source = source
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
        return f"{self.source}:{line}: {text}" if line else f"{self.source}: {text}"


def suggestion(word: str, choices: Collection[str]) -> str:
    """A hint naming the choice nearest to a mistyped word, or "" if none is near."""
    if len(choices) > 10_000:
        return ""
    by_folded = {choice.casefold(): choice for choice in choices}
    nearest = difflib.get_close_matches(word[:200].casefold(), by_folded, n=1, cutoff=0.5)
    return f"; did you mean {by_folded[nearest[0]]!r}?" if nearest else ""
