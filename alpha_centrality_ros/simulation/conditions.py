"""What a network does to one message on its way to one receiver."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple


class Conditions(NamedTuple):
    """The faults that all links share, as `Network` describes them."""

    loss: float = 0.0
    delay: int = 0
    duplicates: float = 0.0

    def delays(self, chance: Callable[[], float]) -> tuple[int, ...]:
        """How many rounds late each copy arrives. This draws at most four numbers from 0 to 1."""
        loss, delay, duplicates = self
        if chance() < loss:
            return ()
        if duplicates and chance() < duplicates:
            return int(chance() * (delay + 1)), int(chance() * (delay + 1))
        return (int(chance() * (delay + 1)),)
