"""Tells a diverging centrality from one that is merely still growing."""

from __future__ import annotations

from ..limits import MAX_C
from ..messages import Report, Verdict

# While it diverges, c is held at this many times the sum of z, so that it can come back quickly.
_CEILING = 1e9
_LONGEST_WINDOW = 5000


def ceiling(verdict: Verdict | None) -> float:
    """The largest c that a robot may hold."""
    return min(_CEILING * verdict.z_sum, MAX_C) if verdict and verdict.diverging else MAX_C


class DivergenceWatch:
    """The leader's part.

    A wave in which h - alpha W^T h is positive at every robot proves stability. The group is
    diverging when no wave does so, and the mean of c grows no slower than it did before.
    """

    def __init__(self) -> None:
        self._start: tuple[int, int, float] | None = None  # the window's tick, wave and total
        self._length = 0
        self._growth: float | None = None  # per tick, in the window before
        self._waves = 0

    def update(self, report: Report, last: Verdict | None, tick: int) -> bool:
        """Take a wave's report, and say whether the group is diverging."""
        total, diverging = report.totals[0] / report.robots, bool(last and last.diverging)
        self._waves += 1
        if report.residual < MAX_C:
            self._start = None
            return False
        if self._start is None:
            # Without cycles, growth ends within as many rounds as there are robots.
            self._start, self._growth = (tick, self._waves, total), None
            self._length = report.robots + 20
        began, wave, before = self._start
        if tick - began >= self._length and self._waves - wave >= 2:
            growth = (total - before) / (tick - began)
            if self._growth is not None:
                # A short window is noisy, so only clear acceleration counts in one.
                least = self._growth * (0.97 if diverging or self._length > 300 else 1.25)
                diverging = 0 < least <= growth or report.totals[0] > _CEILING * report.z_sum
            self._start, self._growth = (tick, self._waves, total), growth
            self._length = min(2 * self._length, _LONGEST_WINDOW)
        return diverging
