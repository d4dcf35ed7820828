"""One robot's values, message by message. Simulations and bags both fill these."""

from __future__ import annotations

import math
from array import array
from typing import Any

import numpy as np

from ..protocol.angles import CANCELLED, Angles, cosines
from ..protocol.consensus.cascade import MAX_RATIO
from ..protocol.messages import UNDEFINED
from ..protocol.packing import NO_SHARE, Packing
from ..swarm.model import Floats

_SCALARS = ("round", "c", "c_bar", "settled", "undefined", "ratio", "told")


class Trace:
    """Holds plain numbers, because a message would keep its links and waves alive.

    x is kept as it travels, and unpacked for all rows at once. Row by row, that would add a fifth
    to the time of a simulation with inputs.
    """

    def __init__(self, packing: Packing, parts: int) -> None:
        self._packing, self._values = packing, array("d")
        self._no_estimate = [math.nan] * parts
        self._boot, self._ratio = 0, 1.0
        travels = packing.travels or parts + len(packing.angles)
        widths = dict.fromkeys(_SCALARS, 1) | {"mean": travels, "x0": travels, "estimate": parts}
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
        scalars = number, c, c_bar, state.settled, state.status == UNDEFINED, self._ratio, told
        answer = estimate.x if told else self._no_estimate
        self._values.fromlist([*scalars, *state.x, *state.x0, *answer])

    @property
    def last_round(self) -> int:
        """The number of the newest row."""
        return int(self._values[-self._width])

    def __getitem__(self, name: str) -> Floats:
        """One quantity, as [row, part]. No row can be added while a view of it lives."""
        packing = self._packing
        if name == "x":
            return self._x()
        if name == "readings":
            return _unpacked(packing, self["x0"], least=0.0)
        if name == "shares":
            return np.clip(self["mean"][:, [block.weight for block in packing.blocks]], 0.0, 1.0)
        if name == "y":
            y = (self["ratio"] - 1) * self["readings"]
            y[:, [part - 1 for part in packing.angles]] = np.nan  # those have two each
            return y
        return np.frombuffer(self._values).reshape(-1, self._width)[:, self._columns[name]]

    def _x(self) -> Floats:
        """`x_of` for each row."""
        packing, means, undefined = self._packing, self["mean"], self["undefined"][:, 0] > 0
        x = _unpacked(packing, means, NO_SHARE)
        if packing.angles and not packing.inputs:  # angles that cancel leave the rest defined
            strict = _folded(means, packing.angles, CANCELLED)
            cancelled = undefined & np.isnan(strict).any(axis=1)
            x[cancelled], undefined = strict[cancelled], undefined & ~cancelled
        x[undefined] = np.nan
        return x


@np.errstate(all="ignore")  # a bag may hold any numbers
def _unpacked(packing: Packing, rows: Floats, least: float) -> Floats:
    """`Packing.unpack` for each row."""
    if not packing.blocks:
        return _folded(rows, packing.angles, 0.0)
    parts = []
    for block in packing.blocks:
        share = rows[:, [block.weight]]
        means = rows[:, block.sums] / np.where(share > least, share, np.nan)
        parts.append(_folded(means, block.angles, CANCELLED))
    return np.hstack(parts)


def _folded(rows: Floats, angles: Angles, shortest: float) -> Floats:
    """`fold` for each row. An angle whose mean vector is shorter than `shortest` is NaN."""
    folded, first = rows.copy(), np.array(cosines(angles), dtype=int)
    x, y = rows[:, first], rows[:, first + 1]
    folded[:, first] = np.where(np.hypot(x, y) >= shortest, np.arctan2(y, x), np.nan)
    return np.delete(folded, first + 1, axis=1)
