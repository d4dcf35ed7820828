"""What can be wrong with one pose on its own, wherever the robot is."""

from __future__ import annotations

import cmath
import math

from ..messages import BAD_POSE, LATE_POSE
from ..settings import PoseSettings
from ..signals import Halt, Reading
from ..stamps import Stamps

FREE_SPEED = 2.0  # metres a second, at which someone else may drive or carry a robot


class Screen:
    """A pose is late after `timeout`. Times are in seconds."""

    def __init__(self, settings: PoseSettings, timeout: float) -> None:
        self._settings, self._timeout = settings, timeout
        relayed = {"other_clock": 0.0} if settings.relayed_stamps else {}
        self._stamps = Stamps(timeout, settings.check_stamps, **relayed)

    def age(self, reading: Reading, now: float) -> float | None:
        """None if the reading is no news: it repeats an earlier one, or holds no pose."""
        age, poses = self._stamps.age(reading.timing, now), (reading.pose, reading.frame)
        return age if cmath.isfinite(sum(sum(pose) for pose in poses if pose)) else None

    def refusal(self, reading: Reading, age: float) -> Halt | None:
        """Why the reading must not be used, if so."""
        if age > self._timeout:
            if self._stamps.foreign and not self._settings.relayed_stamps:
                advice = "its stamps run slower than this clock. In a simulator, set use_sim_time"
            else:
                advice = f"its pose is {age:.1f} s late, by its stamp. Mend the delay, raise "
                advice += "pose_timeout with margin, or set relayed_stamps if another clock made it"
            return Halt(LATE_POSE, f"{advice}; if the stamps are wrong, set check_stamps to false")
        if reading.tilt > self._settings.max_tilt:
            return Halt(
                BAD_POSE,
                f"its pose is tilted by {math.degrees(reading.tilt):.0f} degrees: the robot has "
                "tipped, or the pose's z axis is not up. On slopes, raise max_tilt",
            )
        return None
