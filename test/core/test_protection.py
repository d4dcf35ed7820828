"""`target: equal` while the graph changes, judged by the weights that the robots use."""

from concurrent.futures import Future
from dataclasses import replace

import numpy as np
import pytest

from alpha_centrality_ros.exact.answer import solve
from alpha_centrality_ros.protocol.control.qp import solve_column
from alpha_centrality_ros.protocol.robot import Robot
from support.churn import off_the_walls
from support.protection import NUMERIC, Wanderers, assert_cheapest, leader_of, protected, slowly
from support.swarms import change, from_links, network_of, settle, steps, with_target

BOUNDS = {"min_weight": 0.5, "max_weight": 3}
LINKS = [*[(n, (n + 1) % 8) for n in range(8)], (0, 4), (1, 5), (0, 2)]


def ring(low=0.0, high=1e30, **settings):
    """Eight robots with three chords, on their cheapest level."""
    swarm = replace(from_links(LINKS, **{"alpha": 0.1, **settings}), z=np.linspace(1, 1.1, 8))
    swarm = with_target(swarm, "equal", low, high)
    network = network_of(swarm)
    assert_cheapest(network, swarm)
    return swarm, network


def unlink(network, one, other):
    for name, lost in ((one, other), (other, one)):
        weights = network.configs[name].weights
        change(network, name, weights={n: w for n, w in weights.items() if n != lost})


def watch(network, rounds):
    """For each round, whether it is protected, and the levels that the robots show."""
    safe, levels = [], []
    for _ in range(rounds):
        network.step()
        safe.append(protected(network))
        levels.append({robot.control_status.target for robot in network.robots.values()})
    return safe, levels


@pytest.mark.slow
@pytest.mark.parametrize(
    ("seed", "scene", "least"),
    [
        (10, {}, 0.9),
        (11, {"loss": 0.2}, 0.9),
        (12, {"walk": slowly}, 0.9),
        (13, {"walk": off_the_walls, "loss": 0.2}, 0.6),
        (14, BOUNDS, 0.6),
        (15, {"alpha": "auto"}, 0.9),
    ],
)
def test_it_is_in_force_at_least_as_long_as_a_number(seed, scene, least):
    equal, numeric = (Wanderers(seed, one, **scene).shares(500) for one in ("equal", NUMERIC))
    assert (equal >= np.maximum(numeric, least)).all()


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(4))
def test_wanderers_end_on_the_cheapest_level(seed):
    bounds = {"min_weight": 0.3, "max_weight": 4} if seed > 1 else {}
    robots = Wanderers(seed, "equal", loss=0.2 * (seed % 2), **bounds)
    robots.shares(250)
    assert_cheapest(robots.network, robots.swarm)


@pytest.mark.slow
def test_the_level_follows_a_swarm_that_never_rests():
    swarm, network = ring()
    first = solve(swarm).control.level
    for turn in range(150):
        for name, config in network.configs.items():
            change(network, name, weights=dict.fromkeys(config.weights, 2 + turn * 1e-4))
        network.step()
    best = solve(replace(swarm, weights=swarm.weights * 2.015)).control.level
    assert best > 1.3 * first
    assert [one.state.c for one in network.robots.values()] == pytest.approx([best] * 8, rel=0.02)


@pytest.mark.parametrize("bounds", [(0, 1e30), (0.7, 1.7)])
def test_refining_leaves_the_old_level_in_force_until_one_switch(bounds):
    swarm, network = ring(*bounds)
    unlink(network, "r1", "r3")
    later = swarm.without((), [("r1", "r3")])
    safe, levels = watch(network, 150)
    old, new = (solve(one).control.level for one in (swarm, later))
    assert sorted(set().union(*levels)) == pytest.approx(sorted([old, new]), rel=1e-8)
    assert safe == [len(one) == 1 for one in levels]
    assert safe.count(False) <= max(one.state.survey.depth for one in network.robots.values())
    assert_cheapest(network, later)


def test_the_status_stays_applied_while_the_level_is_refined():
    _, network = ring()
    unlink(network, "r1", "r3")
    for _ in range(100):
        network.step()
        assert {one.control_status.status for one in network.robots.values()} == {"applied"}


def test_at_rest_the_first_level_applied_is_the_cheapest():
    swarm = with_target(from_links(LINKS, alpha=0.1), "equal", 0.7, 1.7)
    network, applied = network_of(swarm), set()
    for _ in range(120):
        network.step()
        statuses = [robot.control_status for robot in network.robots.values()]
        applied |= {one.target for one in statuses if one.status == "applied"}
    assert list(applied) == pytest.approx([solve(swarm).control.level])


def test_a_level_that_has_become_infeasible_gives_way_to_the_nearest():
    swarm, network = ring(0, 1.6)
    unlink(network, "r7", "r8")
    safe, _ = watch(network, 60)
    assert not safe[0]
    assert all(safe[30:])
    assert_cheapest(network, swarm.without((), [("r7", "r8")]))


def test_with_no_level_left_the_configured_weights_return_until_there_is_one():
    swarm, network = ring(0.9, 2)
    configs = dict(network.configs)
    unlink(network, "r7", "r8")
    assert settle(network, swarm.without((), [("r7", "r8")])).control.status == "infeasible"
    for config in configs.values():
        network.reconfigure(config)
    assert_cheapest(network, swarm)


@pytest.mark.parametrize("delay", [0, 30, 36, 42])
def test_a_new_leader_goes_on_from_the_level(delay):
    swarm, network = ring()
    unlink(network, "r1", "r3")
    steps(network, delay)
    network.stop(leader := leader_of(network))
    steps(network, swarm.settings.timeout_rounds + 2)
    assert watch(network, 100)[0].count(False) <= 12
    assert_cheapest(network, swarm.without({leader}, [("r1", "r3")]))


@pytest.mark.parametrize("leader", [False, True])
def test_a_restart_costs_no_more_than_under_a_number(leader):
    lost = []
    for target in (1.4, "equal"):
        swarm = with_target(from_links(LINKS, alpha=0.1), target)
        settle(network := network_of(swarm), swarm)
        network.start(next(n for n in swarm.names if (n == leader_of(network)) == leader))
        lost.append(watch(network, 100)[0].count(False))
    assert 0 < lost[1] <= lost[0]
    assert_cheapest(network, swarm)


def test_each_side_of_a_split_finds_its_own_level_and_they_share_one_again():
    swarm, network = ring()
    side = swarm.names[:3]
    network.cuts = {(a, b) for a in swarm.names for b in swarm.names if (a in side) != (b in side)}
    safe, levels = watch(network, 200)
    assert safe.count(False) <= 6
    assert len(levels[-1]) == 2
    settle(network, swarm.without((), network.cuts))
    network.cuts = set()
    assert all(watch(network, 100)[0][50:])
    assert_cheapest(network, swarm)


def test_a_slow_solver_mends_the_column_as_soon_as_it_is_done():
    swarm, jobs = with_target(from_links(LINKS, alpha=0.1), "equal"), []

    def slow(column):
        jobs.append((column, Future()))
        return jobs[-1][1]

    def finish():
        while jobs:
            column, future = jobs.pop()
            future.set_result(solve_column(column))

    network = network_of(swarm)
    network.robots["r3"] = Robot(network.configs["r3"], 7, slow)
    for _ in range(100):
        network.step()
        finish()
    unlink(network, "r1", "r3")
    assert not any(watch(network, 20)[0])
    finish()
    assert watch(network, 1)[0] == [True]


def test_a_robot_without_importance_waits_for_the_vote():
    swarm = replace(from_links(LINKS, alpha=0.3), z=np.array([0.0, *[1.0] * 7]))
    swarm = with_target(swarm, "equal")
    assert_cheapest(network := network_of(swarm), swarm)
    unlink(network, "r1", "r3")
    assert not watch(network, 1)[0][0]
    assert_cheapest(network, swarm.without((), [("r1", "r3")]))


def test_a_level_is_not_kept_up_once_another_target_is_wanted():
    swarm, network = ring(0, 3)
    network.robots["r1"].request(50.0)  # out of reach, so the weights stay for now
    steps(network, 60)
    assert protected(network)
    unlink(network, "r1", "r3")
    assert not any(watch(network, 60)[0])
    settle(network, with_target(swarm, 50.0, 0, 3).without((), [("r1", "r3")]))
