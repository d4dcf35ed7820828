"""Whether a localiser's new place for the odom frame may be believed."""

from __future__ import annotations

import math
from collections.abc import Callable

from ..geometry import Pose, wrap
from .placing import RESUME

_SMALL, _TURN = 0.1, 0.5  # metres that any localiser corrects, and the most radians
_FADING = 1.0  # seconds


class Corrections:
    """`taken` names the robot that stands at a point. Times are in seconds."""

    def __init__(self, most: float, taken: Callable[[complex], str]) -> None:
        self._most, self._taken = max(most, _SMALL), taken
        self._last: tuple[Pose, float] | None = None
        self._unrest = 0.0  # the large corrections of late

    def problem(self, old: Pose, new: Pose, pose: Pose, unplaced: bool, now: float) -> str:
        """Judge a change of the frame by how far it moves the robot, which is at `pose` in it.

        An `unplaced` robot has not moved yet, and its user may still be giving it an initial pose.
        """
        (last, then), self._last = self._last or (old, now), (new, now)
        at = new.then(pose).position
        step, away = (abs(at - frame.then(pose).position) for frame in (last, old))
        self._unrest *= math.exp((then - now) / _FADING)
        self._unrest += min(step, self._most) * (step > _SMALL)
        turn = abs(wrap(new.yaw - old.yaw))
        if self._unrest > 2.5 * self._most:
            return "its localiser keeps jumping: it is lost, or two nodes publish its transform"
        small = away <= self._most and turn <= _TURN and not (away > _SMALL and self._taken(at))
        return (
            f"its localiser has moved it by {away:.2f} m and {math.degrees(turn):.0f} degrees "
            f"(max_correction); {RESUME}"
        ) * (not (small or unplaced))
