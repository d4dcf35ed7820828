"""A robot's x0: how it travels, and whether it has moved too far for the waves that counted it.

x* is a weighted mean of the x0. So while each stays within a part of the tolerance of the value
that it was counted with, x* does too.
"""

from __future__ import annotations

import math
from collections.abc import Sequence

from ..config import RobotConfig
from ..messages import Verdict
from ..outliers import Centre, centres_in, wave_terms
from .settling import scales

_LEEWAY = 0.5  # of the tolerance


class Readings:
    """`x0` is NaN where the robot has no reading, and `carried` is x0 as it travels."""

    def __init__(self, config: RobotConfig) -> None:
        self._settings, self._packing = config.settings, config.settings.packing
        self._centres: list[Centre | None] = [None] * len(self._packing.robust)
        self._points: list[Sequence[float] | None] = [None] * len(self._centres)
        # For each robust input, whether a whole wave has had a centre, so that all robots count.
        self._centred = [False] * len(self._centres)
        # The x0 that went into the last wave and into the present one, unless those are void.
        self._judged: Sequence[float] | None = None
        self._reported: Sequence[float] | None = None
        self.take(config.x0)

    def take(self, x0: tuple[float, ...]) -> None:
        """Use this from now on."""
        self.x0, self.carried = x0, self._packing.pack(x0, self._points)

    def report(self) -> list[float]:
        """What goes into the present wave's totals, for each unit of c."""
        self._reported, terms = self.x0, list(self.carried)
        for block, centre in zip(self._packing.robust, self._centres, strict=True):
            terms += wave_terms(block, self.x0, centre)
        return terms

    def begin_wave(self, verdict: Verdict | None) -> None:
        """The present wave has become the last."""
        self._judged, self._reported = self._reported, None
        if not (verdict and self._centres):
            return
        # A group that still waits may be one wild sensor.
        new = centres_in(verdict.reference, self._packing)
        old, self._centres = self._centres, [None if verdict.waiting else one for one in new]
        pairs = zip(old, self._centres, strict=True)
        self._centred = [all(pair) for pair in pairs]
        self._points = [centre and centre.point for centre in self._centres]
        self.take(self.x0)

    def answer(self, means: Sequence[float], undefined: bool) -> list[float]:
        """The x for users, from the means of what travels."""
        if undefined and self._packing.inputs:
            return [math.nan] * self._packing.size
        x = self._packing.unpack(means, strict=undefined)
        robust = zip(self._packing.robust, self._centres, self._centred, strict=True)
        for block, centre, centred in robust:
            if not centred or (centre and centre.tied):
                x[block.parts] = [math.nan] * block.input.size
        return x

    def moved(self, verdict: Verdict | None) -> bool:
        """Whether the waves must be voided now."""
        for old in (self._judged, self._reported):
            if old is not None and old is not self.x0 and not self._near(old, verdict):
                self._judged = self._reported = None
                return True
        return False

    def _near(self, x0: Sequence[float], verdict: Verdict | None) -> bool:
        old = self._packing.pack(x0, self._points)
        if verdict is None or old == self.carried:
            return old == self.carried
        if any(
            bool(old[one.weight]) != bool(self.carried[one.weight]) for one in self._packing.blocks
        ):
            return False  # even a reading with next to no weight may end up deciding
        sizes = scales(verdict.reference, verdict.magnitudes, self._settings)[1:]
        leeway, parts = (
            _LEEWAY * self._settings.tolerance,
            zip(old, self.carried, sizes, strict=True),
        )
        return all(abs(before - now) <= leeway * size for before, now, size in parts)
