"""Numbers and tables as text."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np


def table(columns: dict[str, Sequence[str]]) -> str:
    """Aligned text: the first column to the left, the others to the right."""
    widths = [max(map(len, [title, *cells])) for title, cells in columns.items()]
    return "\n".join(
        "  ".join([row[0].ljust(widths[0]), *map(str.rjust, row[1:], widths[1:])])
        for row in [tuple(columns), *zip(*columns.values(), strict=True)]
    )


def number(value: float) -> str:
    """Four decimals, or five digits where that says more."""
    return f"{value:.4f}" if 0.01 <= abs(value) < 1e12 or value == 0 else f"{value:.4e}"


def vector(values: Sequence[float]) -> str:
    """One value, or several in brackets."""
    if np.isnan(values).any():
        return "undefined"
    text = ", ".join(map(number, values))
    return text if len(values) == 1 else f"[{text}]"
