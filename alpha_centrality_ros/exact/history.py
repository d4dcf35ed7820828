"""What each robot held in each round."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..protocol.packing import Packing
from ..swarm.model import Floats, Indices
from .trace import Trace

_VECTORS = ("x", "y", "estimate", "readings")


@dataclass(frozen=True, eq=False, repr=False)
class History:
    """The arrays run by [round, robot], and those of x by [round, robot, part].

    `x` is the paper's, and `estimate` is what a robot tells its users. `y` is
    (c / c_bar - 1) * readings. `shares` has a part for each input. Where a robot is not `running`,
    its numbers are NaN and it is not `settled`.
    """

    names: Sequence[str]
    rounds: Indices
    running: NDArray[np.bool_]
    settled: NDArray[np.bool_]
    c: Floats
    c_bar: Floats
    x: Floats
    y: Floats
    estimate: Floats
    readings: Floats
    shares: Floats
    _inputs: Sequence[str] = ()

    def __repr__(self) -> str:
        span = f"rounds {self.rounds[0]} to {self.rounds[-1]}"
        return f"<History of {len(self.names)} robots, {span}>"

    __hash__ = None  # type: ignore[assignment]

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, History):
            return NotImplemented
        pairs = ((getattr(self, one.name), getattr(other, one.name)) for one in fields(self))
        return all(
            np.array_equal(a, b, equal_nan=True) if isinstance(a, np.ndarray) else a == b
            for a, b in pairs
        )

    def to_dict(self) -> dict[str, list[Any]]:
        """Columns for pandas.DataFrame, with a row for each round and running robot.

        If x has several parts, their columns are x_1, x_2 and so on, as `export` names them.
        """
        rows, robots = where = np.nonzero(self.running)
        columns = {
            "round": self.rounds[rows],
            "robot": np.array(self.names, dtype=object)[robots],
            "c": self.c[where],
            "c_bar": self.c_bar[where],
        }
        for name in _VECTORS:
            parts, title = getattr(self, name)[where].T, name.removesuffix("s")
            for number, part in enumerate(parts, 1):
                columns[f"{title}_{number}" if len(parts) > 1 else title] = part
        for name, share in zip(self._inputs, self.shares[where].T, strict=True):
            columns[f"share_{name}"] = share
        columns["settled"] = self.settled[where]
        return {title: column.tolist() for title, column in columns.items()}


def from_traces(
    traces: Mapping[str, Trace],
    packing: Packing,
    span: range,
    rounds: Mapping[str, Indices] | None = None,
) -> History:
    """Lay the robots' traces side by side. `rounds` replaces the numbers of their rows."""
    shape, some = (len(span), len(traces)), next(iter(traces.values()))
    tables = {
        name: np.full((*shape, some[name].shape[1]), np.nan)
        for name in ("c", "c_bar", *_VECTORS, "shares")
    }
    running, settled = np.zeros(shape, dtype=bool), np.zeros(shape, dtype=bool)
    for place, (robot, trace) in enumerate(traces.items()):
        numbers = rounds[robot] if rounds else trace["round"][:, 0].astype(int)
        # A lockstep robot repeats a round while it waits. Its last word counts.
        rows, from_end = np.unique(numbers[::-1] - span.start, return_index=True)
        kept = len(numbers) - 1 - from_end
        running[rows, place], settled[rows, place] = True, trace["settled"][kept, 0]
        for name, table in tables.items():
            table[rows, place] = trace[name][kept]
    c, c_bar = tables.pop("c")[..., 0], tables.pop("c_bar")[..., 0]
    inputs = tuple(one.name for one in packing.inputs)
    numbers = np.arange(span.start, span.stop)
    return History(tuple(traces), numbers, running, settled, c, c_bar, **tables, _inputs=inputs)
