"""The robots against the paper's equations and against networkx."""

import networkx as nx
import numpy as np
import pytest

from alpha_centrality_ros.api import simulate
from alpha_centrality_ros.exact.answer import solve
from alpha_centrality_ros.simulation.faults import Faults
from alpha_centrality_ros.simulation.simulator import Simulation
from support import paper
from support.cli import cli
from support.swarms import CASES, case, random_swarm, tuned, write


def assert_follows_the_paper(swarm, faults, ticks, least):
    seen = []
    Simulation(swarm, faults or Faults()).run(ticks, observer=lambda _, states: seen.extend(states))
    assert min(state.round for state in seen[-len(swarm.names) :]) >= least
    wanted = paper.trajectory(swarm, ticks)
    np.testing.assert_allclose(
        [paper.values(state) for state in seen],
        [wanted[state.round, swarm.index(state.robot)] for state in seen],
        rtol=0,
        atol=1e-9,
    )


@pytest.mark.parametrize("schedule", ["free", "lockstep"])
@pytest.mark.parametrize("epsilon", [None, 1.9 / 15])
def test_a_perfect_network_gives_the_papers_trajectory(schedule, epsilon):
    assert_follows_the_paper(case("paper15", schedule=schedule, epsilon=epsilon), None, 150, 150)


@pytest.mark.parametrize("seed", range(20))
def test_lockstep_keeps_the_trajectory_through_loss_delay_and_late_starts(seed):
    swarm = random_swarm(seed, schedule="lockstep", neighbor_timeout=5)
    if seed % 2:
        swarm = tuned(swarm, alpha=None)
    faults = Faults(loss=0.3, delay=2, start=[("r1", 60), ("r2", 130)], seed=seed)
    assert_follows_the_paper(swarm, faults, 500, 40)


@pytest.mark.parametrize("seed", range(60))
def test_random_swarms_agree_with_networkx(seed):
    swarm = random_swarm(seed, schedule=["free", "lockstep"][seed % 2], tolerance=1e-9)
    if seed % 3 == 0:
        swarm = tuned(swarm, epsilon=1 / len(swarm.names))
    elif seed % 3 == 1:
        swarm = tuned(swarm, mixing="accelerated")
    if seed % 5 == 0:
        swarm = tuned(swarm, alpha=None)
    graph = nx.DiGraph(swarm.weights.toarray())
    katz = nx.katz_centrality(
        graph,
        paper.alpha_of(swarm),
        beta=dict(enumerate(swarm.z)),
        normalized=False,
        weight="weight",
        tol=1e-13,
        max_iter=5000,
    )
    rho = np.array([katz[node] for node in range(len(swarm.names))])
    simulated = simulate(swarm)
    assert simulated.settled
    for result in (solve(swarm), simulated):
        np.testing.assert_allclose(result.c, rho, rtol=1e-8)
        np.testing.assert_allclose(result.c_bar, rho.mean(), rtol=1e-8)
        for x in result.x:
            np.testing.assert_allclose(x, rho @ swarm.x0 / rho.sum(), rtol=1e-8)


@pytest.mark.parametrize("command", ["solve", "simulate"])
def test_katz_centrality_counts_walks(command):
    swarm = case("paper15")
    step = swarm.settings.alpha * swarm.weights.toarray()
    walks = sum(np.linalg.matrix_power(step, length).sum(axis=0) for length in range(1, 150))
    robots = cli(command, CASES / "paper15.yaml", "--katz", "--json").json["robots"]
    assert [robot["katz"] for robot in robots.values()] == pytest.approx(walks, rel=1e-6)


@pytest.mark.parametrize("command", ["solve", "simulate"])
@pytest.mark.parametrize("schedule", ["free", "lockstep"])
@pytest.mark.parametrize(
    ("robots", "c", "x"),
    [
        ("{a: {x0: 7}}", [1], 7),
        ("{a: {x0: 7, z: 3, weights: {a: 1}}}", [6], 7),
        ("{a: {x0: 0, weights: {b: 2}}, b: {x0: 6}}", [1, 2], 4),
        ("{a: {x0: -3, weights: {b: 1}}, b: {x0: 3, weights: {a: 1}}}", [2, 2], 0),
    ],
)
def test_one_robot_and_two(tmp_path, command, schedule, robots, c, x):
    path = write(tmp_path, f"alpha: 0.5\nschedule: {schedule}\nrobots: {robots}")
    outcome = cli(command, path, "--json")
    held = outcome.json["robots"].values()
    assert outcome.status == 0
    assert [robot["c"] for robot in held] == pytest.approx(c)
    assert [robot["x"][0] for robot in held] == pytest.approx([x] * len(c), rel=1e-6, abs=1e-8)


def test_a_share_holds_only_the_robots_own_data():
    config = case("ring30").config("r2")
    assert (config.z, config.x0, config.weights) == (1, (16.518,), {"r1": 1.439, "r3": 0.443})
