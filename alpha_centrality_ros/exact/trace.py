"""One robot's values, message by message. Simulations and bags both fill these."""

from __future__ import annotations

import math
from array import array
from typing import Any

import numpy as np

from ..protocol.consensus.cascade import MAX_RATIO
from ..protocol.packing import Packing
from ..swarm.model import Floats
from .result import x_of


class Trace:
    """Holds plain numbers, because a message would keep its links and waves alive."""

    def __init__(self, packing: Packing, parts: int) -> None:
        self._packing, self._values = packing, array("d")
        self._plain = not (packing.angles or packing.inputs)
        self._no_estimate = [math.nan] * parts
        self._boot, self._ratio = 0, 1.0
        widths = dict.fromkeys(("round", "c", "c_bar", "settled", "ratio", "told"), 1)
        widths |= {"x": parts, "estimate": parts, "readings": parts, "shares": len(packing.blocks)}
        self._columns, self._width = {}, 0
        for name, width in widths.items():
            self._columns[name] = slice(self._width, self._width + width)
            self._width += width

    def __len__(self) -> int:
        return len(self._values) // self._width

    def add(self, number: int, state: Any, estimate: Any) -> None:
        """Take the robot's State in round `number`, and its Estimate if that is known."""
        c, c_bar = state.c, state.c_bar
        if state.boot != self._boot:
            self._boot, self._ratio = state.boot, 1.0
        if c_bar * MAX_RATIO > c:  # otherwise the cascade holds y
            self._ratio = c / c_bar
        told = estimate is not None and len(estimate.x) == len(self._no_estimate)
        row = [number, c, c_bar, state.settled, self._ratio, told, *x_of(state)]
        row.extend(estimate.x if told else self._no_estimate)
        if self._plain:
            row.extend(state.x0)
        else:
            row += self._packing.readings(state.x0) + self._packing.shares(state.x)
        self._values.fromlist(row)

    @property
    def last_round(self) -> int:
        """The number of the newest row."""
        return int(self._values[-self._width])

    def __getitem__(self, name: str) -> Floats:
        """One quantity, as [row, part]. No row can be added while this view lives."""
        if name == "y":
            y = (self["ratio"] - 1) * self["readings"]
            y[:, [part - 1 for part in self._packing.angles]] = np.nan  # those have two each
            return y
        return np.frombuffer(self._values).reshape(-1, self._width)[:, self._columns[name]]
