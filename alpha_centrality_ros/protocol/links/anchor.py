"""The position that a robot announces: its own while it moves, and a fixed one while it rests."""

from __future__ import annotations

import math

_STILL = 1e-3  # of the leeway: less than this is no motion
_OUTLIERS = 4
_LONGEST = 4  # windows that one look at a resting robot may span


class Anchor:
    """Noise within `leeway` does not move a resting robot. `window` is in calls of `follow`."""

    def __init__(self, leeway: float, window: int, start: complex | None) -> None:
        self._leeway, self._shortest = leeway, window
        self.position, self.resting = start, True
        self._restart(start or 0j, window)
        self._before: complex | None = None  # the mean of the last window
        self._away = 0  # poses in a row beyond the leeway
        self._calm = 0  # windows in a row that agreed with the one before

    def _restart(self, origin: complex, window: int) -> None:
        self._origin, self._window = origin, window
        self._count, self._sum, self._squares = 0, 0j, 0.0

    def follow(self, position: complex) -> None:
        """Take the robot's position at this tick."""
        away = self.position is None or abs(position - self.position) > self._leeway
        self._away = self._away + 1 if away else 0
        if self.position is None or (self.resting and self._away > _OUTLIERS):
            self.resting, self._before = False, None
            self._restart(position, self._shortest)
        if self.position is None or not self.resting:
            self.position = position
        offset = position - self._origin
        self._count, self._sum = self._count + 1, self._sum + offset
        self._squares += abs(offset) ** 2
        if self._count < self._window:
            return
        shift, window = self._sum / self._count, self._window
        mean = self._origin + shift
        noise = math.sqrt(max(self._squares / self._count - abs(shift) ** 2, 0.0))
        noise += _STILL * self._leeway
        steady = self._before is not None and abs(mean - self._before) <= noise
        self._calm = self._calm + 1 if steady else 0  # once is only the turn of a slow wobble
        if self._calm > 1 and not self.resting and noise <= self._leeway / 2:
            self.position, self.resting = mean, True
        elif self._calm > 1 and self.resting and abs(mean - self.position) > 2 * noise:
            # It has crept. A very slow wobble would look the same, so the next look is longer.
            self.position, window = mean, min(2 * window, _LONGEST * self._shortest)
        elif self._calm > _LONGEST:
            window = max(window // 2, self._shortest)
        self._before = mean
        self._restart(position, window)
