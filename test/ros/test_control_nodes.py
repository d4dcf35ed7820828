"""Centrality control on real nodes."""

from dataclasses import replace

import pytest
from alpha_centrality_ros.msg import ControlStatus
from alpha_centrality_ros.srv import SetTarget

from alpha_centrality_ros.loading.files import load_swarm
from alpha_centrality_ros.nodes.runtime.intake import LATCHED
from support.processes import wait_for
from support.swarms import CASES, expected, write

SIX = (CASES / "control6.yaml").read_text() + "rate: 30\n"


def test_run_reaches_the_papers_weights(start, tmp_path):
    outcome, wanted = (
        start.cli("run", write(tmp_path, SIX), "--json").finish(),
        expected("control6"),
    )
    control = outcome.json["control"]
    assert (outcome.status, control["status"], round(control["cost"], 4)) == (0, "applied", 4.6742)
    assert control["weights"] == {
        name: pytest.approx(row, abs=2e-4) for name, row in wanted["weights"].items()
    }
    assert [one["c"] for one in outcome.json["robots"].values()] == pytest.approx([1] * 6, 2e-6)


def test_run_reports_an_infeasible_target(start, tmp_path):
    text = (
        "rate: 30\nalpha: 0.1\nlinks: [[a, b-1]]\ncontrol: {target: {a: 1, b-1: 9}, max_weight: 5}"
    )
    outcome = start.cli("run", write(tmp_path, text), "--json").finish()
    assert (outcome.status, outcome.json["control"]["blocked_by"]) == (1, ["b-1"])
    assert "it can reach 1 to 1.5" in outcome.err


def test_the_service_steers_a_running_swarm(start, probe, tmp_path):
    path = write(tmp_path, SIX.replace("  target: 1.0\n", ""))
    swarm = load_swarm(path)
    agents = {name: start.cli("agent", path, name) for name in swarm.names}

    def ask(robot, **fields):
        service = f"/{robot}/alpha_centrality/set_target"
        return probe.call(SetTarget, service, SetTarget.Request(**fields))

    def reach(target):
        probe.wait_until_exact(replace(swarm, control=replace(swarm.control, target=target)))

    def status(robot, wanted):
        heard = probe.listen(ControlStatus, f"/{robot}/alpha_centrality/control", LATCHED)
        wait_for(lambda: heard and heard[-1].status == wanted, f"{robot} to say {wanted}")
        return heard[-1]

    reach(None)
    assert ask("r5", equal=True).accepted
    reach("equal")
    late = status("r1", "applied")  # the first subscription to this topic
    assert (round(late.target, 5), round(late.cost, 5)) == (1.22377, 4.54349)

    assert ask("r2", target=1.0).accepted
    reach(1.0)
    agents["r3"].kill()
    probe.states("r3").clear()
    start.cli("agent", path, "r3")
    reach(1.0)
    assert status("r3", "applied").weights_given[0] == pytest.approx(3.2082, abs=2e-4)

    assert ask("r6", target=0.3).accepted
    assert status("r6", "infeasible").blocked_by == ["r1", "r2", "r3"]
    assert status("r1", "infeasible").lowest == pytest.approx(0.338146, abs=1e-6)

    targets = {name: 1 + place / 10 for place, name in enumerate(swarm.names)}
    assert ask("r1", robots=list(targets), targets=list(targets.values())).accepted
    reach(targets)
    assert ask("r4", reset=True).accepted
    reach(None)
    assert status("r1", "configured").cost == 0

    for fields, cause in (
        ({}, "exactly one of"),
        ({"target": 1.0, "equal": True}, "exactly one of"),
        ({"target": 0.1}, "0.1 of r1 is below its own z"),
        ({"target": float("nan")}, "finite"),
        ({"robots": ["r1"], "targets": [1.0]}, "misses r2"),
        ({"robots": ["r1"]}, "0 targets"),
    ):
        answer = ask("r1", **fields)
        assert not answer.accepted
        assert cause in answer.message
    assert all(agent.out == "" for agent in agents.values())
