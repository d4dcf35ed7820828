"""Poses from TF, and the checks on poses that only `range` uses. None of it needs tf2."""

import cmath
import math

import numpy as np
import pytest

from alpha_centrality_ros.motion.frames import Frames
from alpha_centrality_ros.motion.geometry import Pose
from alpha_centrality_ros.motion.locator import Locator
from alpha_centrality_ros.motion.settings import PoseSettings
from alpha_centrality_ros.motion.signals import Reading, Scan, Timing
from support.arena import Arena, convoy, unplaced

pytestmark = pytest.mark.slow

TF = PoseSettings(pose_type="tf")


def link(x, y, yaw=0.0, stamp=0.0, tilt=0.0):
    return Reading(Pose.of(x, y, yaw), tilt, Timing(stamp, stamp))


def frames_of(tree, settings=TF):
    return Frames("r1", settings, lambda parent, child: tree.get((parent, child)))


def test_the_pose_is_as_old_as_the_odometry_though_the_localiser_dates_ahead():
    tree = {
        ("map", "odom"): link(1, 2, math.pi / 2, 101),
        ("odom", "base_link"): link(1, 0, 0, 100),
    }
    frames = frames_of(tree)
    reading = frames.reading(0)
    assert reading.timing.stamp == 100
    assert reading.frame.then(reading.pose) == pytest.approx((1 + 3j, math.pi / 2))
    assert (frames.reading(0.1), frames.trouble) == (None, "")  # the buffer still holds it


@pytest.mark.parametrize(("stamp", "lives"), [(101, False), (0, True)])
def test_a_localiser_must_keep_publishing_unless_its_transform_is_static(stamp, lives):
    tree = {("map", "odom"): link(0, 0, 0, stamp)}
    frames, given = frames_of(tree), []
    for now in (0, 1, 2):
        tree["odom", "base_link"] = link(0, 0, 0, 100 + now)
        given.append(bool(frames.reading(now)))
    assert (given, "localiser has stopped" in frames.trouble) == ([True, True, lives], not lives)


def test_missing_frames_are_named_and_motion_capture_needs_no_odom_frame():
    settings = PoseSettings(pose_type="tf", odom_frame="{robot}/odom", base_frame="{robot}/body")
    frames = frames_of(tree := {}, settings)
    assert (frames.reading(0), "to r1/body (tf_topic" in frames.trouble) == (None, True)
    tree["r1/odom", "r1/body"] = link(0, 0, 0, 5)
    assert (frames.reading(0), "start the localiser" in frames.trouble) == (None, True)
    tree.clear()
    tree["map", "r1/body"] = link(3, 4, 0, 6)
    assert frames.reading(0) == link(3, 4, 0, 6)


@pytest.mark.parametrize(("tilt", "sense"), [(0, 1), (math.pi, -1)])
def test_the_mount_comes_from_tf_and_an_upside_down_scanner_sweeps_backward(tilt, sense):
    frames = frames_of({("base_link", "laser"): link(0.1, 0, 1.5, tilt=tilt)})
    scan = Scan(np.ones(3), -1, 0.5, 0.1, 8)
    assert frames.mounted(scan, "other") is scan
    mounted = frames.mounted(scan, "laser")
    assert (mounted.mount, mounted.first_angle, mounted.step) == ((0.1, 1.5), -sense, sense / 2)


class Localiser:
    """Splits a body's readings as TF does. The map is wrong by `error`, about the robot."""

    def __init__(self, body, origin):
        self.error, self.origin = lambda: Pose(0j, 0.0), origin
        body.spoil = self.split

    def split(self, reading):
        local, error = reading.pose.seen_from(self.origin), self.error()
        believed = Pose(reading.pose.position + error.position, reading.pose.yaw + error.yaw)
        return reading._replace(pose=local, frame=believed.then(Pose(0j, 0.0).seen_from(local)))


def localised(**motion):
    arena = Arena(convoy(1, 6, pose_type="tf", **motion))
    return arena, Localiser(arena.bodies["r0"], Pose(-20 + 7j, 2.0))


def test_corrections_are_taken_in_stride():
    arena, localiser = localised()
    steps = [Pose(cmath.rect(0.2, 2.4 * n), 0.1 * (-1) ** n) for n in range(8)]
    localiser.error = lambda: steps[int(arena.now / 2)] if 4 < arena.now < 16 else Pose(0j, 0.0)
    assert arena.arrive(32)
    assert set(arena.statuses) == {"driving", "arrived"}
    assert abs(arena.positions()["r0"] - 7) < 0.03


@pytest.mark.parametrize(
    ("error", "cause"),
    [
        (lambda now: Pose(0.8j, 0), "max_correction"),
        (lambda now: Pose(0j, 1.0), "57 degrees"),
        (lambda now: Pose(0.3j * (round(now * 20) % 2), 0), "two nodes publish"),
    ],
)
def test_a_wild_localiser_stops_the_robot(error, cause):
    arena, localiser = localised()
    arena.run(6)
    localiser.error, before = lambda: error(arena.now), arena.paths()
    arena.run(8)
    assert (arena.status("r0"), cause in arena.reason("r0")) == ("bad_pose", True)
    assert arena.paths() - before < 0.15


def test_a_jump_of_the_odometry_is_no_correction_and_resume_accepts_it():
    arena, localiser = localised()
    arena.run(6)
    localiser.origin = localiser.origin.then(Pose(0.4, 0))
    arena.run(3)
    assert arena.status("r0") == "bad_pose"
    arena.resume("r0")
    assert arena.arrive(30)


def test_frozen_odometry_shows_though_the_localiser_keeps_the_pose_moving():
    arena, localiser = localised()
    arena.run(6)
    body, frozen = arena.bodies["r0"], localiser.split(arena.reading("r0", 0)).pose
    body.spoil = lambda one: one._replace(
        pose=frozen, frame=one.pose.then(Pose(0j, 0.0).seen_from(frozen))
    )
    assert arena.run(2, lambda: arena.status("r0") == "blocked")


def test_walls_are_avoided_by_a_mount_from_tf_in_an_odom_frame_far_from_the_map():
    walls = [[3, -30, 3, 0.6], [3, 1.6, 3, 30]]
    arena, _ = localised(scan_topic="scan", walls=walls)
    mount = arena.floor._mount = Pose(-0.04, math.pi / 2)
    arena.bodies["r0"].more = lambda inputs: inputs._replace(
        scans=[scan._replace(mount=mount) for scan in inputs.scans]
    )
    assert arena.arrive(60)
    assert arena.least_room >= 0.15


def test_an_initial_pose_may_be_given_until_the_robot_first_moves():
    text, at = unplaced([(0, 0, 0), (4, 0, 0)], pose_type="tf")
    arena = Arena(text, at=at)
    localiser = Localiser(arena.bodies["r1"], at["r1"])
    localiser.error = lambda: Pose(-4, 0)  # it starts at the origin, as the other does
    arena.run(6)
    arena.order(2 + 2j)
    arena.run(4)
    assert (arena.paths(), "on top of that of r0" in arena.reason("r1")) == (0, True)
    localiser.error = lambda: Pose(0j, 0)
    assert arena.arrive(40)


@pytest.mark.parametrize(("world", "status"), [("map", "bad_pose"), ("odom", "idle")])
def test_without_a_start_a_pose_in_the_odom_frame_is_not_taken_for_the_world(world, status):
    text, at = unplaced([(1, 0, 0)], global_frame=world)
    arena = Arena(text, at=at)
    arena.bodies["r0"].spoil = lambda reading: reading._replace(frame_id="r0/odom")
    arena.run(5)
    assert arena.status("r0") == status


def located(readings, start=None, **keys):
    locator = Locator(PoseSettings(**keys), start and Pose.of(*start), None)
    for number, reading in enumerate(readings):
        locator.hear(reading, number / 10)
        position = locator.position(number / 10)
    return position, locator.problem


def at(x, frame="", **more):
    return Reading(Pose.of(x, 0), frame_id=frame, **more)


@pytest.mark.parametrize(
    ("readings", "start", "keys", "position", "cause"),
    [
        ([at(n / 5) for n in range(200)], (50, 0), {}, None, "pose_frame: start"),
        ([at(7, "odom")], (50, 0), {}, None, "in the frame odom"),
        ([at(7, "r1/odom")], None, {}, None, "in the frame r1/odom"),
        ([at(7, "odom")], None, {"global_frame": "odom"}, 7, ""),
        ([at(50, "odom"), at(50.2, "odom")], (50, 0), {}, 50.2, ""),
        ([at(0, "map")], (50, 0), {}, 0, ""),
        ([at(7)], (50, 0), {}, 7, ""),  # its node may have restarted on the way
        ([at(0, "odom")], (50, 0), {"pose_frame": "start"}, 50, ""),
        ([at(1), at(2, tilt=1.5)], None, {}, 1, "tilted"),
        ([at(1), at(1.1, timing=Timing(94, 100))], None, {}, 1, "late"),
        ([at(1), at(math.nan)], None, {}, 1, ""),
        ([at(1), at(30), *[at(1)] * 9], None, {}, 1, ""),
        ([at(1), *[at(30)] * 3], None, {}, 1, ""),
        ([at(1), *[at(30)] * 9], None, {}, 30, ""),
        ([at(9), *[at(0)] * 20], (50, 0), {"pose_frame": "start"}, 59, "was reset"),
        ([at(1, "odom")._replace(frame=Pose(4j, 0))], None, {"pose_type": "tf"}, 1 + 4j, ""),
    ],
)
def test_range_believes_only_a_plausible_pose(readings, start, keys, position, cause):
    found, problem = located(readings, start, **keys)
    assert (found, bool(problem), cause in problem) == (position, bool(cause), True)


@pytest.mark.parametrize("restart_first", [False, True])
def test_a_restart_does_not_let_a_robot_that_has_driven_jump(restart_first):
    text, at = unplaced([(0, 0, 0), (2, 0, 0)], pose_type="tf")
    arena = Arena(text, at=at)
    localiser = Localiser(arena.bodies["r1"], at["r1"])
    arena.order(1 + 2j)
    arena.run(8)
    assert arena.arrive()
    before = arena.paths()
    for restart in (restart_first, not restart_first):
        if restart:
            arena.start_motion("r1")
        else:
            localiser.error = lambda: Pose(2 + 2j, 0)
        arena.run(8)
    assert (arena.status("r1"), arena.paths() - before < 0.05) == ("bad_pose", True)
