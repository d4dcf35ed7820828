"""Bases, localisers and scanners that behave as their makers say, and not as one would wish."""

import cmath
import math
import random

import numpy as np
import pytest

from alpha_centrality_ros.motion.geometry import Pose
from alpha_centrality_ros.motion.signals import Command, Timing
from support.arena import Arena, convoy, moving, shifted, swap
from support.formations import flawed_arena, take_formation
from support.seeds import seeds
from support.swarms import places

pytestmark = pytest.mark.slow

REAL = {"noise": 0.003, "lag": 0.1, "ramp": 0.5}
WALL = [[3, -6, 3, 6]]
ROOM = [[-1, -1.5, 3, -1.5], [3, -1.5, 3, 1.5], [3, 1.5, -1, 1.5], [-1, 1.5, -1, -1.5]]


def on_the_way(count=1, distance=4, **motion):
    arena = Arena(convoy(count, distance, **motion), **REAL)
    body = arena.bodies["r0"]
    assert arena.run(20, lambda: body.path > 0.6)
    return arena, body


def misses(arena):
    return max(abs(arena.bodies[n].pose.position - at) for n, at in places(arena.swarm).items())


def shift(by=0j, turn=0.0):
    return lambda reading: shifted(reading, by, turn)


def jitter(rng, deviation):
    return complex(rng.gauss(0, deviation), rng.gauss(0, deviation))


def spoil_scans(arena, spoil):
    real = arena.floor.scan
    arena.floor.scan = lambda *arguments: spoil(real(*arguments))


@pytest.mark.parametrize("dying", ["kill_motion", "kill_centrality"])
def test_the_node_that_survives_stops_a_base_without_a_timeout(dying):
    arena, body = on_the_way(3, 20)
    body.timeout, before = math.inf, body.path
    getattr(arena, dying)("r0")
    arena.run(20)
    assert body.path - before < (0.23 if dying == "kill_motion" else 0.8)


def test_a_restarted_centrality_node_stops_a_base_that_both_had_left_rolling():
    arena, body = on_the_way(3, 20)
    body.timeout = math.inf
    arena.kill("r0")
    arena.run(3)
    assert body.velocity[0] > 0.25
    arena.start_centrality("r0")
    assert arena.run(1.5, lambda: body.velocity == [0, 0])


@pytest.mark.parametrize("stopped", [False, True])
@pytest.mark.parametrize("alive", [False, True])
def test_a_robot_at_rest_leaves_cmd_vel_free_except_under_an_emergency_stop(stopped, alive):
    arena = Arena(convoy(1, 1))
    assert arena.arrive()
    if stopped:
        arena.press(True)
    if not alive:
        arena.kill_motion("r0")
    arena.run(5)
    assert (arena.now - arena.bodies["r0"].commanded_at < 0.1) == stopped


@pytest.mark.parametrize("scanner", [{}, {"scan_topic": "scan"}], ids=["stuck", "still trying"])
def test_a_blocked_robot_can_be_driven_clear_and_then_goes_on(scanner):
    arena, body = on_the_way(walls=[[3, -6, 3, 4]], **scanner)
    arena.run(40)
    assert arena.status("r0") == "blocked"
    for goal in (2, 2 + 4.6j, 3.6 + 4.6j):

        def joystick(goal=goal):
            error = cmath.phase((goal - body.pose.position) / cmath.rect(1, body.pose.yaw))
            return Command(0.5 * (abs(error) < 0.3), 2 * error)

        body.joystick = joystick
        assert arena.run(15, lambda goal=goal: abs(body.pose.position - goal) < 0.1)
        assert arena.status("r0") == "overridden"
    body.joystick = lambda: None
    assert arena.arrive()


def test_a_robot_waits_while_it_is_pushed_by_hand():
    arena = Arena(convoy(1, 1), **REAL)
    body = arena.bodies["r0"]
    body.driver = Command
    arena.run(6)
    for _ in range(60):
        body.pose = body.pose.driven(0.2, 0, arena.period)
        arena.step()
    body.driver = lambda: None
    assert not arena.run(1.5, lambda: any(body.command) or arena.status("r0") != "overridden")
    assert arena.arrive()


@pytest.mark.parametrize("dead", [0.02, 0.05])
def test_motors_that_ignore_slow_commands_still_reach_close_places(dead):
    arena = Arena(moving([(-1, 0, 0), (1, 0.2, 3)], [(0.2, 0), (-0.2, 0)]), **REAL)
    for body in arena.bodies.values():
        body.follows = lambda speed, turn: (speed * (abs(speed) >= dead), turn)
    assert arena.arrive(60)
    assert (misses(arena) < 0.035, arena.least >= 0.3) == (True, True)


def test_parked_robots_with_noisy_poses_stand_still():
    arena = Arena(moving(*swap(4, 0.6)), noise=0.02, ramp=0.5)
    assert arena.arrive(60)
    arena.run(8)
    assert not arena.run(60, lambda: any(any(body.command) for body in arena.bodies.values()))
    assert misses(arena) < 0.06


@pytest.mark.parametrize("seconds", [0.7, 1.3, 3, 60])
@pytest.mark.parametrize("turns", [False, True], ids=["wholly", "only ahead"])
def test_a_base_that_is_held_for_a_while_goes_on(seconds, turns):
    arena, body = on_the_way(3, 12)
    for _ in range(1 if turns else 3):
        body.follows = lambda speed, turn: (0.0, turn * turns)
        arena.run(seconds)
        body.follows = lambda speed, turn: (speed, turn)
        arena.run(10)
    assert arena.arrive(60) == (seconds < 60 or not turns)  # that looks like a frozen position


@pytest.mark.parametrize("part", [0.4, 0.2])
def test_a_base_that_slows_itself_is_not_blocked(part):
    arena, body = on_the_way()
    body.follows = lambda speed, turn: (part * speed, part * turn)
    assert arena.arrive()
    assert set(arena.statuses) == {"driving", "arrived"}


def test_a_frozen_position_with_a_live_heading_leads_nowhere():
    arena, body = on_the_way(distance=20)
    at, before = arena.reading("r0", 0.1).pose.position, body.path
    body.spoil = lambda reading: reading._replace(pose=Pose(at, reading.pose.yaw))
    arena.run(120)
    assert (arena.status("r0"), body.command) == ("blocked", (0, 0))
    assert body.path - before < arena.pilots["r0"]._gate.uncertainty < 0.7


@pytest.mark.parametrize("by", [0.3j, -0.3, 0.45, 0.2 + 0.2j])
def test_a_localisers_correction_is_taken(by):
    arena, body = on_the_way()
    body.spoil = shift(by)
    assert arena.arrive(30)
    assert abs(body.pose.position + by - 5) < 0.05


@pytest.mark.parametrize("motion", [{"max_correction": 0.2}, {"pose_frame": "start"}], ids=str)
def test_a_larger_jump_or_one_of_wheel_odometry_is_not(motion):
    arena, body = on_the_way(**motion)
    body.spoil = shift(0.3j)
    arena.run(20)
    assert (arena.status("r0"), "max_correction" in arena.reason("r0")) == ("bad_pose", True)


def test_tracking_that_takes_the_next_robots_body_is_no_correction():
    arena = Arena(moving([(0, 0, 0), (0, 0.48, 0)], [(0, -0.24), (0, 0.24)]))
    assert arena.arrive()
    arena.bodies["r0"].spoil = shift(0.48j)
    arena.run(10)
    assert arena.status("r0") == "bad_pose"


@pytest.mark.parametrize("degrees", [30, -8])
@pytest.mark.parametrize("zeroed", [False, True])
def test_odometry_that_starts_askew_is_refused_or_zeroed(degrees, zeroed):
    arena = Arena(convoy(1, 2, pose_frame="start", zero_odometry=zeroed))
    body = arena.bodies["r0"]
    body.origin = body.pose._replace(yaw=-math.radians(degrees))
    assert arena.arrive(30) == zeroed
    assert misses(arena) < 0.04 if zeroed else body.path == 0
    assert ("zero_odometry" in arena.reason("r0")) != zeroed


def test_zeroed_odometry_is_not_zeroed_again_on_the_way():
    arena, body = on_the_way(pose_frame="start", zero_odometry=True)
    arena.start_motion("r0")
    arena.run(10)
    assert (arena.status("r0"), body.path < 0.9) == ("bad_pose", True)


@pytest.mark.parametrize("told", [True, False])
def test_a_scanner_that_is_turned_is_used_rightly_or_named(told):
    mount = [-0.04, 0, math.pi / 2]
    arena = Arena(
        convoy(1, walls=ROOM, scan_topic="scan", scan_pose=mount if told else None), **REAL
    )
    arena.floor._mount = Pose.of(*mount)
    arena.run(40)
    assert arena.least_room > 0.15
    assert ("turned by 90 degrees" in arena.reason("r0")) != told


@pytest.mark.parametrize(("posts", "radius"), [(0.08, None), (0.13, 0.14), (0.13, None)])
def test_a_scanner_that_sees_the_robots_own_posts(posts, radius):
    arena = Arena(convoy(1, scan_topic="scan", radius=radius or "auto"), **REAL)
    beams = np.arange(360) % 90 < 6
    spoil_scans(arena, lambda scan: scan._replace(ranges=np.where(beams, posts, scan.ranges)))
    assert arena.arrive(40) == (posts < (radius or 0.1))
    assert arena.status("r0") == "arrived" or "raise radius" in arena.reason("r0")


def test_a_covered_scanner_is_not_taken_for_the_robots_own_body():
    arena, _ = on_the_way(scan_topic="scan")
    spoil_scans(arena, lambda scan: scan._replace(ranges=np.full(360, 0.03)))
    assert arena.run(2, lambda: "covered" in arena.reason("r0"))


def zero_beyond_reach(scan):
    return scan._replace(ranges=np.where(scan.ranges > 3.5, 0.0, scan.ranges), farthest=3.5)


@pytest.mark.parametrize("told", [True, False])
def test_a_scanner_that_gives_zeros_in_an_open_hall(told):
    arena = Arena(convoy(1, 9, walls=[[7, -6, 7, 6]], scan_topic="scan", scan_zero_is_clear=told))
    spoil_scans(arena, zero_beyond_reach)
    arena.run(45)
    assert 0.15 < arena.least_room < 0.3 if told else "scan_zero_is_clear" in arena.reason("r0")


def test_a_near_wall_cannot_turn_into_zeros():
    arena, _ = on_the_way(walls=ROOM, scan_topic="scan", scan_zero_is_clear=True)
    spoil_scans(arena, lambda scan: scan._replace(ranges=np.zeros(360)))
    arena.run(10)
    assert (arena.status("r0"), arena.least_room > 0.5) == ("no_scan", True)


@pytest.mark.parametrize(
    "walls",
    [
        [[3, -0.25, 3, 0.25], [3, 0.25, 3.5, 0.25], [3, -0.25, 3.5, -0.25]],
        [[3, -9, 3, 0.8], [3, 1.8, 3, 9]],
        [[2.3, -0.7, 3, -0.7], [3, -0.7, 3, 0.7], [3, 0.7, 2.3, 0.7]],
    ],
    ids=["crate", "doorway to one side", "alcove"],
)
def test_it_gets_round_what_it_can_see_past(walls):
    arena = Arena(convoy(1, walls=walls, scan_topic="scan"), **REAL)
    assert arena.arrive(45)
    assert arena.least_room >= 0.15


def test_a_slow_simulator_without_use_sim_time_is_named_and_never_driven_in():
    arena = Arena(convoy(1, 20))
    body = arena.bodies["r0"]
    body.spoil = lambda r: r._replace(timing=Timing(1 + 0.35 * arena.now, 1.7e9 + arena.now))
    arena.run(5)
    assert not arena.run(60, lambda: any(body.command) or "use_sim_time" not in arena.reason("r0"))


@pytest.mark.parametrize("told", [True, False])
def test_odometry_that_is_relayed_from_another_clock(told):
    arena = Arena(convoy(1, relayed_stamps=told))
    arena.bodies["r0"].spoil = lambda r: r._replace(timing=Timing(97 + arena.now, 100 + arena.now))
    assert (
        arena.arrive(30)
        if told
        else not arena.arrive(30) and "relayed_stamps" in arena.reason("r0")
    )


@pytest.mark.parametrize("period", [0.9, 1.6])
def test_a_robot_that_short_stops_keep_in_place_says_why(period):
    arena = Arena(convoy(1, 20), **REAL)
    body = arena.bodies["r0"]
    body.spoil = lambda reading: reading if arena.now % period < 0.05 else None
    body.driver = Command
    arena.run(20)
    assert not arena.run(30, lambda: arena.status("r0") == "driving")
    assert arena.run(5, lambda: "keeps stopping, as no fresh odometry" in arena.reason("r0"))


@pytest.mark.parametrize("obstacle", [None, "crate", "doorway"])
@pytest.mark.parametrize("seed", seeds(4))
def test_a_small_swarm_with_every_flaw_takes_its_formation(seed, obstacle):
    outcome = take_formation(*flawed_arena(seed, obstacle, most=8))
    assert (outcome.arrived, outcome.least >= 0.3, outcome.least_room >= 0.15) == (True,) * 3


@pytest.mark.parametrize(
    ("motion", "kept"), [({}, False), ({"margin": 1.3}, True), ({"clearance": 0.7}, True)]
)
def test_the_manual_says_what_makes_room_for_a_localisers_error(motion, kept):
    arena = Arena(moving([(0, 0, 0), (5, 0, math.pi)], [(2.5, 0), (-2.5, 0)], **motion))
    for body, off in zip(arena.bodies.values(), (-0.2j, 0.2j), strict=True):
        body.spoil = lambda reading, off=off: shifted(reading, off)
    assert arena.run(90, lambda: {arena.status(name) for name in arena.bodies} == {"arrived"})
    assert (arena.least >= 0.3) == kept


def test_a_base_without_a_timeout_is_stopped_when_its_link_returns():
    arena, body = on_the_way(distance=20)
    body.timeout, body.spoil, kept = math.inf, lambda _: None, body.command
    for _ in range(arena.steps(3)):
        arena.step()
        body.command = kept
    body.spoil = shift()
    assert arena.run(1, lambda: body.velocity == [0, 0])
    assert arena.status("r0") == "bad_pose"


@pytest.mark.parametrize("theirs_last", [False, True])
def test_one_command_from_someone_else_does_not_drive_it_for_ever(theirs_last):
    arena, body = on_the_way(distance=20)
    body.timeout, once = math.inf, [Command(0.2, 0)]
    body.joystick, before = lambda: once.pop() if once else None, body.path
    arena.step()
    body.driver = Command
    if theirs_last:
        body.command = Command(0.2, 0)
    arena.run(10)
    assert body.path - before < (0.55 if theirs_last else 0.15)


@pytest.mark.parametrize("told", [False, True])
def test_its_own_posts_are_no_proof_that_a_scanner_works(told):
    arena, _ = on_the_way(walls=ROOM, scan_topic="scan", scan_zero_is_clear=told)
    spoil_scans(arena, lambda scan: scan._replace(ranges=0.08 * (np.arange(360) % 90 < 6)))
    assert arena.run(1, lambda: arena.status("r0") == "no_scan")


@pytest.mark.parametrize("seed", seeds(3))
def test_heavy_noise_does_not_hide_a_frozen_pose(seed):
    arena, rng = Arena(convoy(1, 20), seed, **REAL | {"noise": 0.04}), random.Random(seed)
    body = arena.bodies["r0"]
    assert arena.run(20, lambda: body.path > 0.6)
    frozen, before = body.pose, body.path
    body.spoil = lambda reading: shifted(
        reading._replace(pose=frozen), jitter(rng, 0.04), rng.gauss(0, 0.08)
    )
    arena.run(40)
    assert body.path - before < 0.55


@pytest.mark.parametrize("way", [0.6, 0.7, 0.8])
def test_a_sideways_correction_between_slow_poses_is_no_wrong_heading(way):
    arena, body = on_the_way(distance=2)
    arena.run(5, lambda: body.path > way)
    body.spoil = lambda reading: None if arena.ticks % 4 else shifted(reading, 0.3j)
    assert arena.arrive(15)


def test_a_base_that_is_held_again_and_again_arrives():
    arena, body = on_the_way()
    body.follows = lambda *command: (0, 0) if arena.now % 2.5 < 1.5 and arena.now < 30 else command
    assert arena.arrive(80)


def test_a_parked_robot_learns_to_stand_while_a_filtered_pose_wanders():
    arena, rng, off = Arena(convoy(1, 1), ramp=0.5), random.Random(1), [0j]

    def wander(reading):
        off[0] = 0.95 * off[0] + jitter(rng, 0.02 * math.sqrt(1 - 0.95**2))
        return shifted(reading, off[0])

    body = arena.bodies["r0"]
    body.spoil = wander
    arena.run(40)
    assert sum(arena.step() or any(body.command) for _ in range(1200)) < 60  # 5%
    assert misses(arena) < 0.08
