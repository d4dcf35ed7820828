"""Angles. Each travels as its cosine and sine, and their mean is the direction of the sum."""

from __future__ import annotations

import math
from collections.abc import Sequence

CANCELLED = 1e-3  # a mean of unit vectors that is shorter has no direction
Angles = tuple[int, ...]  # parts of x0, counted from 1, in rising order


def cosines(angles: Angles) -> list[int]:
    """Where each angle's cosine is in a vector that travels. Its sine follows."""
    return [part - 1 + before for before, part in enumerate(angles)]


def unfold(values: Sequence[float], angles: Angles) -> tuple[float, ...]:
    """A user's vector as it travels."""
    parts = list(values)
    for part in reversed(angles):
        parts[part - 1 : part] = math.cos(parts[part - 1]), math.sin(parts[part - 1])
    return tuple(parts)


def fold(values: Sequence[float], angles: Angles, strict: bool = False) -> list[float]:
    """The reverse, with each angle from -pi to pi. If `strict`, one that cancels is NaN."""
    parts = list(values)
    for place in reversed(cosines(angles)):
        x, y = parts[place : place + 2]
        vague = strict and not math.hypot(x, y) >= CANCELLED
        parts[place : place + 2] = [math.nan if vague else math.atan2(y, x)]
    return parts


def cancel(values: Sequence[float], angles: Angles) -> bool:
    """Whether one of the angles in a vector that travels has no direction."""
    return any(math.hypot(*values[at : at + 2]) < CANCELLED for at in cosines(angles))
