"""mixing: accelerated, and the size of a message."""

from dataclasses import replace

import numpy as np
import pytest

from alpha_centrality_ros.api import simulate
from alpha_centrality_ros.exact.answer import solve
from alpha_centrality_ros.protocol.settings import MIXINGS
from alpha_centrality_ros.simulation.faults import Faults
from support.cli import cli, refusal
from support.speed import SHAPES, UDP_PAYLOAD, largest_message, rounds_needed, shaped
from support.swarms import CASES, case, network_of, settle, write


@pytest.mark.parametrize(("name", "most"), [("paper15", 80), ("ring30", 120), ("field100", 260)])
@pytest.mark.parametrize("loss", [0, 0.3])
def test_rounds_on_the_reference_swarms(name, most, loss):
    for seed in range(1 if name == "field100" else 5):
        assert rounds_needed(case(name), "accelerated", loss, seed)[0] <= most * (
            1.6 if loss else 1
        )


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("size", [2, 4, 9, 16])
@pytest.mark.parametrize("even", [True, False])
def test_never_much_slower_than_the_cascade(shape, size, even):
    swarm = shaped(shape, max(size, 4) if shape == "grid" else size)
    if not even:
        swarm = replace(swarm, z=np.random.default_rng(0).uniform(0.5, 2, len(swarm.names)))
    ours, theirs = (rounds_needed(swarm, mixing) for mixing in ("accelerated", "cascade"))
    # On a square of four equal robots, symmetry gives the cascade its x long before c is known.
    square = shape == "grid" and size <= 4 and even
    assert ours[0] <= (theirs[1] if square else 1.5 * theirs[0])
    assert ours[1] <= 1.5 * theirs[1]


@pytest.mark.parametrize("mixing", MIXINGS)
def test_utm_coordinates_settle_to_a_millimetre(mixing):
    swarm = case("paper15", mixing=mixing, tolerance=1e-10)
    swarm = replace(swarm, x0=np.hstack([swarm.x0 + 5e6, 4e5 - 30 * swarm.x0]))
    result = simulate(swarm, Faults(loss=0.3))
    assert result.settled
    assert np.abs(result.x - solve(swarm).x).max() < 1e-3


def test_x_holds_still_while_a_new_tree_is_built():
    swarm = case("paper15", mixing="accelerated")
    network = network_of(swarm)
    before = settle(network, swarm).x[0, 0]
    leader = next(name for name, robot in network.robots.items() if not robot.state.survey.parent)
    network.start(leader)
    for _ in range(40):
        others = [state.x[0] for state in network.step() if state.robot != leader]
        assert np.abs(np.array(others) - before).max() < 1.5  # the x0 lie up to 16 away


def test_check_tells_what_would_be_gained():
    facts = cli("check", CASES / "ring30.yaml", "--json").json
    assert facts["accelerated_rounds"] == pytest.approx(
        simulate(case("ring30", mixing="accelerated")).rounds, rel=0.3
    )
    assert "mixing: accelerated" in cli("check", CASES / "ring30.yaml").out


def test_epsilon_belongs_to_the_cascade(tmp_path):
    text = "mixing: accelerated\nepsilon: 0.1\nlinks: [[a, b]]"
    assert ":2: epsilon is for the cascade" in refusal("solve", write(tmp_path, text))


@pytest.mark.parametrize("mixing", MIXINGS)
@pytest.mark.parametrize("target", [None, "equal", 50.0])
def test_a_message_fits_one_packet_and_does_not_grow_with_the_swarm(mixing, target):
    small = largest_message(10, 3, mixing, target, robots=14)
    assert small <= UDP_PAYLOAD
    assert largest_message(10, 3, mixing, target, robots=25) <= UDP_PAYLOAD
    if target is None:
        assert largest_message(10, 3, mixing, robots=25) == small > largest_message(5, 3, mixing)
