"""Numbers and tables as text."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ..protocol.errors import printable


def table(columns: dict[str, Sequence[str]]) -> str:
    """Aligned text: the first column to the left, the others to the right."""
    from rich.cells import cell_len  # a Chinese character is two cells wide, and an accent none

    def width(cell: str) -> int:
        return len(cell) if cell.isascii() else cell_len(cell)

    padded = []
    for place, (title, cells) in enumerate(columns.items()):
        texts = [cell if cell.isprintable() else printable(cell) for cell in (title, *cells)]
        most, pad = max(map(width, texts)), str.rjust if place else str.ljust
        padded.append([pad(text, most - width(text) + len(text)) for text in texts])
    return "\n".join(map("  ".join, zip(*padded, strict=True)))


def number(value: float) -> str:
    """Four decimals, or five digits where that says more."""
    return f"{value:.4f}" if 0.01 <= abs(value) < 1e12 or value == 0 else f"{value:.4e}"


def vector(values: Sequence[float]) -> str:
    """One value, or several in brackets."""
    if np.isnan(values).all():
        return "undefined"
    text = ", ".join("undefined" if np.isnan(value) else number(value) for value in values)
    return text if len(values) == 1 else f"[{text}]"


def short_label(label: str) -> str:
    """A robot's name as matplotlib should draw it."""
    short = label if len(label) <= 16 else f"{label[:9]}\N{HORIZONTAL ELLIPSIS}{label[-6:]}"
    return short.replace("$", r"\$")
