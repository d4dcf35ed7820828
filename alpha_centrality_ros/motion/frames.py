"""A pose and a scanner's mount from TF, as REP 105 lays the frames out.

The two halves of the pose are looked up apart. A localiser dates its half ahead or behind, and
looking up the whole would make the pose as old as that.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import TypeAlias

from .settings import PoseSettings, topic_for
from .signals import Reading, Scan

# The newest pose of the second frame in the first, or None. A static one has no stamp.
Lookup: TypeAlias = Callable[[str, str], Reading | None]


class Frames:
    """`trouble` says why the last call of `reading` gave none. Times are in seconds."""

    def __init__(self, robot: str, settings: PoseSettings, lookup: Lookup) -> None:
        names = (settings.global_frame, settings.odom_frame, settings.base_frame)
        self._map, self._odom, self._base = (topic_for(name, robot) for name in names)
        self._timeout, self._lookup = settings.map_timeout, lookup
        self._corrected = (0.0, -math.inf)  # the localiser's newest stamp, and when that came
        self._stamp, self.trouble = 0.0, ""

    def reading(self, now: float) -> Reading | None:
        """The robot's pose in the odom frame, if it is new, with that frame's in the world."""
        if (found := self._newest(now)) is None or found.timing.stamp == self._stamp != 0:
            return None
        self._stamp = found.timing.stamp
        return found

    def _newest(self, now: float) -> Reading | None:
        frame, own = self._lookup(self._map, self._odom), self._lookup(self._odom, self._base)
        self.trouble = ""
        if own is None:  # motion capture gives the whole pose at once
            if not (whole := self._lookup(self._map, self._base)):
                self.trouble = (
                    f"no transform leads from {self._odom} or {self._map} to {self._base} "
                    "(tf_topic, odom_frame, base_frame)"
                )
            return whole
        if frame is None:
            self.trouble = (
                f"no transform leads from {self._map} to {self._odom}; start the localiser, and "
                "give it an initial pose (global_frame)"
            )
            return None
        stamp = frame.timing.stamp
        if stamp != self._corrected[0] or not stamp or now < self._corrected[1]:
            self._corrected = (stamp, now)
        if now - self._corrected[1] > self._timeout:
            self.trouble = (
                f"the localiser has stopped publishing {self._map} to {self._odom} (map_timeout)"
            )
            return None
        return own._replace(frame=frame.pose, tilt=own.tilt + frame.tilt)

    def mounted(self, scan: Scan, frame_id: str) -> Scan:
        """The scan with its scanner's mount, where TF has that."""
        mount = self._lookup(self._base, frame_id.lstrip("/")) if frame_id else None
        if mount is None:
            return scan
        sense = -1 if mount.tilt > math.pi / 2 else 1  # one that is upside down sweeps backward
        return scan._replace(
            mount=mount.pose, first_angle=sense * scan.first_angle, step=sense * scan.step
        )
