"""The simulator hands an announcement only to those it concerns, and no robot can tell."""

import cmath
import random
from collections import Counter, defaultdict
from dataclasses import replace

import pytest

from alpha_centrality_ros.api import Faults, make_swarm
from alpha_centrality_ros.protocol.links.scout import Scout
from alpha_centrality_ros.protocol.messages import Announcement
from alpha_centrality_ros.simulation.conditions import Conditions
from alpha_centrality_ros.simulation.fates import Fates
from alpha_centrality_ros.simulation.simulator import Simulation
from alpha_centrality_ros.swarm.model import Swarm
from support.lattice import lattice
from support.seeds import seeds
from support.swarms import names, network_of, steps


class ToEveryone:
    """The topic as it really is, in the place of `Broadcast`."""

    def __init__(self, network):
        self.network, self.fates, self.due = network, Fates(), defaultdict(list)

    def begin(self, now, robots, conditions, cuts):
        self.now, self.robots = now, robots
        self.fates.note(now, conditions, cuts)

    def send(self, message, metres):
        for name in self.network.configs:
            for when in self.fates.arrivals(message, self.now, name):
                self.due[when].append((name, message))

    def deliver(self):
        for name, message in self.due.pop(self.now, ()):
            if name in self.robots:
                self.robots[name].hear(message)


def both_networks(swarm, seed=0, absent=()):
    ours, plain = (network_of(swarm, seed, absent) for _ in range(2))
    plain._broadcast = ToEveryone(plain)
    return ours, plain


def shown(network):
    """All that the robots say, and whom in range they distrust until when."""
    return {
        name: (
            robot.state,
            robot.announcement,
            list(robot.notices),
            {other: robot.scout._reliance._boots[other] for other in robot.scout._near},
        )
        for name, robot in network.robots.items()
    }


def eventful(network, seed, rounds):
    """Step through every kind of motion and fault, on a floor several ranges wide."""
    rng, robots = random.Random(seed), list(network.configs)
    at = {name: complex(*one.start[:2]) for name, one in network.configs.items() if one.start}
    steps_of = dict.fromkeys(robots, 0j)
    for _ in range(rounds):
        name, other = rng.sample(robots, 2)
        kind = rng.randrange(60)
        if kind < 3:
            network.start(name)
        elif kind == 3:
            network.stop(name)
        elif kind < 7:
            network.cuts ^= {(name, other)}
        elif kind == 7:
            network.cuts = {(name, one) for one in robots}
        elif kind == 8 and seed % 3:
            network.loss, network.duplicates = rng.choice([0, 0.3, 0.8]), rng.choice([0, 0.4])
            network.delay = rng.choice([0, 2, 25])
        elif kind == 9:
            network.speeds[name] = rng.choice([0.3, 0.7, 1])
        elif kind < 14:  # it is carried off, or gets its first pose
            at[name] = at.get(other, 0j) + cmath.rect(rng.choice([0.5, 2.1, 9]), rng.uniform(0, 7))
        elif kind < 22:
            steps_of[name] = cmath.rect(rng.choice([0, 0, 0.03, 0.2]), rng.uniform(0, 7))
        at = {one: place + steps_of[one] for one, place in at.items()}
        network.positions = {one: place + rng.gauss(0, 0.02) for one, place in at.items()}
        network.step()
        yield


def assert_alike(seed, size, rounds):
    rng, robots = random.Random(seed), names(size)
    starts = [(rng.uniform(-6, 6), rng.uniform(-3, 3)) for _ in robots]
    settings = {"range": "any" if seed % 8 == 7 else 2, "max_neighbors": 3, "rate": 5}
    swarm = make_swarm(names=robots, start=starts, x0=range(size), **settings)
    networks = both_networks(swarm, seed, absent=robots[:4])
    for network in networks:
        configs, odd = network.configs, replace(swarm.settings, range=5)
        configs["r1"] = replace(configs["r1"], settings=odd, start=(500.0, 0.0))
        configs["r2"] = replace(configs["r2"], start=())
        configs["r3"] = replace(configs["r3"], name="r5")  # a second robot under that name
        for name in robots[:3]:
            network.start(name)
    for _ in zip(*(eventful(network, seed, rounds) for network in networks), strict=True):
        assert shown(networks[0]) == shown(networks[1]), networks[0].round


@pytest.mark.parametrize("seed", [0, 1, 2, 7])
def test_robots_do_just_what_they_would_if_all_heard_all(seed):
    assert_alike(seed, size=8, rounds=200)


@pytest.mark.slow
@pytest.mark.parametrize("seed", seeds(24))
def test_the_same_for_longer(seed):
    assert_alike(seed, size=12, rounds=600)


@pytest.mark.parametrize("seed", seeds(8))
def test_the_same_where_prompt_announcements_overtake_late_ones_after_a_restart(seed):
    swarm = make_swarm(start={"a": (0, 0), "b": (0, 0)}, range=2, rate=2)
    networks = both_networks(swarm, seed)
    for turn in range(240):
        at, delay = (3, 50, 50, 1)[turn // 20 % 4], 30 * (22 <= turn % 80 < 28)
        for network in networks:
            network.delay, network.positions["a"] = delay, at
            if turn % 80 == 22:  # just before a leaves the squares around b
                network.start("b")
            network.step()
        assert shown(networks[0]) == shown(networks[1]), turn


@pytest.mark.parametrize(("wait", "distrusted"), [(50, True), (300, False)])
def test_a_restart_far_away_counts_from_when_it_happened(wait, distrusted):
    network = network_of(make_swarm(start={"a": (0, 0), "b": (90, 0)}, range=2))
    steps(network, 30)
    network.start("b")
    steps(network, wait)
    network.positions["b"] = 1
    steps(network, 40)
    assert network.announcements["a"].hears
    assert bool(network.announcements["a"].shaky) == distrusted


def test_announcements_are_lost_repeated_and_late_as_often_as_asked():
    fates, message = Fates(), Announcement("a", 7, "", (), True, [], [], [])
    fates.note(1, Conditions(loss=0.3, delay=3, duplicates=0.2), {("a", "cut")})
    fates.note(201, Conditions(), set())
    lates = [
        [when - sent for when in fates.arrivals(message, sent, name)]
        for sent in range(1, 201)
        for name in names(50)
    ]
    copies, delays = Counter(map(len, lates)), Counter(late for one in lates for late in one)
    assert copies == pytest.approx({0: 3000, 1: 5600, 2: 1400}, abs=150)
    assert delays == pytest.approx(dict.fromkeys(range(4), 2100), abs=150)
    assert [list(fates.arrivals(message, sent, "cut")) for sent in (200, 201)] == [[], [201]]


@pytest.mark.slow
@pytest.mark.parametrize("troubled", [False, True])
def test_the_work_for_each_robot_does_not_grow_with_the_swarm(monkeypatch, troubled):
    calls = Counter()

    def counted(real):
        return lambda *given: calls.update([real.__name__]) or real(*given)

    monkeypatch.setattr(Scout, "hear", counted(Scout.hear))
    monkeypatch.setattr(Fates, "arrivals", counted(Fates.arrivals))

    def work(size):
        swarm, rng = lattice(size, range=1.2), random.Random(0)
        network = network_of(swarm)
        calls.clear()
        for turn in range(40):
            if troubled:
                network.loss, network.delay, network.duplicates = 0.2, 3, 0.1
                network.cuts = {tuple(rng.sample(swarm.names, 2)) for _ in range(size // 10)}
                for name in rng.sample(swarm.names, size // 100):
                    network.start(name)
                for number, (name, start) in enumerate(swarm.starts.items()):
                    network.positions[name] = start.position + cmath.rect(turn / 30, number)
            network.step()
        return calls["hear"] / size, calls["arrivals"] / size

    # All to all, it would be four times as much. The smaller swarm has more robots at its edge.
    for small, large in zip(work(100), work(400), strict=True):
        assert 0 < large < 1.3 * small


def test_the_finish_test_makes_no_pass_over_the_links_for_an_unlisted_cut(monkeypatch):
    cuts, real = [], Swarm.without
    monkeypatch.setattr(Swarm, "without", lambda *given: cuts.extend(given[2]) or real(*given))
    swarm = lattice(9, range=1.5)
    simulation = Simulation(swarm, Faults(cut=[("r1", "r2", 0)]))
    assert simulation.run().settled
    assert simulation.survivors().adjacency.nnz == swarm.adjacency.nnz - 2
    assert not cuts
