"""Whether a robot's x0 has moved too far for the waves that counted it to stand.

x* is a weighted mean of the x0. So while each stays within a part of the tolerance of the value
that it was counted with, x* does too.
"""

from __future__ import annotations

from collections.abc import Sequence

from ..messages import Verdict
from ..settings import Settings
from .settling import scales

_LEEWAY = 0.5  # of the tolerance


class Readings:
    """The x0 that went into the last wave and into the present one, unless those are void."""

    def __init__(self, settings: Settings) -> None:
        self._leeway, self._angles = _LEEWAY * settings.tolerance, settings.angles or ()
        self._judged: Sequence[float] | None = None
        self._reported: Sequence[float] | None = None

    def report(self, x0: Sequence[float]) -> None:
        """Note what goes into the present wave."""
        self._reported = x0

    def begin_wave(self) -> None:
        """The present wave has become the last."""
        self._judged, self._reported = self._reported, None

    def moved(self, x0: Sequence[float], verdict: Verdict | None) -> bool:
        """Whether the waves must be voided now."""
        for old in (self._judged, self._reported):
            if old is not None and old is not x0 and not self._near(old, x0, verdict):
                self._judged = self._reported = None
                return True
        return False

    def _near(self, old: Sequence[float], new: Sequence[float], verdict: Verdict | None) -> bool:
        if verdict is None:
            return old == new
        sizes = scales(verdict.reference, verdict.magnitudes, self._angles)[1:]
        parts = zip(old, new, sizes, strict=True)
        return all(abs(before - now) <= self._leeway * size for before, now, size in parts)
