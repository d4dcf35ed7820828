"""Numbers and tables as text."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

import numpy as np

from ..protocol.errors import printable
from ..protocol.packing import Standing
from ..swarm.model import listing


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


def brief(values: Sequence[float] | None) -> str:
    """A reading or an answer in few digits."""
    text = ", ".join(f"{value:.5g}" for value in values or ())
    return "none" if not values else text if len(values) == 1 else f"[{text}]"


def metres(point: Sequence[float]) -> str:
    """A point on the floor, to the centimetre."""
    return f"[{', '.join(f'{round(value, 2) + 0.0:.2f}' for value in point)}]"  # never -0.00


def input_lines(robots: Mapping[str, Sequence[Standing]]) -> list[str]:
    """For each input: the share that backs its answer, who has no reading and who is far off."""
    by_input: dict[str, dict[str, Standing]] = {}
    for robot, standings in robots.items():
        for one in standings:
            by_input.setdefault(one.name, {})[robot] = one
    lines = []
    for name, held in by_input.items():
        shares = [one.share for one in held.values() if one.x]
        lacking = [robot for robot, one in held.items() if not one.reading]
        far = [f"{robot} at {brief(one.reading)}" for robot, one in held.items() if one.far]
        span = " to ".join(dict.fromkeys(f"{end(shares or [0]):.0%}" for end in (min, max)))
        line = f"{name}: backed by {span} of the influence" if shares else f"{name}: no answer"
        line += f"; no reading: {listing(lacking, 5)}" * bool(lacking)
        lines.append(line + f"; far off: {listing(far, 5)}" * bool(far))
    return lines


def short_label(label: str) -> str:
    """A robot's name as matplotlib should draw it."""
    short = label if len(label) <= 16 else f"{label[:9]}\N{HORIZONTAL ELLIPSIS}{label[-6:]}"
    return short.replace("$", r"\$")
