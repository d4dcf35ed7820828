"""One robot, and each thing that must stop it."""

import math
import pickle

import numpy as np
import pytest

from alpha_centrality_ros.motion.geometry import Pose
from alpha_centrality_ros.motion.signals import Command, Reading, Timing
from alpha_centrality_ros.motion.stamps import Stamps
from alpha_centrality_ros.motion.stops import Press
from support.arena import Arena, convoy, moving, shifted
from support.solo import ORIGIN, Solo, estimate


def test_what_stops_a_robot():
    robot = Solo()
    assert robot.ask(0.4) == ((0.3, 0), "driving")
    assert robot.ask(0.6) == ((0, 0), "no_pose")
    assert robot.ask(0.7, poses=[Reading(Pose.of(math.nan, 0))]) == ((0, 0), "no_pose")
    here = {"poses": [Reading(ORIGIN)]}
    assert robot.ask(2.1, **here) == ((0, 0), "no_consensus")
    for x, status in (([5, 0], "diverging"), ([5, 0], "starting"), ([5], "settled")):
        assert robot.ask(2.1, estimate=estimate(x, status)) == ((0, 0), "no_consensus")
    assert robot.ask(2.1, estimate=estimate([5, 0]), base_trouble="no base") == ((0, 0), "no_base")
    assert robot.ask(2.1)[1] == "driving"
    assert robot.ask(2.1, presses=[Press(True, 1)]) == ((0, 0), "emergency_stop")
    assert Solo(remembers=False).ask(0.4) == ((0, 0), "waiting")


def test_wait_for_settled():
    robot = Solo(wait_for_settled=True)
    assert robot.ask(0)[0] == (0, 0)
    robot.ask(0, estimate=estimate([5, -1]))
    robot.ask(0, estimate=estimate([9, 9], "converging"))
    assert robot.pilot.place == 5


def test_odometry_relative_to_the_start():
    robot = Solo(Pose.of(1, 2, math.pi / 2), pose_frame="start")
    robot.ask(0.1, poses=[Reading(ORIGIN)])
    for tick in range(1, 80):
        step = min(tick, 4)
        robot.ask(0.1 + tick / 10, poses=[Reading(Pose.of(0.02 * step, 0.01 * step, step / 40))])
    assert robot.gate.pose == pytest.approx((0.96 + 2.08j, math.pi / 2 + 0.1), abs=1e-3)


def test_a_robot_that_is_never_seen_is_awaited_and_then_avoided():
    robot = Solo(others={"ghost": 0.4 + 0j}, min_robots=1)
    for now, status in ((1, "waiting"), (29.9, "waiting"), (31, "driving")):
        command, said = robot.ask(now, poses=[Reading(ORIGIN)], estimate=estimate([2, -1]))
        assert (command.speed, said) == (0, status)


def test_silence_on_the_heartbeat_topic_stops_it():
    robot = Solo(heartbeat_topic="/alive", pose_timeout=9, consensus_timeout=9)
    assert robot.ask(0) == ((0, 0), "no_heartbeat")
    robot.ask(1, heartbeat=True)
    assert robot.ask(2.4)[1] == "driving"
    assert robot.ask(2.6) == ((0, 0), "no_heartbeat")


WILD = [Command(*pair) for pair in ((0.3, 0), (9, 9), (-9, -9), (0, 5), (-0.1, 0), (math.nan, 1))]


@pytest.mark.parametrize("wanted", WILD, ids=str)
def test_no_command_passes_an_emergency_stop(wanted):
    robot = Solo()
    assert robot.ask(0.4, presses=[Press(True, 1)], command=wanted) == ((0, 0), "emergency_stop")
    assert robot.gate.permit(wanted) == (0, 0)


@pytest.mark.parametrize(
    ("wanted", "permitted"),
    [((9, 0), (0.3, 0)), ((-9, 0), (-0.3, 0)), ((0, -9), (0, -2)), ((math.inf, 0), (0, 0))],
)
def test_any_command_is_cut_to_the_limits(wanted, permitted):
    robot = Solo()
    robot.ask(0.2, command=Command(*wanted))
    assert robot.ask(0.4, command=Command(*wanted))[0] == permitted


def test_asking_the_gate_changes_nothing():
    arena = Arena(convoy(3, scan_topic="scan"), noise=0.01, loss=0.2)
    arena.run(6)
    gate = arena.pilots["r0"]._gate
    before = pickle.dumps(gate)
    assert any(gate.permit(wanted).speed for wanted in WILD)
    assert (gate.consensus_halt(), gate.refused_pose, bool(gate.hindrance())) == (None, None, True)
    assert pickle.dumps(gate) == before


@pytest.mark.parametrize("yaw", [0, math.pi])
def test_a_driver_that_heads_for_another_robot_is_held_off_in_either_gear(yaw):
    arena = Arena(moving([(0, 0, yaw), (2, 0, 0)]), noise=0.01, lag=0.1, delay=0.1, ramp=0.5)
    arena.bodies["r0"].driver = lambda: Command(math.cos(yaw), 0)
    arena.bodies["r1"].driver = Command
    arena.run(40)
    assert 0.3 <= arena.least < 0.45


def test_a_driver_may_change_gear_at_full_speed():
    arena = Arena(convoy(1, 50), noise=0.003, lag=0.1, ramp=0.5)
    body = arena.bodies["r0"]
    body.driver = lambda: Command((-1) ** int(arena.now / 4), 0)
    arena.run(44)
    assert body.path > 8


def test_a_base_at_speed_is_braked_before_it_is_reversed():
    arena, body = on_the_way()
    body.driver = lambda: Command(-1, 0)
    assert arena.run(2, lambda: body.command[0] < 0)
    assert body.velocity[0] < 0.06


def test_a_restarted_node_says_that_it_asks_where_it_was():
    arena = Arena(convoy(3, 20))
    arena.run(8)
    arena.kill_motion("r2")
    arena.kill("r0")
    arena.run(1)
    arena.boot("r0")
    arena.run(6)
    assert (arena.status("r0"), "where it was" in arena.reason("r0")) == ("waiting", True)
    assert arena.run(15, lambda: arena.status("r0") == "driving")


def test_a_robot_that_said_it_was_at_its_start_does_not_turn_unheard():
    arena = Arena(convoy(3, pose_frame="start"))
    body = arena.bodies["r0"]
    body.driver = Command
    arena.run(6)
    arena.isolate("r0")
    body.driver = lambda: Command(0, 1)
    assert not arena.run(3, lambda: any(body.command))


def test_a_frozen_pose_shows_in_reverse_too():
    arena, body = on_the_way()
    body.driver = lambda: Command(-1, 0)
    arena.run(4)
    first, before = arena.reading("r0", 0.1), body.path
    body.spoil = lambda reading: reading._replace(pose=first.pose)
    arena.run(10)
    assert (arena.status("r0"), 0.1 < body.path - before < 0.5) == ("blocked", True)


@pytest.mark.parametrize(("beams", "masked"), [(360, False), (180, False), (180, True)])
def test_it_reverses_only_where_its_scanner_looks(beams, masked):
    arena = Arena(convoy(1, walls=[[0, -6, 0, 6]], scan_topic="scan"))
    real, skipped = arena.floor.scan, (360 - beams) // 2

    def narrowed(*arguments):
        scan = real(*arguments)
        if masked:
            scan.ranges[:skipped] = scan.ranges[-skipped:] = np.nan
            return scan
        first = scan.first_angle + skipped * scan.step
        return scan._replace(ranges=scan.ranges[skipped : skipped + beams], first_angle=first)

    arena.floor.scan, arena.bodies["r0"].driver = narrowed, lambda: Command(-1, 0)
    arena.run(20)
    assert 0.15 < arena.least_room < 0.25 if beams == 360 else arena.least_room == 1


@pytest.mark.parametrize("frame", ["world", "start"])
def test_a_reset_world_is_driven_through_again(frame):
    robot = Solo(pose_frame=frame)
    for step in range(1, 100):
        robot.ask(step / 10, poses=[Reading(Pose.of(0.03 * step, 0))], estimate=estimate([5, -1]))
    fresh = {"poses": [Reading(ORIGIN)], "estimate": estimate([5, -1])}
    assert robot.ask(0.1, **fresh) == ((0, 0), "no_pose")
    assert "yet to come" in robot.gate.consensus_halt().reason
    robot.ask(0.5, memory=robot.memory, **fresh)
    assert robot.ask(0.7, **fresh) == ((0.3, 0), "driving")


def on_the_way(**options):
    arena = Arena(convoy(1, **options), noise=0.003, lag=0.1, ramp=0.5)
    body = arena.bodies["r0"]
    assert arena.run(20, lambda: body.path > 1)
    return arena, body


def heal(arena):
    arena.bodies["r0"].spoil = lambda reading: reading


FAULTS = {
    "frozen": (lambda a, first, r: r._replace(pose=first.pose), "blocked", "frozen", 0.5),
    "repeated whole": (lambda a, first, r: first, "no_pose", "no fresh", 0.3),
    "1 s late": (lambda a, first, r: a.reading("r0", 1), "late_pose", "s late", 0.12),
    "3 s late": (lambda a, first, r: a.reading("r0", 3), "late_pose", "s late", 0.12),
    "jumped": (lambda a, first, r: shifted(r, 0.7j), "bad_pose", "jumped by 0.7", 0.12),
    "flipped": (lambda a, first, r: shifted(r, turn=3.1), "bad_pose", "jumped", 0.12),
    "tipped": (lambda a, first, r: r._replace(tilt=1.5), "bad_pose", "max_tilt", 0.12),
    "two sources": (lambda a, f, r: shifted(r, a.ticks % 2), "bad_pose", "two nodes", 0.12),
}


@pytest.mark.parametrize("fault", FAULTS)
def test_a_bad_pose_stops_it_until_the_pose_is_good_again(fault):
    (arena, body), (spoil, status, words, most) = on_the_way(), FAULTS[fault]
    first, before = arena.reading("r0", 0.1), body.path
    body.spoil = lambda reading: spoil(arena, first, reading)
    arena.run(30)
    assert (arena.status("r0"), body.command[0]) == (status, 0)
    assert fault == "frozen" or body.command == (0, 0)  # that one is tested by turning on the spot
    assert words in arena.reason("r0")
    assert body.path - before < most
    heal(arena)
    assert arena.arrive()


def test_a_jump_that_a_filter_smooths_is_a_jump():
    arena, body = on_the_way()
    began = arena.now
    body.spoil = lambda reading: shifted(reading, 1j * min(2 * (arena.now - began), 1))
    arena.run(5)
    assert arena.status("r0") == "bad_pose"
    assert abs(arena.pilots["r0"]._gate.pose.position - body.pose.position) < 0.5


@pytest.mark.parametrize(
    "flaw",
    [lambda v, w: (v, w + 0.5 * v), lambda v, w: (v * (v > 0.02), w * (abs(w) > 0.2))],
    ids=["veers", "dead bands"],
)
def test_an_imperfect_base_is_not_taken_for_a_deaf_one(flaw):
    arena = Arena(moving([(0, 0, 0.5)], [(20, 0)]))
    drive = arena.floor.drive
    arena.floor.drive = lambda pose, v, w, seconds: drive(pose, *flaw(v, w), seconds)
    assert arena.arrive()
    arena.run(60)
    assert set(arena.statuses) == {"driving", "arrived"}


def test_it_stays_where_its_scanner_can_still_see_the_wall():
    arena, _ = on_the_way(walls=WALL, scan_topic="scan")
    real = arena.floor.scan
    arena.floor.scan = lambda *arguments: real(*arguments)._replace(nearest=0.3)
    arena.run(30)
    assert 0.3 < arena.least_room < 0.5


@pytest.mark.parametrize("seconds", [8, 40])
def test_a_restarted_robot_does_not_take_another_s_lost_memory_for_its_own_fresh_start(seconds):
    arena = Arena(convoy(3, 20))
    arena.run(15)
    arena.network.cuts |= {("r1", "r0"), ("r1", "r2")}  # r1 remembers, but is the last to be heard
    for name in ("r0", "r2"):
        arena.kill(name)
        arena.start_centrality(name)
        arena.start_motion(name)
    arena.run(seconds)
    arena.network.cuts.clear()
    arena.run(10)
    assert [arena.status(name) for name in arena.pilots] == ["driving"] * 3


def test_a_restart_does_not_make_a_frozen_pose_good():
    arena, body = on_the_way()
    first = arena.reading("r0", 0.1)
    body.spoil = lambda reading: reading._replace(pose=first.pose)
    arena.run(5)
    before = body.path
    arena.start_motion("r0")
    arena.run(10)
    assert (arena.status("r0"), body.path) == ("blocked", before)


@pytest.mark.parametrize("lag", [1.3, 1.5, 3])
def test_late_poses_without_stamps_do_not_make_it_wander(lag):
    arena, body = on_the_way(distance=20)
    began = arena.now - 0.1
    body.spoil = lambda _: Reading(arena.reading("r0", min(arena.now - began, lag)).pose)
    arena.run(60)
    assert (arena.status("r0"), "late" in arena.reason("r0")) == ("blocked", True)
    assert body.path < 2.6


def test_a_heading_that_points_backwards_is_found_out():
    arena = Arena(convoy(1))
    body = arena.bodies["r0"]
    body.put(body.pose._replace(yaw=math.pi))
    body.spoil = lambda reading: shifted(reading, turn=math.pi)
    arena.run(60)
    assert (arena.status("r0"), "heading" in arena.reason("r0")) == ("blocked", True)
    assert body.path < 0.4


@pytest.mark.parametrize("yaw", [0, 3])
def test_a_base_that_ignores_commands_is_named_and_can_be_resumed(yaw):
    arena = Arena(moving([(0, 0, yaw)], [(2, 0)]))
    arena.bodies["r0"].listens = False
    arena.run(6)
    assert (arena.status("r0"), "cmd_vel_type" in arena.reason("r0")) == ("blocked", True)
    arena.bodies["r0"].listens = True
    arena.resume("r0")
    assert arena.arrive()


@pytest.mark.parametrize("start", [(2, 1, 0), (0.2, 0, 0), (0, 0, 1.6)])
def test_wheel_odometry_taken_for_the_world_pose_never_drives(start):
    arena = Arena(moving([start], [(2, 0)]))
    body = arena.bodies["r0"]
    body.spoil = lambda r: r._replace(pose=r.pose.seen_from(Pose.of(*start)))
    assert not arena.run(40, lambda: any(body.command))
    assert arena.status("r0") == "bad_pose"
    assert "set pose_frame to start" in arena.reason("r0")


def test_a_world_pose_taken_for_odometry_never_drives():
    arena = Arena(moving([(2, 1, 0)], [(2, 0)], pose_frame="start"))
    body = arena.bodies["r0"]
    body.spoil = lambda reading: reading._replace(pose=body.pose)
    assert not arena.run(40, lambda: any(body.command))
    assert "pose_frame" in arena.reason("r0")


@pytest.mark.parametrize("frame", ["world", "start"])
def test_a_node_that_respawns_on_the_way_goes_on(frame):
    arena, _ = on_the_way(pose_frame=frame)
    arena.kill_motion("r0")
    arena.run(2)
    arena.start_motion("r0")
    assert arena.arrive()


def test_odometry_that_was_reset_while_the_node_was_down_is_not_taken_for_the_start():
    arena, body = on_the_way(pose_frame="start")
    arena.kill_motion("r0")
    arena.run(2)
    origin = arena.reading("r0", 0).pose
    body.spoil = lambda reading: reading._replace(pose=reading.pose.seen_from(origin))
    arena.start_motion("r0")
    arena.run(10)
    assert (arena.status("r0"), "was reset" in arena.reason("r0")) == ("bad_pose", True)


@pytest.mark.parametrize(
    ("stamp", "sent"),
    [
        (lambda t: 0.0, lambda t: t),
        (lambda t: 5.0, lambda t: 1e9 + t),
        (lambda t: t + 97, lambda t: t + 97),
        (lambda t: t + 100, lambda t: t + 3700),
        (lambda t: 0.8 * t + 1, lambda t: 1e9 + t),
        (lambda t: t + 100 - 3 * (t > 5), lambda t: t + 100 - 3 * (t > 5)),
    ],
    ids=["none", "constant", "its machine's", "its own", "a slow simulator's", "set back"],
)
def test_no_other_clock_makes_a_fresh_message_late(stamp, sent):
    stamps = Stamps(0.5, checked=True)
    assert max(stamps.age(Timing(stamp(t), sent(t)), t) for t in np.arange(0, 20, 0.05)) < 0.1


def test_a_delay_that_sets_in_shows_whatever_the_clock():
    stamps = Stamps(0.5, checked=True)
    ages = [stamps.age(Timing(t + 100 - 2 * (t > 5), 1e9), t) for t in np.arange(0, 20, 0.05)]
    assert ages[-1] > 1.5


WALL = [[3, -6, 3, 6]]


@pytest.mark.parametrize("mount", [None, [-0.04, 0, 1.57]])
def test_it_keeps_clear_of_a_wall_and_says_blocked(mount):
    arena, _ = on_the_way(walls=WALL, scan_topic="scan", scan_pose=mount)
    assert arena.run(60, lambda: arena.status("r0") == "blocked")
    arena.run(60)
    assert 0.15 <= arena.least_room < 0.3
    assert arena.status("r0") == "blocked"
    assert "scanner" in arena.reason("r0")


def test_it_passes_a_door():
    arena, _ = on_the_way(walls=[[3, -6, 3, -0.2], [3, 0.5, 3, 6]], scan_topic="scan")
    assert arena.arrive()
    assert arena.least_room >= 0.15


def test_without_a_scanner_it_stops_pushing_against_a_wall():
    arena, body = on_the_way(walls=WALL)
    arena.run(25)
    assert (arena.status("r0"), body.command) == ("blocked", (0, 0))


def test_a_stale_scan_stops_it():
    arena, body = on_the_way(scan_topic="scan")
    body.scans = False
    arena.run(0.7)
    assert (arena.status("r0"), body.command) == ("no_scan", (0, 0))
    body.scans = True
    assert arena.arrive()


@pytest.mark.parametrize(
    ("spoil", "words"),
    [
        (lambda first, scan: first, "stays the same"),
        (lambda first, scan: scan._replace(ranges=scan.ranges * np.nan), "no valid range"),
        (lambda first, scan: scan._replace(ranges=np.zeros(360)), "no valid range"),
        (lambda first, scan: scan._replace(ranges=scan.ranges[:0]), "no valid range"),
        (lambda first, scan: scan._replace(timing=Timing(scan.ranges[180], 9)), "s late"),
    ],
)
def test_a_scan_that_cannot_be_right_stops_it(spoil, words):
    arena, body = on_the_way(walls=WALL, scan_topic="scan")
    real, first = arena.floor.scan, arena.floor.scan(body.pose, [])
    arena.floor.scan = lambda *arguments: spoil(first, real(*arguments))
    assert arena.run(3, lambda: arena.status("r0") == "no_scan")
    assert words in arena.reason("r0")
