"""A swarm as our simulators can run it. They have one kind of robot, and no TF or Nav2."""

from __future__ import annotations

from dataclasses import replace

from ..motion.geometry import Pose
from ..motion.settings import DIRECT, MEETING_POINT, NAV2, TF, MotionSettings
from ..swarm.layout import positions
from ..swarm.model import Swarm


def stand_in(swarm: Swarm, own_drivers: bool = True) -> Swarm:
    """Each robot has the common hardware. It keeps its driver, if `own_drivers` could join in."""
    if swarm.motion is None:
        return swarm
    common = swarm.motion.settings
    if common.pose_type == TF:
        common = replace(common, pose_type="odometry")

    def with_driver_of(own: MotionSettings) -> MotionSettings:
        if own.driver == NAV2 or not own_drivers:
            return replace(common, driver=DIRECT, cmd_vel_in=None)
        gated = own.cmd_vel_in if own.cmd_vel_in != common.cmd_vel_topic else None
        return replace(common, driver=own.driver, cmd_vel_in=gated)

    own = {name: with_driver_of(one) for name, one in swarm.motion.own.items()}
    return replace(swarm, motion=replace(swarm.motion, settings=with_driver_of(common), own=own))


def first_poses(swarm: Swarm) -> dict[str, Pose]:
    """Each robot's start, or else a spot that is clear of the others."""
    settings = swarm.motion.settings if swarm.motion else MotionSettings()
    spots = positions(swarm, settings.clearance + 3 * settings.margin)
    return {name: swarm.starts.get(name, Pose(at, 0.0)) for name, at in spots.items()}


def with_readings(swarm: Swarm) -> Swarm:
    """The swarm with the readings of the meeting point that its robots would first take."""
    blocks = swarm.settings.packing.blocks
    if not (swarm.motion and blocks and blocks[-1].input.name == MEETING_POINT):
        return swarm
    x0, follow = swarm.x0.copy(), swarm.motion.settings.follow
    for name, (at, _) in first_poses(swarm).items():
        if follow in (None, name):
            x0[swarm.index(name), -2:] = at.real, at.imag
    return replace(swarm, x0=x0)
