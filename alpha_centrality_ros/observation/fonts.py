"""A font that has a name's characters. matplotlib's own lacks Chinese, among other scripts."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from functools import cache

from matplotlib import font_manager
from matplotlib.font_manager import FontProperties
from matplotlib.ft2font import FT2Font


def font_for(text: str, size: float) -> FontProperties:
    """The usual font, or else an installed one that has all of the text."""
    path = None if text.isascii() else _covering(frozenset(map(ord, text)))
    return FontProperties(fname=path, size=size) if path else FontProperties(size=size)


def _candidates() -> Iterator[str]:
    yield font_manager.findfont(FontProperties())
    yield from _installed()


@cache
def _installed() -> list[str]:
    """Looked up afresh, because matplotlib's own list misses what was installed after it."""
    paths = sorted(font_manager.findSystemFonts())
    return sorted(paths, key=lambda path: ("Sans" not in path, "Regular" not in path))


@cache
def _covering(codes: frozenset[int]) -> str | None:
    for path in _candidates():
        with suppress(OSError, RuntimeError):  # a broken file, or one of bitmaps
            font = FT2Font(path)
            if font.scalable and all(map(font.get_char_index, codes)):
                return path
    return None
