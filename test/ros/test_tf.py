"""Poses and mounts through the real tf2."""

import math
from dataclasses import replace

from rclpy.duration import Duration

from support.arena import convoy, unplaced
from support.processes import wait_for
from support.tf_robots import TfRobot, needs_tf2

pytestmark = needs_tf2


def test_corrections_do_not_stop_a_robot_and_a_dead_localiser_does(bench, probe):
    base = bench.build(convoy(1, 50, pose_type="tf"))
    robot = TfRobot(probe.node, bench, "r0")
    bench.start_all()
    base.until(0.3)
    before = bench.motion["r0"].err
    for error in (0.07j, -0.1j, 0.2 + 0.1j, 0j):
        robot.error, path = error, base.path
        wait_for(lambda path=path: base.path > path + 0.3, "it to drive on")
    assert "stopped" not in bench.motion["r0"].err.removeprefix(before)
    robot.error = None
    assert "the localiser has stopped publishing map to odom" in bench.until("no_pose")
    base.until(0.0)
    robot.error = 0j
    base.until(0.3)
    robot.error = 2j
    assert "max_correction" in bench.until("bad_pose")


def test_tf_that_ceases_or_goes_back_in_time_is_not_taken_from_the_buffer(bench, probe):
    base = bench.build(convoy(1, 50, pose_type="tf"))
    robot = TfRobot(probe.node, bench, "r0")
    bench.start_all()
    base.until(0.3)
    publish, base.also = base.also, lambda: None
    bench.until("no_pose")
    base.until(0.0)
    robot.clock_error, base.also = Duration(seconds=-3600), publish
    base.until(0.3)


def test_two_robots_share_tf_by_prefixed_frames(bench, probe):
    frames = {"odom_frame": "{robot}/odom", "base_frame": "{robot}/base_link", "tf_topic": "/tf"}
    poses, offsets = [(0, 0, 1), (2, 1, -2)], [(-0.4, 0), (0.4, 0)]
    text, at = unplaced(poses, offsets, {"range": 3, "links": []}, pose_type="tf", **frames)
    bench.build(text, at=at)
    for name in at:
        TfRobot(probe.node, bench, name, "/tf", f"{name}/")
    bench.start_all()
    bench.until_all("idle")
    probe.wait_for_estimate("/r0", 1, 0.5)
    bench.order()
    bench.reach({"r0": 0.6 + 0.5j, "r1": 1.4 + 0.5j})


def test_a_turned_scanner_needs_no_scan_pose(bench, probe):
    walls = [[2, -9, 2, 0.5], [2, 1.5, 2, 9]]
    bench.build(convoy(1, 2.2, pose_type="tf", scan_topic="scan", walls=walls))
    scanner = replace(bench.swarm.motion.settings, scan_pose=(-0.04, 0, math.pi / 2))
    TfRobot(probe.node, bench, "r0", scanner=scanner)
    base, crossed = bench.bases["r0"], []
    bench.start_all()
    wait_for(lambda: base.x > 2 and not crossed.append(base.y), lambda: bench.motion["r0"].err)
    assert 0.65 < crossed[0] < 1.35
    bench.reach({"r0": 3.2})
