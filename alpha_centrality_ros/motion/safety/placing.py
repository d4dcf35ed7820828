"""Whether a first pose can be right: at the start, if there is one, or where the robot was."""

from __future__ import annotations

import math

from ..geometry import Pose, wrap
from ..messages import Whereabouts
from ..settings import TF, PoseSettings

AT_ORIGIN = 0.05  # metres or radians
RESUME = "if it is right, call motion/resume"
_ORIGIN = Pose(0j, 0.0)
_START_YAW = math.pi / 4
_UNMOVED = 0.02  # metres of zone and uncertainty: less than any robot has that left its start


def has_left(was: Whereabouts | None) -> bool:
    """Whether a robot had moved from where it started."""
    return was is not None and was.zone[2] + was.doubt > _UNMOVED


class Placing:
    """Turns poses as they arrive into poses in the world."""

    def __init__(self, settings: PoseSettings, start: Pose | None, zeroed: bool = False) -> None:
        self._start, self._typed, self._settings = start or _ORIGIN, bool(start), settings
        self.relative, self._zeroed = settings.pose_frame == "start", zeroed  # by zero_odometry
        self._origin: Pose | None = None  # of the odometry, under zero_odometry
        self._was_zero = False  # odometry has been at its origin since this node started

    def in_world(self, raw: Pose, first: bool) -> Pose:
        """The pose in the world. It is a `first` one until some pose has been believed."""
        if not self.relative:
            return raw
        if self._zeroed:
            self._origin = self._origin or raw
            raw = raw.seen_from(self._origin)
        self._was_zero |= first and abs(raw.position) < AT_ORIGIN
        return self._start.then(raw)

    def at_origin(self, pose: Pose) -> bool:
        """Whether a reset of the wheel odometry would do no harm here."""
        away, turn = pose.seen_from(self._start)
        return self.relative and abs(away) < AT_ORIGIN and abs(turn) < 2 * AT_ORIGIN

    def at_start(self, pose: Pose) -> bool:
        """Whether the pose is as the swarm file says."""
        away, turn = pose.seen_from(self._start)
        # In the world, a yaw of 0 may only mean that the swarm file gives none.
        most = AT_ORIGIN if self.relative else _START_YAW if self._start.yaw else math.inf
        near = abs(away) <= self._settings.start_tolerance and abs(turn) <= most
        return self._typed and near and not self._like_odometry(pose)

    def _like_odometry(self, pose: Pose) -> bool:
        """Whether a pose that should be in the world is at the origin, unlike the start."""
        zeroed = abs(pose.position) < AT_ORIGIN and abs(pose.yaw) < 2 * AT_ORIGIN
        differs = abs(pose.position - self._start.position) > 2 * AT_ORIGIN
        differs |= abs(wrap(self._start.yaw)) > _START_YAW / 2
        return zeroed and differs and not self.relative

    def odometry(self, at: complex, frame_id: str, suspected: bool = False) -> str:
        """Why a first position that should be in the world must be wheel odometry, if so."""
        settings, away = self._settings, abs(at - self._start.position)
        named, world = frame_id.rpartition("/")[2], settings.global_frame.rpartition("/")[2]
        if self.relative or named == world or settings.pose_type == TF:
            return ""
        if self._typed and away <= settings.start_tolerance:
            return ""
        zero = self._typed and (suspected or abs(at) < min(away / 2, 1.0))
        if not (named == "odom" or zero):
            return ""
        found = f"its pose is in the frame {frame_id}" if named == "odom" else "its pose began at 0"
        return (
            f"{found}, as wheel odometry does, which is no position in the world. Set pose_frame: "
            "start and a start, or pose_type: tf; if that frame is the world, set global_frame"
        )

    def problem(self, pose: Pose, frame_id: str, was: Whereabouts | None, free: bool) -> str:
        """What is wrong with a first pose, given where the robot `was` if that is known.

        A `free` robot may have been driven since.
        """
        left = has_left(was)
        if not self._typed:
            moved = self._not_where_it_was(pose, was, free) if was and left else ""
            return self.odometry(pose.position, frame_id) or moved
        if self.at_start(pose) and not (self.relative and left):
            return ""
        if was and left:
            return self._not_where_it_was(pose, was, free)
        away, turn = pose.seen_from(self._start)
        degrees = f"{math.degrees(abs(turn)):.0f} degrees"
        if self.relative and abs(away) < AT_ORIGIN:
            return (
                f"its odometry starts turned by {degrees}. If the robot stands as its start says, "
                "reset the odometry or set zero_odometry; if it has turned, call motion/resume"
            )
        found = f"its first pose is {abs(away):.2f} m and {degrees} from its start"
        if self._like_odometry(pose):
            return f"{found}, at the origin. For wheel odometry, set pose_frame to start"
        cause = "Reset the odometry" if self.relative else "Put the robot there"
        return f"{found}. {cause}, or mend start, pose_frame or start_tolerance; {RESUME}"

    def _not_where_it_was(self, pose: Pose, was: Whereabouts, free: bool) -> str:
        if self._zeroed:
            return (
                "this node has restarted on the way, and lost its origin (zero_odometry). Put the "
                "robot on its start, restart the node, and only then call motion/resume"
            )
        if self._was_zero:  # even near its start, it may have turned
            return f"its odometry looks as if it was reset after it left its start; {RESUME}"
        off = abs(pose.position - complex(*was.zone[:2])) - was.zone[2] - was.doubt
        return (
            f"its pose is {off:.2f} m from where it was before this node started: odometry "
            f"was reset, or the robot was carried; {RESUME}"
        ) * (off > self._settings.start_tolerance and not free)
