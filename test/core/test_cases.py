"""The reference swarms, and the figures of the paper."""

from dataclasses import replace

import numpy as np
import pytest

from alpha_centrality_ros.api import simulate
from alpha_centrality_ros.exact.answer import solve
from alpha_centrality_ros.loading.files import load_swarm
from alpha_centrality_ros.simulation.faults import Faults
from alpha_centrality_ros.simulation.simulator import Simulation
from support.cli import cli
from support.swarms import CASES, ROOT, case, expected


@pytest.mark.parametrize(
    "name", ["paper15", "ring30", pytest.param("field100", marks=pytest.mark.slow)]
)
@pytest.mark.parametrize(("command", "accuracy"), [("solve", 1e-12), ("simulate", 1e-6)])
def test_case_matches_its_expected_file(name, command, accuracy):
    outcome, wanted = cli(command, CASES / f"{name}.yaml", "--json"), expected(name)
    result = outcome.json
    assert outcome.status == 0
    assert result["alpha"] == wanted["alpha"]
    assert result.get("settled") is (True if command == "simulate" else None)
    assert list(result["robots"]) == list(wanted["c"])
    for robot, held in result["robots"].items():
        assert held["c"] == pytest.approx(wanted["c"][robot], rel=accuracy)
        assert held["c_bar"] == pytest.approx(wanted["c_bar"], rel=accuracy)
        assert held["x"] == pytest.approx([wanted["x"]], rel=accuracy)


def test_centrality_figures_and_error_bound():
    swarm = replace(case("paper15"), z=np.ones(15))
    rho = solve(swarm).c
    assert swarm.adjacency.nnz == 2 * 28
    assert (swarm.names[rho.argmax()], round(rho.max(), 4)) == ("r5", 7.6740)

    history = []
    simulation = Simulation(swarm, Faults())
    simulation.run(120, observer=lambda _, states: history.append([s.c for s in states]))
    errors = np.linalg.norm(np.array(history) - rho, axis=1)
    k = swarm.settings.alpha * np.linalg.norm(swarm.weights.toarray(), 2)
    bound = (2 - k) * k ** np.arange(121) / (1 - k) * np.linalg.norm(swarm.z)
    assert k == pytest.approx(0.8, abs=1e-14)
    assert (errors <= bound).all()
    assert np.argmax(errors < 0.1) == 23
    assert np.argmax(bound < 0.1) == 25


def test_consensus_figures_of_the_demo():
    swarm = load_swarm(ROOT / "config" / "paper15.yaml")
    result = simulate(swarm)
    assert round(result.c[4], 4) == 5.8357
    assert set(result.c_bar.round(4)) == {3.8617}
    assert set(result.x.round(4).ravel()) == {9.9092}
    assert round(swarm.x0.mean(), 4) == 10.7213
