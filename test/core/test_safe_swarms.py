"""Whole moving swarms under faults: nobody drives blind, alone, or through a stop."""

import cmath
import math
import random

import pytest

from alpha_centrality_ros.motion.geometry import Pose
from alpha_centrality_ros.protocol.settings import MIXINGS
from support.arena import Arena, convoy, moving, scattered, swap
from support.seeds import seeds
from support.swarms import ROOT

REAL = {"noise": 0.01, "lag": 2, "delay": 2, "ramp": 0.5, "loss": 0.2}
LAG = 0.2  # metres by which the news of a robot at full speed may trail it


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
    (disc,) = (d for n, _, d in arena.pilots["r0"].gate.traffic.discs(arena.now) if n == "r3")
    assert arena.bodies["r3"].path > 0.5
    assert abs(arena.bodies["r3"].pose.position - disc.center) < disc.radius < 0.5


@pytest.mark.parametrize("when", [0, 5])
def test_a_robot_that_distrusts_its_pose_is_avoided_there_too(when):
    arena = Arena(convoy(3, 6))
    arena.run(when)
    body = arena.bodies["r1"]
    body.pose = Pose(4 - 1j, 0.0)  # carried into r0's lane
    body.history.extend([body.pose] * 100)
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


def spoil_pose(arena, name, rng):
    body, first = arena.bodies[name], arena.reading(name, arena.lag)
    lag, jump = rng.randrange(20, 60), cmath.rect(rng.uniform(0.5, 3), rng.uniform(0, 7))
    body.spoil = rng.choice(
        [
            lambda reading: None,
            lambda reading: first,
            lambda reading: reading._replace(pose=first.pose),
            lambda reading: arena.reading(name, lag),
            lambda reading: reading._replace(pose=Pose(reading.pose.position + jump, 0.0)),
            lambda reading: reading._replace(pose=Pose(complex(math.nan), 0.0)),
            lambda reading: reading._replace(tilt=1.0),
            lambda reading: reading if arena.rng.random() < 0.3 else None,
        ]
    )


class Chaos:
    """Throws faults at an arena, within the assumptions in docs/safety.md."""

    def __init__(self, arena, rng):
        self.arena, self.rng = arena, rng
        self.spoiled, self.stop, self.bound = set(), None, set()

    def strike(self):
        arena, rng = self.arena, self.rng
        name, other = rng.sample(arena.swarm.names, 2)
        kind = rng.randrange(10)
        if kind < 2 and name not in self.spoiled and name in arena.pilots:
            self.spoiled.add(name)
            spoil_pose(arena, name, rng)
        elif kind == 2:
            for one in self.spoiled:
                arena.bodies[one].spoil = lambda reading: reading
            self.spoiled.clear()
            arena.network.cuts.clear()
        elif kind == 3:
            arena.isolate(name)
        elif kind == 4:
            arena.network.cuts |= {(name, other), (other, name)[:: rng.choice([1, -1])]}
        elif kind == 5 and name not in self.spoiled and name in arena.network.robots:
            rng.choice([arena.start_motion, arena.kill_motion])(name)
        elif kind == 6 and name in arena.pilots:
            rng.choice([arena.start_centrality, arena.kill_centrality])(name)
        elif kind == 7:
            for one in set(arena.bodies) - set(arena.pilots) - self.spoiled:
                arena.start_motion(one)
            for one in set(arena.bodies) - set(arena.network.robots):
                arena.start_centrality(one)
        elif kind > 7:
            self.press()

    def press(self):
        for body in self.arena.bodies.values():
            body.hears_stop = self.stop is not None or self.rng.random() < 0.5
        heard = self.arena.press(self.stop is None)
        self.stop = None if self.stop else self.arena.ticks + 1
        self.bound = heard & set(self.arena.pilots) if self.stop else set()

    def check(self):
        arena = self.arena
        for name in self.bound & set(arena.pilots):
            assert arena.bodies[name].command == (0, 0), (name, arena.now)
        for name in arena.pilots:
            if any(
                one.sent == self.stop for one in arena.keepers[f"{name}/motion"].stops.entries()
            ):
                self.bound.add(name)
        assert arena.least >= arena.settings.clearance, arena.now
        # A collision takes bad luck too, so check what prevents it: a driver knows where all are.
        for name, pilot in arena.pilots.items():
            beyond, driving = {}, arena.bodies[name].command[0]
            for other, _, disc in pilot.gate.traffic.discs(arena.now) if driving else ():
                off = abs(arena.bodies[other].pose.position - disc.center) - disc.radius
                beyond[other] = min(beyond.get(other, off), off)
            assert max(beyond.values(), default=0) < LAG, (name, arena.now, beyond)


def chaotic_run(seed):
    rng = random.Random(seed)
    count = rng.randrange(3, 7)
    starts, offsets = swap(count) if seed % 2 else (scattered(count, rng), None)
    text = moving(starts, offsets, {"mixing": rng.choice(MIXINGS)})
    arena = Arena(text, seed, **(REAL if seed % 3 else {}))
    chaos = Chaos(arena, rng)
    arena.run(4 + rng.random() * 3)
    for _ in range(20):
        chaos.strike()
        arena.run(rng.choice([0.3, 1, 2, 4]), chaos.check)
    assert sum(body.path for body in arena.bodies.values()) > 0


@pytest.mark.parametrize("seed", seeds(60))
def test_no_fault_moves_a_stopped_robot_or_breaks_the_clearance(seed):
    chaotic_run(seed)
