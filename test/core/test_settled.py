"""The settled flag, and alpha: auto."""

from dataclasses import replace

import numpy as np
import pytest

from alpha_centrality_ros.exact.answer import solve
from alpha_centrality_ros.protocol.settings import MIXINGS
from support import paper
from support.swarms import (
    case,
    change,
    from_links,
    line,
    network_of,
    random_swarm,
    result_of,
    settle,
    states_of,
    steps,
    tuned,
    with_target,
)

both_mixings = pytest.mark.parametrize("mixing", MIXINGS)


def assert_honest(swarm, network):
    """Check every flag in every round, until all have been true for a while."""
    exact, calm = solve(swarm), 0
    while calm < 30:
        assert network.round < 20_000
        network.step()
        settled = [state.settled for state in states_of(network).values()]
        if any(settled):
            errors = result_of(network, swarm).errors(exact)
            assert errors[np.flatnonzero(settled)].max() <= 3 * swarm.settings.tolerance
        calm += all(settled)


@pytest.mark.parametrize("tolerance", [1e-2, 1e-6])
@pytest.mark.parametrize("loss", [0, 0.3])
@both_mixings
@pytest.mark.slow
def test_on_a_slow_ring(tolerance, loss, mixing):
    swarm = case("ring30", tolerance=tolerance, mixing=mixing)
    network = network_of(swarm)
    network.loss = loss
    assert_honest(swarm, network)


@both_mixings
def test_where_centrality_creeps(mixing):
    swarm = from_links([(0, 1), (1, 2), (2, 0)], alpha=0.998 / 2, tolerance=1e-3, mixing=mixing)
    assert_honest(swarm, network_of(swarm))


def test_where_mixing_creeps():
    swarm = line(3, epsilon=2e-3, tolerance=1e-2)
    assert_honest(swarm, network_of(swarm))


@pytest.mark.parametrize("seed", range(24))
@both_mixings
def test_on_random_swarms(seed, mixing):
    swarm = random_swarm(seed, largest=8, mixing=mixing, tolerance=10.0 ** -(2 + seed % 7))
    if seed % 2:
        swarm = tuned(swarm, alpha=None)
    if seed % 3 == 0:
        swarm = with_target(replace(swarm, z=swarm.z + 0.5), "equal")
    if seed % 5 == 0:
        swarm = tuned(swarm, schedule="lockstep")
    network = network_of(swarm, seed)
    network.loss, network.delay = 0.1 * (seed % 4), seed % 3
    assert_honest(swarm, network)


def test_no_one_settles_while_a_neighbour_is_awaited():
    network = network_of(line(4), absent=["r4"])
    for _ in range(250):
        assert {state.status for state in network.step()} == {"starting"}


@pytest.mark.parametrize(
    "changes", [{"x0": (100.0,)}, {"z": 2.0}, {"weights": {"r2": 0.5}}, {"self_weight": 0.1}]
)
def test_a_changed_input_drops_it_everywhere_at_one_link_a_round(changes):
    network = network_of(line(6))
    settle(network, line(6))
    change(network, "r1", **changes)
    for distance in range(6):
        assert not any(state.settled for state in network.step()[: distance + 1])


@both_mixings
def test_a_change_of_membership_drops_it(mixing):
    swarm = line(6, mixing=mixing)
    network = network_of(swarm)
    settle(network, swarm)
    network.stop("r6")
    steps(network, swarm.settings.timeout_rounds + 8)
    assert not any(state.settled for state in states_of(network).values())
    settle(network, swarm.without({"r6"}))
    network.start("r6")
    steps(network, 6)
    assert not any(state.settled for state in states_of(network).values())


@pytest.mark.parametrize("schedule", ["free", "lockstep"])
def test_auto_alpha_follows_the_robot_with_the_largest_sums(schedule):
    links = [(0, 1), (1, 2), (2, 3), (3, 4), (5, 0), (5, 1), (5, 2), (5, 3)]
    swarm = from_links(links, alpha_fraction=0.6, schedule=schedule)
    network = network_of(swarm, absent=["r6"])
    network.loss = 0.3
    for present in (False, True, False):
        (network.start if present else network.stop)("r6")
        running = swarm if present else swarm.without({"r6"})
        assert set(settle(network, running).alphas) == {0.6 / (4 if present else 2)}
        assert paper.alpha_of(running) == 0.6 / (4 if present else 2)
