"""Whole moving swarms under faults: nobody drives blind, alone, or through a stop."""

import cmath
import math
import random

import pytest

from alpha_centrality_ros.motion.geometry import Pose
from alpha_centrality_ros.motion.signals import Command
from alpha_centrality_ros.protocol.settings import MIXINGS
from support.arena import Arena, convoy, moving, scattered, swap, unplaced
from support.chaos import Chaos, beyond_zone, wild_driver
from support.seeds import seeds
from support.swarms import ROOT

REAL = {"noise": 0.01, "lag": 0.1, "delay": 0.1, "ramp": 0.5, "loss": 0.2}


@pytest.mark.parametrize(("example", "seed"), [("leader5", 0), ("leader5", 1), ("gather15", 0)])
def test_no_false_stops_with_noise_lag_a_slow_base_and_loss(example, seed):
    arena = Arena((ROOT / "config" / f"{example}.yaml").read_text(), seed, **REAL)
    assert arena.arrive(60)
    assert set(arena.statuses) == {"driving", "arrived"}
    assert arena.least >= 0.3


def gathering(count=5, **options):
    starts = [(at.real, at.imag, 0) for at in (cmath.rect(2.6, 1.3 * n) for n in range(count))]
    return Arena(moving(starts, **options), **REAL)


def test_a_gathered_robot_that_loses_the_network_stays_where_it_is():
    arena = gathering()
    assert arena.arrive()
    body = arena.bodies["r2"]
    before = body.path
    arena.isolate("r2")
    arena.run(12)
    assert arena.status("r2") == "too_few"
    assert body.path - before < 0.05
    arena.network.cuts.clear()
    assert arena.arrive()
    assert arena.least >= 0.3


def test_robots_that_cannot_hear_each_other_learn_through_the_others():
    arena = Arena(moving(*swap(4, 1.5)), **REAL)
    arena.network.cuts |= {("r0", "r2"), ("r2", "r0")}  # they meet head-on
    assert arena.arrive()
    assert arena.least >= 0.3


def test_a_robot_that_nobody_confirms_does_not_drive_however_long_it_waits():
    arena = Arena(moving(*swap(2, 1.0)))
    arena.kill_motion("r1")
    arena.run(60)
    assert (arena.status("r0"), arena.bodies["r0"].path) == ("waiting", 0)


@pytest.mark.parametrize("when", [0, 5, 7])
def test_one_dead_robot_does_not_stop_the_rest_for_good(when):
    arena = gathering()
    arena.run(when)
    arena.kill("r3")
    assert arena.arrive()
    assert arena.least >= 0.3


def test_a_restarted_node_learns_where_a_dead_robot_lies():
    arena = gathering()
    arena.run(8)
    arena.kill("r3")
    arena.run(3)
    arena.start_motion("r0")
    arena.run(3)
    (disc,) = (d for n, _, d in arena.discs("r0") if n == "r3")
    assert arena.bodies["r3"].path > 0.5
    assert abs(arena.bodies["r3"].pose.position - disc.center) < disc.radius < 0.5


@pytest.mark.parametrize("when", [0, 5])
def test_a_robot_that_distrusts_its_pose_is_avoided_there_too(when):
    arena = Arena(convoy(3, 6))
    arena.run(when)
    arena.bodies["r1"].put(Pose(4 - 1j, 0.0))  # carried into r0's lane
    assert arena.run(60, lambda: arena.status("r0") == "arrived")
    assert arena.status("r1") == "bad_pose"
    assert arena.least >= 0.3


@pytest.mark.parametrize("seed", range(3))
def test_bases_twice_as_sluggish_still_pass_each_other(seed):
    arena = Arena(moving(*swap(4, 1.2)), seed, **{**REAL, "ramp": 1.0})
    assert arena.arrive(90)


def test_min_robots_lets_a_smaller_group_drive():
    arena = gathering(2, top={"min_robots": 1})
    arena.run(6)
    arena.kill("r1")
    assert arena.arrive()


def test_groups_that_are_separate_on_purpose_each_gather():
    text = "motion: {}\nlinks: [[a, b], [c, d]]\nrobots: {a: {start: [0, 0]}, b: {start: [3, 0]},"
    assert Arena(text + " c: {start: [0, 9]}, d: {start: [3, 9]}}").arrive()


def test_a_restart_under_the_cascade_sends_nobody_outside_the_swarm():
    links = {"links": [[f"r{n}", f"r{n + 1}"] for n in range(9)], "alpha": 0.3}
    arena = Arena(moving([(n, 0, 0) for n in range(10)], [(0, n) for n in range(10)], links))
    arena.run(40)
    arena.start_centrality("r4")

    def outside():
        return any(one.place and not 0 <= one.place.real <= 9 for one in arena.pilots.values())

    assert not arena.run(10, outside)


@pytest.mark.parametrize(("late", "listed"), [(0.5, ""), (3, ""), (40, "r1")])
def test_a_bare_pose_is_no_answer_to_a_robot_that_has_rebooted(late, listed):
    arena = Arena(convoy(2, 20, pose_frame="start"))
    arena.speakers = {listed}
    arena.run(10)
    arena.kill("r0")
    arena.run(2)
    before, arena.lost = arena.bodies["r0"].path, {("r1", "r0", "statuses")}
    arena.boot("r0")
    arena.run(late)
    arena.lost = set()
    arena.run(30)
    assert (arena.status("r0"), "was reset" in arena.reason("r0")) == ("bad_pose", True)
    assert arena.bodies["r0"].path == before > 1


@pytest.mark.parametrize(("turn", "status"), [(0, "driving"), (1, "bad_pose")])
def test_a_robot_may_reboot_at_its_start_unless_it_has_turned(turn, status):
    arena = Arena(convoy(2, 20, pose_frame="start"), **REAL)
    arena.bodies["r0"].driver = lambda: Command(0, turn) if arena.now < 6 else Command()
    arena.run(8)
    arena.boot("r0")
    arena.bodies["r0"].driver = lambda: None
    arena.run(8)
    arena.bodies["r0"].spoil = lambda r: r._replace(pose=r.pose.driven(0, 0.2, 1))  # a gyro drifts
    arena.run(2)
    assert arena.status("r0") == status


@pytest.mark.parametrize("offline", [0, 40])
def test_a_rebooted_robot_does_not_go_by_an_answer_that_may_be_stale(offline):
    arena = Arena(convoy(3, 20, pose_frame="start"))
    arena.run(3.2)
    arena.lost = {(one, "r2", kind) for one in ("r0", "r1") for kind in ("statuses", "robot_poses")}
    arena.run(8)  # r2 last heard of r0 at its start
    arena.kill("r0")
    arena.run(2)
    arena.lost = {("r1", other, kind) for _, _, kind in arena.lost for other in ("r0", "r2")}
    before = arena.bodies["r0"].path
    arena.boot("r0")
    arena.isolate("r0")
    arena.run(offline)
    arena.network.cuts.clear()
    arena.run(8)
    arena.lost = set()
    arena.run(10)
    assert (arena.status("r0"), arena.bodies["r0"].path) == ("bad_pose", before)


def crossing(links, **top):
    """Two pairs side by side, whose places lie head-on beyond each other."""
    starts = [(-3, 0, 0), (-3, 1, 0), (3, 0, math.pi), (3, 1, math.pi)]
    offsets = [(6, -0.5), (6, 0.5), (-6, -0.5), (-6, 0.5)]
    return Arena(moving(starts, offsets, {"links": links, **top}))


def test_two_groups_that_lose_each_other_wait_and_then_pass():
    arena = crossing([["r0", "r1"], ["r2", "r3"]])
    arena.run(5)
    west, east = ("r0", "r1"), ("r2", "r3")
    arena.network.cuts |= {p for a in west for b in east for p in ((a, b), (b, a))}
    arena.run(40)
    assert {arena.status(name) for name in arena.pilots} == {"waiting"}
    arena.network.cuts.clear()
    assert arena.arrive()
    assert arena.least >= 0.3


def test_a_robot_that_starts_out_of_range_still_needs_a_majority():
    arena = crossing([], range=0.5)
    arena.isolate("r0")
    assert not arena.run(45, lambda: any(arena.bodies["r0"].command))
    assert arena.status("r0") == "waiting"


@pytest.mark.parametrize("rate", [5, 10, 50, 200])
def test_the_rate_of_commands_changes_no_guarantee(rate):
    for seed in range(2 if rate == 5 else 1):
        late = {"lag": 0.4, "delay": 0.4} if rate == 5 else {}  # two of its ticks
        arena = Arena(moving(*swap(4 + seed % 2, 1.2), rate=rate), seed, **{**REAL, **late})
        assert arena.arrive(90)
        assert arena.least >= 0.3


@pytest.mark.parametrize("wanted", [(1, 0), (-1, 0), (1, 2), (-1, 0.7)])
def test_a_robot_that_nobody_hears_any_more_stays_in_its_zone(wanted):
    arena = Arena(convoy(3, 20), **REAL)
    arena.bodies["r0"].driver = lambda: Command(0.05, 0)
    arena.run(8)
    arena.isolate("r0")
    arena.bodies["r0"].driver = lambda: Command(*wanted)
    assert not arena.run(5, lambda: beyond_zone(arena, "r0") > 0.03)


def chaotic_run(seed):
    rng = random.Random(seed)
    count = rng.randrange(3, 7)
    starts, offsets = swap(count) if seed % 2 else (scattered(count, rng), None)
    frame = rng.choice(["world", "start"])
    text = moving(starts, offsets, {"mixing": rng.choice(MIXINGS)}, pose_frame=frame)
    arena = Arena(text, seed, **(REAL if seed % 3 else {}))
    strike(Chaos(arena, rng))


def strike(chaos):
    arena, rng = chaos.arena, chaos.rng
    arena.run(4 + rng.random() * 3)
    for _ in range(20):
        chaos.strike()
        arena.run(rng.choice([0.3, 1, 2, 4]), chaos.check)
    assert sum(body.path for body in arena.bodies.values()) > 0


@pytest.mark.parametrize("seed", seeds(60))
def test_no_fault_moves_a_stopped_robot_or_breaks_the_clearance(seed):
    chaotic_run(seed)


@pytest.mark.parametrize("seed", seeds(40))
def test_the_same_holds_under_orders_and_for_followed_robots_and_other_drivers(seed):
    """Whoever drives a robot here, the commands pass its gate."""
    rng = random.Random(seed)
    poses, follow = scattered(rng.randrange(3, 7), rng), {"follow": "r0"} if seed % 2 else {}
    own = {"r0": {"cmd_vel_in": "in"}, "r1": {"driver": "none", "cmd_vel_in": "in"}}
    text, at = unplaced(poses, None, {"mixing": rng.choice(MIXINGS)}, own, **follow)
    arena = Arena(text, seed, at=at, **(REAL if seed % 3 else {}))
    arena.order(0j)
    for name in own:
        arena.bodies[name].driver = wild_driver(arena, rng)
    strike(Chaos(arena, rng, orders=True))
