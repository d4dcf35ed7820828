"""A plot's axis of rounds: the span that was asked for, or the run with its lulls compressed."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib.ticker import MaxNLocator

from ..protocol.errors import InputError
from ..swarm.model import Floats
from .recording import Recording

Span = tuple[int | None, int | None]  # the first and the last round; None leaves that end open
Curve = tuple[Floats, Floats]  # rounds and values
LULL: dict[str, Any] = {"facecolor": "#EBEBEB", "linewidth": 0, "zorder": 0}
_VISIBLE = 0.01  # the least movement that shows, as a part of a panel's height
_SHORTEST_LULL = 30  # rounds


@dataclass(frozen=True)
class RoundAxis:
    """Each of the `lulls`, from one round to another, is drawn as wide as `lull_width` rounds."""

    first: float
    last: float
    lulls: Sequence[tuple[float, float]] = ()
    lull_width: float = 0.0

    @classmethod
    def of(cls, recording: Recording, span: Span | None) -> RoundAxis:
        """The part of the span that was recorded, drawn evenly."""
        began = min(track.table[0, 0] for track in recording.tracks.values())
        first, last = span or (None, None)
        if (first and first >= recording.end) or (last is not None and last <= began):
            raise InputError(
                f"there is nothing to draw in those rounds: the recording runs from round "
                f"{began:.0f} to {recording.end}"
            )
        return cls(max(first or 0, began), min(last or recording.end, recording.end))

    def compressed(self, panels: Iterable[Sequence[Curve]], events: Iterable[float]) -> RoundAxis:
        """With the long stretches narrowed in which nothing happens and no curve visibly moves."""
        moved = [at for curves in panels for at in _movements(curves)]
        marks = np.unique(np.clip([self.first, self.last, *events, *moved], self.first, self.last))
        gaps = np.diff(marks)
        # At most half of the gaps qualify, or a slow drift would be all lulls.
        longest = np.argsort(-gaps)[: (len(gaps) + 1) // 2]
        # The n longest gaps are lulls if even the shortest dwarfs what would be left between them.
        counts, rest = np.arange(1, len(longest) + 1), gaps.sum() - np.cumsum(gaps[longest])
        enough = np.maximum(rest * np.minimum(0.5, 5 / counts), _SHORTEST_LULL)
        count = int(counts[gaps[longest] > enough].max(initial=0))
        if not count:
            return self
        busy = max(rest[count - 1], _SHORTEST_LULL / 3)
        lead = np.ceil(0.2 * busy / count)  # stays to scale, to show that the curves are at rest
        lulls = [(marks[gap] + lead, marks[gap + 1]) for gap in sorted(longest[:count])]
        return RoundAxis(self.first, self.last, lulls, min(0.15, 0.5 / count) * busy)

    def _knots(self) -> tuple[Floats, Floats]:
        """Rounds and their places. The outer two carry the scale on into the margins."""
        far = self.last - self.first + 100
        rounds = np.array([self.first - far, *np.ravel(self.lulls), self.last + far])
        widths = np.diff(rounds)
        widths[1::2] = self.lull_width
        return rounds, rounds[0] + np.concatenate([[0], np.cumsum(widths)])

    def place(self, rounds: Any) -> Any:
        """Where rounds lie along the axis."""
        return np.interp(rounds, *self._knots())

    def round_at(self, places: Any) -> Any:
        """The inverse of `place`."""
        rounds, known = self._knots()
        return np.interp(places, known, rounds)

    @property
    def width(self) -> float:
        """The length of the axis, in uncompressed rounds."""
        return max(float(self.place(self.last)) - self.first, 1.0)

    def apply(self, axes: Any, margin: float, ticks: int = 7) -> None:
        """Make this the x axis. `margin` is the part of its width that is added on the right."""
        if self.lulls:
            axes.set_xscale("function", functions=(self.place, self.round_at))
            axes.set_xticks(self._ticks(ticks))
            for lull in self.lulls:
                axes.axvspan(*lull, **LULL)
        else:
            axes.xaxis.set_major_locator(_locator(ticks + 2))
        ends = self.first + self.width * np.array([-0.01, 1 + margin])
        axes.set(xlabel="round", xlim=self.round_at(ends))

    def _ticks(self, most: int) -> list[float]:
        """The last round, and round numbers outside the lulls, as far as their labels fit."""
        step = np.diff(_locator(most).tick_values(0, self.width))[0]
        edges = np.reshape([self.first, *np.ravel(self.lulls), self.last], (-1, 2))
        wanted = [
            at for low, high in edges for at in np.arange(np.ceil(low / step) * step, high, step)
        ]
        ticks, room = [self.last], 0.8 * self.width / (most + 2)
        for at in [*wanted, *edges[:, 0]]:
            if np.abs(self.place(ticks) - self.place(at)).min() >= room:
                ticks.append(at)
        return sorted(ticks)

    def crop(self, table: Floats) -> Floats:
        """The rows whose first column is a round on the axis."""
        rows: Floats = table[(self.first <= table[:, 0]) & (table[:, 0] <= self.last)]
        return rows


def _locator(most: int) -> MaxNLocator:
    return MaxNLocator(most, steps=[1, 2, 2.5, 5, 10], integer=True)


def _movements(curves: Sequence[Curve]) -> list[float]:
    """The rounds in which the small steps of some curve add up to a visible one."""
    curves = [(at, values) for at, values in curves if np.isfinite(values).any()]
    if not curves:
        return []
    rounds = np.unique(np.concatenate([at for at, _ in curves]))
    held = np.column_stack(
        [np.append(np.nan, values)[np.searchsorted(at, rounds, "right")] for at, values in curves]
    )
    drawn = np.isfinite(held)
    low, high = held[drawn].min(), held[drawn].max()
    height = max(high - low, 1e-6 * abs(high)) or 1.0  # rounding is no movement
    levels = np.where(drawn, (held - low) / height, -1.0)  # a curve's start or end is one
    # Going backwards, the first of them is where the curves come visibly to rest.
    moved, anchor = [], levels[-1]
    for row in reversed(range(len(rounds) - 1)):
        if np.abs(levels[row] - anchor).max() > _VISIBLE:
            jumps = np.abs(levels[row] - levels[row + 1]).max() > _VISIBLE
            moved += [rounds[row], rounds[row + 1]] if jumps else [rounds[row]]
            anchor = levels[row]
    return moved
