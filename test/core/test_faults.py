"""Whatever the network does, each connected group ends on its exact answer."""

import random
from dataclasses import replace
from itertools import combinations

import pytest

from alpha_centrality_ros.api import simulate
from alpha_centrality_ros.exact.answer import solve
from alpha_centrality_ros.motion.geometry import Pose
from alpha_centrality_ros.protocol.settings import MIXINGS
from alpha_centrality_ros.simulation.faults import Faults
from alpha_centrality_ros.swarm.ranging import linked_at
from support.cli import cli, refusal
from support.invariants import check_every_tick
from support.seeds import seeds
from support.swarms import (
    CASES,
    case,
    change,
    line,
    network_of,
    random_swarm,
    result_of,
    settle,
    steps,
    tuned,
    upset,
    with_target,
)

PAPER = CASES / "paper15.yaml"


@pytest.fixture(autouse=True)
def _invariants(monkeypatch):
    check_every_tick(monkeypatch)


def random_fault_run(seed):
    rng = random.Random(seed)
    swarm = random_swarm(
        seed,
        largest=7,
        schedule=rng.choice(["free", "lockstep"]),
        mixing=rng.choice(MIXINGS),
        tolerance=5e-7,
        startup_timeout=10,
    )
    if rng.random() < 0.5:
        swarm = tuned(swarm, alpha=None)
    if rng.random() < 0.5:
        swarm = with_target(swarm, rng.choice(["equal", 4.0]), *rng.choice([(0, 1e30), (0.1, 4)]))
    network = network_of(swarm, seed, absent=swarm.names[1 : rng.randrange(3)])
    network.loss, network.delay = rng.choice([0, 0.2, 0.5]), rng.choice([0, 0, 2, 10])
    network.duplicates = rng.choice([0, 0.3])
    if rng.random() < 0.3:
        network.speeds = {name: rng.choice([0.25, 0.6, 1]) for name in swarm.names}
    for _ in range(rng.randrange(2, 12)):
        steps(network, rng.choice([1, 3, 15, 40, 120]))
        upset(network, swarm, rng)

    survivors = swarm.without(set(swarm.names) - set(network.robots), network.cuts)
    settle(network, survivors, limit=60_000)
    steps(network, 150)  # and it stays there, with the loss going on
    result, exact = result_of(network, survivors), solve(survivors)
    defined = exact.c_bar > 0
    assert (result.errors(exact)[defined] <= 1e-6).all()
    if exact.control and defined.all():
        assert result.control.status == exact.control.status


@pytest.mark.parametrize("seed", seeds(100))
def test_random_fault_schedules(seed):
    random_fault_run(seed)


@pytest.mark.parametrize("mixing", MIXINGS)
@pytest.mark.parametrize("schedule", ["free", "lockstep"])
def test_the_papers_swarm_splits_and_merges_at_half_loss(schedule, mixing):
    swarm = case("paper15", schedule=schedule, mixing=mixing)
    network = network_of(swarm)
    network.loss = 0.5
    steps(network, 40)
    network.stop("r5")
    assert len({round(x, 3) for (x,) in settle(network, swarm.without({"r5"})).x}) == 2
    network.start("r5")
    settle(network, swarm)


def random_fault_run_under_range(seed):
    rng = random.Random(seed)
    swarm = random_swarm(
        seed,
        largest=8,
        alpha=None,
        schedule=rng.choice(["free", "lockstep"]),
        mixing=rng.choice(MIXINGS),
        startup_timeout=10,
        range=rng.choice([2.5, 2.5, "any"]),
        max_neighbors=rng.choice([2, 12]),
        angles=rng.choice([None, (1,)]),
    )

    def anywhere():
        return complex(rng.uniform(0, 5), rng.uniform(0, 4))

    pairs = [pair for pair in combinations(swarm.names, 2) if rng.random() < 0.8]
    starts = {name: Pose(anywhere(), 0) for name in swarm.names}
    swarm = linked_at(replace(swarm.without((), pairs), starts=starts))
    if rng.random() < 0.3:
        swarm = with_target(swarm, "equal")
    network = network_of(swarm, seed, absent=swarm.names[1 : rng.randrange(3)])
    network.loss, network.delay = rng.choice([0, 0.2, 0.4]), rng.choice([0, 0, 2, 6])
    network.duplicates = rng.choice([0, 0.3])
    for _ in range(rng.randrange(2, 12)):
        steps(network, rng.choice([1, 3, 15, 40, 120]))
        upset(network, swarm, rng)
        network.positions[rng.choice(swarm.names)] = anywhere()
    survivors = swarm.without(set(swarm.names) - set(network.robots), network.cuts)
    settle(network, linked_at(survivors, network.positions, network.cuts), limit=20_000)


@pytest.mark.parametrize("seed", seeds(60))
def test_random_fault_schedules_with_range_and_angles(seed):
    random_fault_run_under_range(seed)


def texts(robot):
    return [notice.text for notice in robot.notices]


def test_a_silent_neighbour_is_named_once_and_again_when_it_returns():
    network = network_of(line(3))
    steps(network, 30)
    network.stop("r3")
    steps(network, 20)
    assert texts(network.robots["r2"]) == []
    steps(network, 200)
    network.start("r3")
    steps(network, 200)
    assert texts(network.robots["r2"]) == ["r3 is silent; going on without it", "r3 is back"]
    assert texts(network.robots["r1"]) == []


def test_a_one_way_link_is_named_at_both_ends():
    network = network_of(line(2))
    steps(network, 30)
    network.cuts.add(("r1", "r2"))
    steps(network, 200)
    assert texts(network.robots["r2"]) == ["r1 is silent; going on without it"]
    assert texts(network.robots["r1"]) == [
        "r2 is heard, but does not hear this robot; going on without it"
    ]


@pytest.mark.parametrize("speed", [1, 0.25, 0.04])
def test_a_lossy_or_slow_neighbour_is_not_taken_for_dead(speed):
    network = network_of(line(2, neighbor_timeout=1.5))
    network.loss, network.speeds = 0.5 if speed > 0.1 else 0, {"r2": speed}
    steps(network, 500)
    network.robots["r1"].notices.clear()
    steps(network, 20_000)
    assert texts(network.robots["r1"]) == []


@pytest.mark.parametrize("mixing", MIXINGS)
@pytest.mark.parametrize("schedule", ["free", "lockstep"])
def test_live_changes_end_on_the_new_answer(schedule, mixing):
    swarm = line(4, schedule=schedule, mixing=mixing, alpha=0.2)
    network = network_of(swarm)
    network.loss = 0.2
    settle(network, swarm)
    change(network, "r1", z=5.0, x0=(-40.0,), weights={"r2": 0.5, "r4": 2.0})
    change(network, "r2", weights={"r1": 1.0})  # r3 still lists r2, which is not enough
    steps(network, 50)
    change(network, "r4", weights={"r3": 1.0, "r1": 0.0})

    weights = swarm.without((), [("r2", "r3")]).weights.tolil()
    weights[0, 1], weights[0, 3], weights[3, 0] = 0.5, 2, 1e-300
    z, x0 = swarm.z.copy(), swarm.x0.copy()
    z[0], x0[0] = 5, -40
    settle(network, replace(swarm, weights=weights.tocsr(), z=z, x0=x0))
    assert "r2 does not list this robot as a neighbour" in " ".join(texts(network.robots["r3"]))


@pytest.mark.parametrize("mixing", MIXINGS)
@pytest.mark.parametrize("weight", [8.3, 12, 1e3, 1e29])
def test_divergence_is_reported_and_undone(weight, mixing):
    swarm = line(4, alpha=0.3, tolerance=1e-9, mixing=mixing)
    network = network_of(swarm)
    network.loss = 0.2
    settle(network, swarm)
    change(network, "r2", weights={"r1": 1.0, "r3": weight + 1})
    for _ in range(1500):
        assert all(abs(v) < 1e200 for s in network.step() for v in (s.c, s.c_bar, *s.x))
    for robot in network.robots.values():
        assert robot.state.status == "diverging"
        assert texts(robot) == ["the centrality diverges: alpha 0.3 is too large for the weights"]
    change(network, "r2", weights={"r1": 1.0, "r3": 1.0})
    settle(network, swarm, limit=500)
    assert texts(network.robots["r4"])[-1] == "the centrality no longer diverges"


def test_divergence_exactly_at_the_limit_is_reported():
    network = network_of(line(2, alpha=0.5))
    change(network, "r1", weights={"r2": 4.0})
    steps(network, 1000)
    assert {state.status for state in network.step()} == {"diverging"}


@pytest.mark.parametrize("k", [0.9, 0.99, 0.999])
def test_slow_convergence_is_not_called_divergence(k):
    network = network_of(line(4, alpha=k / 1.6180339887499))
    network.loss = 0.2
    assert not any(s.status == "diverging" for _ in range(1500) for s in network.step())


@pytest.mark.parametrize(
    ("faults", "gone", "cut"),
    [
        ("--stop r5@40", {"r5"}, []),
        ("--stop r5@40 --start r5@45 --delay 3 --duplicates 0.2", set(), []),
        ("--start r11@400 --loss 0.3", set(), []),
        ("--stop r1@0 --cut r5:r11@700", {"r1"}, [("r5", "r11")]),
        ("--cut-one-way r11:r5@10", set(), [("r5", "r11")]),
        ("--cut r5:r11@10 --mend r11:r5@600", set(), []),
    ],
)
def test_the_fault_options(faults, gone, cut):
    outcome = cli("simulate", PAPER, "--json", *faults.split())
    wanted = solve(case("paper15").without(gone, cut)).to_dict()["robots"]
    assert (outcome.status, list(outcome.json["robots"])) == (0, list(wanted))
    for name, held in outcome.json["robots"].items():
        assert [held["c"], *held["x"]] == pytest.approx([wanted[name]["c"], *wanted[name]["x"]])


def test_faults_that_leave_nothing(tmp_path):
    assert "no link between r1 and r9" in refusal("simulate", PAPER, "--cut", "r1:r9@5")
    assert cli("simulate", PAPER, "--loss", 1).status == 1
    everyone = [word for n in range(15) for word in ("--stop", f"r{n + 1}@3")]
    outcome = cli("simulate", PAPER, "--json", *everyone)
    assert (outcome.status, outcome.json["robots"]) == (1, {})


@pytest.mark.parametrize("seed", range(6))
def test_simulate_goes_on_until_both_ends_know_of_a_one_way_cut(seed):
    swarm = line(2, alpha=0.05)
    result = simulate(swarm, Faults(delay=3, cut_one_way=[("r1", "r2", 40)], seed=seed))
    assert result.x.ravel() == pytest.approx(swarm.x0.ravel())
