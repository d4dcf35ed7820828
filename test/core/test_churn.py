"""Answers stay right, and control stays stable, while the graph changes."""

import random

import numpy as np
import pytest

from alpha_centrality_ros.exact.answer import solve
from alpha_centrality_ros.protocol.settings import MIXINGS
from support.churn import ring_errors, wandering, wandering_error
from support.invariants import check_every_tick
from support.swarms import (
    case,
    change,
    from_links,
    line,
    network_of,
    result_of,
    settle,
    states_of,
    steps,
    with_target,
)


@pytest.fixture(autouse=True)
def _invariants(monkeypatch):
    check_every_tick(monkeypatch)


@pytest.mark.parametrize("cut", [False, True])
@pytest.mark.parametrize("loss", [0, 0.2])
def test_wandering_robots_stay_near_the_answer_of_the_moment(cut, loss):
    assert wandering_error(0, cut=cut, loss=loss, rounds=600) <= 0.02


@pytest.mark.parametrize("leader", [False, True])
@pytest.mark.parametrize(("down", "loss"), [(0, 0), (10, 0), (22, 0), (24, 0), (10, 0.2)])
def test_a_robot_that_keeps_restarting_freezes_nobody(leader, down, loss):
    errors = ring_errors(1, leader=leader, down=down, loss=loss)
    assert errors[0] > 0.3
    assert errors[100:].max() <= 0.05


@pytest.mark.parametrize("mixing", MIXINGS)
def test_nor_does_one_that_holds_the_swarm_together(mixing):
    swarm = line(7, mixing=mixing)
    network = network_of(swarm)
    settle(network, swarm)
    for turn in range(12):
        network.start("r4")
        if turn == 3:
            change(network, "r1", x0=(300.0,))
            swarm.x0[0] = 300
        steps(network, 25)
    assert network.robots["r7"].estimate.x == pytest.approx(solve(swarm).x[0], rel=0.05)


def test_a_cut_link_of_the_tree_is_mended_without_an_election():
    swarm = case("field100", mixing="accelerated")
    network = network_of(swarm)
    settle(network, swarm)
    states = states_of(network)
    name, own = next(
        (name, state.survey)
        for name, state in states.items()
        if sum(states[n].survey.depth < state.survey.depth for n in state.links.neighbors) > 1
    )
    network.cuts = {(name, own.parent), (own.parent, name)}
    steps(network, 7)  # long before the link is given up
    assert network.robots[name].state.survey.parent not in ("", own.parent)
    settle(network, swarm.without((), network.cuts))
    elections = {(s.survey.term, s.survey.leader) for s in states_of(network).values()}
    assert elections == {(own.term, own.leader)}


def test_a_stray_robot_takes_the_groups_answer_and_not_the_reverse():
    swarm = from_links(
        [(n, (n + 1) % 12) for n in range(12)] + [(0, 12)], mixing="accelerated", alpha=0.05
    )
    swarm.x0[12] = 100
    network = network_of(swarm)
    whole = settle(network, swarm).x[0, 0]
    network.cuts = {("r1", "r13"), ("r13", "r1")}
    rest = settle(network, swarm.without((), network.cuts)).x[0, 0]
    network.cuts = set()
    held = np.array([[state.x[0] for state in network.step()] for _ in range(60)])
    assert rest - 1 < held[4:].min() <= held[4:].max() < whole + 1


@pytest.mark.parametrize("mixing", MIXINGS)
@pytest.mark.parametrize("seed", range(3))
def test_control_never_diverges_under_restarts_and_applies_afterwards(mixing, seed):
    """The applied weights are small one way and huge the other, so any mixture is unstable."""
    swarm = from_links([(n, (n + 1) % 8) for n in range(8)], mixing=mixing, alpha=0.3)
    swarm = with_target(swarm, {name: 1.5 + 500 * (n % 2) for n, name in enumerate(swarm.names)})
    network, rng = network_of(swarm, seed), random.Random(seed)
    settle(network, swarm)
    for _ in range(60):
        network.start(rng.choice(swarm.names))
        for _ in range(rng.choice([2, 5, 25])):
            assert all(s.c < 2000 and s.status != "diverging" for s in network.step())
    assert settle(network, swarm).control.status == "applied"


@pytest.mark.parametrize("alpha", [0.05, None])
def test_control_under_range_applies_once_the_robots_rest(alpha):
    for network, _ in wandering(1, rounds=500, alpha=alpha, loss=0.1):
        if network.round == 50:
            network.robots["r1"].request(3.0)
        assert all(s.c < 30 and s.status != "diverging" for s in states_of(network).values())
    steps(network, 500)
    for robot in network.robots.values():
        assert (robot.control_status.status, robot.state.status) == ("applied", "settled")
        assert robot.state.c == pytest.approx(3, rel=3e-6)


@pytest.mark.parametrize("mixing", MIXINGS)
@pytest.mark.parametrize("loss", [0, 0.2])
def test_jitter_within_the_tolerance_leaves_the_swarm_settled(mixing, loss):
    swarm, rng = case("paper15", mixing=mixing, tolerance=1e-2), random.Random(0)
    network = network_of(swarm)
    network.loss = loss
    for turn in range(700):
        for name, (x0,) in zip(swarm.names, swarm.x0.tolist(), strict=True):
            change(network, name, x0=(x0 + rng.uniform(-1e-4, 1e-4),))
        states = network.step()
        assert turn < 550 or all(state.settled for state in states)


@pytest.mark.parametrize("mixing", MIXINGS)
@pytest.mark.parametrize("drift", [1e-4, 1e-3, 3e-3, 1e-2, 1e-1])
def test_a_drifting_reading_keeps_the_flag_honest(mixing, drift):
    swarm = line(5, mixing=mixing, tolerance=1e-2)
    network, flags = network_of(swarm), 0
    settle(network, swarm)
    for turn in range(150):
        swarm.x0[:] += drift
        for name, x0 in zip(swarm.names, swarm.x0.tolist(), strict=True):
            change(network, name, x0=tuple(x0))
        settled = [state.settled for state in network.step()]
        assert (result_of(network, swarm).errors(solve(swarm))[settled] <= 2.5e-2).all()
        flags += all(settled) and turn > 50
    assert bool(flags) if drift <= 1e-3 else drift < 0.1 or not flags
