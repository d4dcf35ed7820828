"""The estimate is safe to act on, and a group that is too small says so."""

import csv
import io
import random
from dataclasses import replace

import numpy as np
import pytest

from alpha_centrality_ros import api
from alpha_centrality_ros.exact.answer import solve
from alpha_centrality_ros.protocol.settings import MIXINGS
from support.bags import READERS
from support.cli import cli, refusal
from support.seeds import seeds
from support.swarms import line, network_of, random_swarm, settle, steps, upset, with_target, write

LINKS = "links: [[a, b], [b, c]]"


def assert_within_range(network, swarm):
    slack = 1e-9 * np.abs(swarm.x0).max()
    found = np.array([robot.estimate.x for robot in network.robots.values()])
    assert (found >= swarm.x0.min(axis=0) - slack).all(), network.round
    assert (found <= swarm.x0.max(axis=0) + slack).all(), network.round


def test_a_restart_throws_the_cascades_x_far_out_but_not_the_estimate():
    swarm = replace(line(20, alpha=0.3), x0=np.arange(20.0)[:, None])
    network, farthest = network_of(swarm), 0
    settle(network, swarm)
    network.start("r10")
    for _ in range(300):
        farthest = max(farthest, *(state.x[0] for state in network.step()))
        assert_within_range(network, swarm)
    assert farthest > 50


def faulty_run(seed):
    rng = random.Random(seed)
    swarm = random_swarm(seed, mixing=MIXINGS[seed % 2], schedule=rng.choice(["free", "lockstep"]))
    swarm = with_target(replace(swarm, x0=swarm.x0 + 100), rng.choice([None, None, "equal"]))
    network = network_of(swarm, seed)
    network.loss, network.delay = rng.choice([0, 0.2, 0.5]), rng.choice([0, 0, 2, 10])
    for _ in range(12):
        for _ in range(rng.choice([1, 3, 15, 60])):
            network.step()
            assert_within_range(network, swarm)
        upset(network, swarm, rng)
        config = network.configs[rng.choice(swarm.names)]
        if rng.random() < 0.1:  # enough to diverge
            network.reconfigure(replace(config, weights=dict.fromkeys(config.weights, 1e4)))
        elif rng.random() < 0.2:
            network.reconfigure(replace(config, z=rng.choice([0.0, 1e6])))


@pytest.mark.parametrize("seed", seeds(60))
def test_no_fault_takes_the_estimate_out_of_the_range_of_the_x0(seed):
    faulty_run(seed)


@pytest.mark.parametrize("mixing", MIXINGS)
@pytest.mark.parametrize("seed", range(4))
def test_a_settled_estimate_is_exact(seed, mixing):
    swarm = random_swarm(seed, mixing=mixing)
    network, exact = network_of(swarm), solve(swarm)
    settle(network, swarm)
    for place, name in enumerate(swarm.names):
        one = network.robots[name].estimate
        assert (one.settled, one.status, one.robots) == (True, "settled", len(swarm.names))
        wanted = [exact.c[place], exact.c_bar[place], *exact.x[place]]
        assert [one.c, one.c_bar, *one.x] == pytest.approx(wanted, rel=2e-6, abs=1e-8)


@pytest.mark.parametrize("mixing", MIXINGS)
def test_a_group_below_min_robots_is_never_settled(mixing):
    swarm = line(5, mixing=mixing, min_robots=3)
    network = network_of(swarm)
    settle(network, swarm)
    network.cuts |= {("r2", "r3"), ("r3", "r2")}
    steps(network, 600)
    held = [(one.estimate.status, one.estimate.robots) for one in network.robots.values()]
    assert held == [("too_few", 2)] * 2 + [("settled", 3)] * 3
    assert network.robots["r1"].notices[-1].text == "this robot's group has 2 of the 3 min_robots"
    network.cuts.clear()
    settle(network, swarm)


def test_simulate_ends_with_the_cause_when_too_few_are_left(tmp_path):
    path = write(tmp_path, "min_robots: 3\nrobots: {a: {x0: 2}, b: {x0: 4}, c: }\n" + LINKS)
    outcome = cli("simulate", path, "--stop", "c@5", "--json")
    assert (outcome.status, outcome.json["settled"]) == (1, False)
    assert outcome.json["rounds"] < 1000
    assert outcome.json["robots"]["a"]["x"] == pytest.approx([3], rel=2e-6)
    assert "fewer than the 3 min_robots" in outcome.err


@pytest.mark.parametrize(
    ("value", "cause"), [(0, "at least 1"), (1.5, "a whole number"), (4, "has only 3 robots")]
)
def test_a_bad_min_robots_is_refused(tmp_path, value, cause):
    assert cause in refusal("solve", write(tmp_path, f"min_robots: {value}\n{LINKS}"))
    with pytest.raises(api.InputError, match=cause):
        api.make_swarm(np.ones((3, 3)), min_robots=value)


@pytest.mark.parametrize(
    ("x0", "titles"), [(6, ["estimate"]), ([6, 3], ["estimate_1", "estimate_2"])]
)
def test_bags_hold_the_estimates_and_export_adds_them_last(tmp_path, x0, titles):
    path, bag = write(tmp_path, f"robots: {{a: {{x0: {x0}}}, b: , c: }}\n{LINKS}"), tmp_path / "bag"
    wanted = cli("simulate", path, "--record", bag, "--json").json["robots"]["c"]["x"]
    for read in READERS:
        last = dict(read(bag))["/c/alpha_centrality/estimate"]
        assert (list(last.x), last.robots) == (pytest.approx(wanted, rel=2e-6), 3)
        assert last.header.stamp.sec > 1e9
    head, first, *_, final = csv.reader(io.StringIO(cli("export", bag).out))
    assert head[head.index("heard") + 1 :] == titles
    assert float(first[-len(titles)]) == 6
    assert list(map(float, final[-len(titles) :])) == list(last.x)
