"""Centrality control in a whole swarm."""

from concurrent.futures import Future
from dataclasses import replace

import numpy as np
import pytest

from alpha_centrality_ros.api import simulate
from alpha_centrality_ros.exact.answer import solve
from alpha_centrality_ros.protocol.control.qp import solve_column
from alpha_centrality_ros.protocol.errors import InputError
from alpha_centrality_ros.protocol.robot import Robot
from alpha_centrality_ros.protocol.settings import MIXINGS
from alpha_centrality_ros.simulation.faults import Faults
from support.cli import cli, refusal
from support.oracle import best_matrix, matrix_of
from support.swarms import (
    CASES,
    ROOT,
    case,
    expected,
    from_links,
    line,
    network_of,
    random_swarm,
    settle,
    steps,
    with_target,
    write,
)

both_mixings = pytest.mark.parametrize("mixing", MIXINGS)
SIX = (CASES / "control6.yaml").read_text()
WAYS = [["solve"], ["simulate"], ["simulate", "--loss", "0.3", "--delay", "4"]]


def six(target, **settings):
    swarm = replace(case("control6", **settings), x0=np.arange(6.0)[:, None] ** 2)
    return with_target(swarm, target, 1.5, 5)


@pytest.mark.parametrize("way", WAYS)
def test_the_papers_weights(way):
    outcome, wanted = cli(*way, ROOT / "config" / "control6.yaml", "--json"), expected("control6")
    control = outcome.json["control"]
    assert (outcome.status, control["status"], control["blocked_by"]) == (0, "applied", [])
    assert round(control["cost"], 4) == wanted["cost"]
    assert control["weights"] == {
        name: pytest.approx(row, abs=2e-4) for name, row in wanted["weights"].items()
    }
    assert [robot["c"] for robot in outcome.json["robots"].values()] == pytest.approx([1] * 6)


@pytest.mark.parametrize("way", WAYS)
def test_the_cheapest_common_level(way, tmp_path):
    result = cli(*way, write(tmp_path, SIX.replace("1.0\n", "equal\n")), "--json").json
    wanted = expected("control6")["equal"]
    assert result["control"]["level"] == pytest.approx(wanted["level"], abs=1e-7)
    assert result["control"]["cost"] == pytest.approx(wanted["cost"], abs=1e-7)
    assert [one["c"] for one in result["robots"].values()] == pytest.approx([wanted["level"]] * 6)


def test_the_table_shows_weights_before_and_after():
    rows = [row.split() for row in cli("simulate", CASES / "control6.yaml").out.splitlines()]
    assert ["r1", "->", "r2", "3.5196", "3.1706"] in rows
    assert sum("->" in row for row in rows) == 18


@pytest.mark.parametrize("way", WAYS)
def test_an_infeasible_target_changes_nothing_and_names_the_blockers(way, tmp_path):
    outcome = cli(*way, write(tmp_path, SIX.replace("1.0\n", "0.33\n")), "--json")
    control = outcome.json["control"]
    assert (outcome.status, control["status"], control["cost"]) == (1, "infeasible", 0)
    assert control["blocked_by"] == ["r1", "r2", "r3"]
    assert control["blockers"]["r1"]["lowest"] == pytest.approx((8 / 33 + 0.15 * 0.33) / 0.85)
    assert control["blockers"]["r1"]["highest"] == pytest.approx((8 / 33 + 0.5 * 0.33) / 0.5)
    assert "r1 cannot reach the target within its bounds: it can reach 0.34344" in outcome.err
    assert control["weights"]["r1"] == {"r1": 5.0, "r2": 3.5196}
    unchanged = solve(six(None)).c
    assert [robot["c"] for robot in outcome.json["robots"].values()] == pytest.approx(unchanged)


@pytest.mark.parametrize("way", WAYS)
def test_bounds_on_one_link_and_a_self_weight_of_zero(way, tmp_path):
    text = """
        alpha: 0.1
        robots:
          a: {weights: {b: {weight: 1, max: 2}}}
          b: {weights: {a: 1, b: 0}}
        control: {target: {a: 1.5, b: 2}, min_weight: 0.5}
    """
    weights = cli(*way, write(tmp_path, text), "--json").json["control"]["weights"]
    assert weights == {"a": {"b": 2}, "b": pytest.approx({"a": 2.5, "b": 3.5})}


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("target: 1.0", "target: 0.22", "target 0.22 of r1 is below its own z"),
        ("r2: 3.5196", "r2: {weight: 3, min: 6}", "bound 6 on the weight from r1 to r2 is above"),
        ("min_weight: 1.5", "min_weight: 7", "lower bound 7 on every link is above"),
        ("target: 1.0", "target: {r1: 1, r2: 1, r3: 1, r4: 1, r6: 1}", "misses r5"),
        ("target: 1.0", "target: same", "a map by robot or equal"),
    ],
)
def test_bad_control_input_names_the_robot_or_link(tmp_path, old, new, cause):
    assert cause in refusal("solve", write(tmp_path, SIX.replace(old, new)))


@pytest.mark.parametrize("seed", range(20))
@both_mixings
def test_random_maps_of_targets_match_the_oracle(seed, mixing):
    swarm = random_swarm(seed, largest=7, mixing=mixing, schedule=["free", "lockstep"][seed % 2])
    rng = np.random.default_rng(seed)
    swarm = replace(swarm, z=rng.uniform(0.5, 1, len(swarm.names)))
    targets = swarm.z + rng.uniform(0.5, 2, len(swarm.names))
    swarm = with_target(swarm, dict(zip(swarm.names, targets.tolist(), strict=True)))
    wanted = best_matrix(swarm, swarm.settings.alpha, targets)
    for result in (solve(swarm), simulate(swarm, Faults(loss=0.3, delay=2, seed=seed))):
        np.testing.assert_allclose(matrix_of(result.control, swarm), wanted, atol=1e-7)
        np.testing.assert_allclose(result.c, targets, rtol=2e-6)
        np.testing.assert_allclose(result.x[0], targets @ swarm.x0 / targets.sum(), rtol=2e-6)


@pytest.mark.parametrize("seed", range(24))
def test_no_nearby_level_is_cheaper_and_the_robots_agree_with_solve(seed):
    swarm = random_swarm(seed, largest=6, **({"alpha": None} if seed % 3 == 0 else {}))
    swarm = with_target(swarm, "equal", *[(0, 1e30), (0.2, 3), (0, 1.5)][seed % 4 % 3])
    exact = solve(swarm)
    found = settle(network_of(swarm, seed), swarm).control
    assert (found.status, list(found.blocked_by)) == (
        exact.control.status,
        list(exact.control.blocked_by),
    )
    if found.status == "applied":
        assert found.level == pytest.approx(exact.control.level, rel=1e-8)
        for level in found.level * np.array([0.5, 0.999, 1.001, 2]):
            matrix = best_matrix(swarm, exact.alpha, np.full(len(swarm.names), level))
            met = np.allclose(exact.alpha * matrix.sum(0), 1 - swarm.z / level, 0, 1e-10)
            if met and level <= 100 * swarm.z.max():
                assert ((matrix - swarm.weights.toarray()) ** 2).sum() / 2 > found.cost - 1e-9


def test_robots_that_share_no_level_are_named_from_both_sides():
    swarm = with_target(replace(line(3, alpha=0.1), z=np.array([1, 1.2, 2])), "equal", 0, 3)
    for result in (solve(swarm), simulate(swarm)):
        blockers = result.control.blocked_by
        assert list(blockers) == ["r1", "r3"]
        assert (blockers["r1"].highest, blockers["r3"].lowest) == pytest.approx((1 / 0.7, 2))


def test_weights_that_would_not_converge_are_refused(tmp_path):
    # b and c have no importance of their own, and may take nothing from a.
    text = """
        alpha: 0.2
        robots:
          a: {weights: {b: {weight: 1, max: 0}}}
          b: {z: 0, weights: {a: 1, c: 1}}
          c: {z: 0, weights: {b: 1}}
        control: {target: 2}
    """
    for way in WAYS:
        outcome = cli(*way, write(tmp_path, text), "--json")
        assert (outcome.status, outcome.json["control"]["blocked_by"]) == (1, ["b", "c"])
        assert cli(*way, write(tmp_path, text.replace("max: 0", "max: 2"))).status == 0


@both_mixings
def test_a_sequence_of_requests_at_any_robot(mixing):
    network = network_of(six(None, mixing=mixing))
    network.loss = 0.3
    settle(network, six(None))
    for robot, target in (("r4", 1.0), ("r1", 1.0), ("r6", "equal"), ("r2", None), ("r2", 2.0)):
        network.robots[robot].request(target)
        assert not network.step()[int(robot[1]) - 1].settled
        steps(network, 20)
        settle(network, six(target))

    network.robots["r3"].request(0.3)  # out of reach, so the weights for 2.0 stay
    steps(network, 50)
    control = settle(network, six(2.0)).control
    assert (control.status, control.cost) == (
        "infeasible",
        pytest.approx(solve(six(2.0)).control.cost),
    )
    assert network.robots["r6"].control_status.blocked_by == ["r1", "r2", "r3"]

    network.start("r5")  # it has lost its column, and a mixture may not stay
    assert settle(network, six(None)).control.status == "infeasible"


def test_the_neighbour_learns_its_new_weight():
    network = network_of(six(1.0))
    settle(network, six(1.0))
    status = network.robots["r1"].control_status
    assert status.neighbors == ["r2"]
    assert [*status.weights_given, *status.weights_received] == pytest.approx(
        [3.1706, 3.4307], abs=2e-4
    )


@pytest.mark.parametrize("seed", range(4))
def test_of_two_competing_requests_one_wins_everywhere(seed):
    network = network_of(six(None), seed)
    network.loss = 0.3
    steps(network, 20)
    network.robots["r1"].request(1.0)
    network.robots["r5"].request(2.0)
    steps(network, 100)
    (winner,) = {robot.control_status.target for robot in network.robots.values()}
    assert winner in (1.0, 2.0)
    settle(network, six(winner))


def test_a_request_to_a_robot_that_has_just_restarted_still_wins():
    network = network_of(six(None))
    for target in (1.0, 1.5):
        network.robots["r1"].request(target)
        steps(network, 30)
    network.start("r4")
    network.cuts = {("r3", "r4"), ("r5", "r4")}
    network.robots["r4"].request(2.0)
    steps(network, 5)
    network.cuts = set()
    settle(network, six(2.0))


@both_mixings
def test_the_others_solve_again_when_a_robot_leaves_and_it_picks_up_the_request(mixing):
    network = network_of(six(None, mixing=mixing))
    network.robots["r1"].request("equal")
    settle(network, six("equal"))
    network.stop("r6")
    assert settle(network, six("equal").without({"r6"})).control.status == "applied"
    network.start("r6")
    assert settle(network, six("equal")).control.level == pytest.approx(1.2237678)


def test_a_large_map_spreads_in_small_pieces():
    plain = from_links([(i, (i - 1) // 3) for i in range(1, 40)], alpha=0.1, tolerance=1e-2)
    targets = {name: 1.5 + place / 100 for place, name in enumerate(plain.names)}
    network = network_of(plain)
    network.loss = 0.3
    network.robots["r40"].request(targets)
    pieces = [len(s.control.robots) for _ in range(80) for s in network.step() if s.control]
    assert max(pieces) == 16
    settle(network, with_target(plain, targets))
    assert not any(state.control.robots for state in network.step())


def test_a_map_that_misses_a_distant_robot_is_blocked_by_it():
    network = network_of(six(None))
    with pytest.raises(InputError, match="misses r2"):
        network.robots["r1"].request({"r1": 1.0})
    network.robots["r1"].request(dict.fromkeys(["r1", "r2", "r3", "r4", "r6"], 1.0))
    steps(network, 30)
    blockers = settle(network, six(None)).control.blocked_by
    assert {name: one.reason for name, one in blockers.items()} == {
        "r5": "has no target in the map of targets"
    }


def test_rounds_go_on_while_the_solver_works_and_no_one_switches_alone():
    jobs = []

    def slow(column):
        jobs.append((column, Future()))
        return jobs[-1][1]

    network = network_of(six(1.0))
    network.robots["r4"] = Robot(network.configs["r4"], 7, slow)
    steps(network, 200)
    assert len(jobs) == 1
    assert {robot.state.round for robot in network.robots.values()} == {200}
    assert [r.state.c for r in network.robots.values()] == pytest.approx(solve(six(None)).c)
    assert not any(robot.state.settled for robot in network.robots.values())
    jobs[0][1].set_result(solve_column(jobs[0][0]))
    settle(network, six(1.0))
