"""alpha-centrality run."""

import contextlib
import json
import os
import signal
from pathlib import Path

import networkx as nx
import pytest
from std_msgs.msg import Float64

from alpha_centrality_ros.api import make_swarm
from alpha_centrality_ros.bringup import capacity
from alpha_centrality_ros.bringup.plan import swarm_processes
from alpha_centrality_ros.exact.answer import solve
from alpha_centrality_ros.loading.files import load_swarm
from support.probe import needs_fast_dds
from support.processes import alive, descendants, wait_for
from support.swarms import CASES, expected, write

PAIR = "alpha: 0.5\nrate: 40\nrobots: {a: {weights: {b: 2}}, b: {x0: %s}}"
SLOW = "rate: 5\nepsilon: 1e-6\nrobots: {a: {x0: 1}, tb-2: , c: }\nlinks: [[a, tb-2], [tb-2, c]]"


def running(start, tmp_path):
    """A run that will not settle, and its robots' process ids by namespace."""
    run = start.cli("run", write(tmp_path, SLOW))
    run.wait_for_text("3 of 3")
    robots = {
        word.partition("/")[2]: pid
        for pid, command in descendants(run.pid).items()
        for word in command
        if word.startswith("__ns:=")
    }
    assert set(robots) == {"a", "tb_2", "c"}
    return run, robots


def test_the_papers_swarm_settles_in_fifteen_processes(start, tmp_path):
    path = write(tmp_path, (CASES / "paper15.yaml").read_text() + "rate: 30")
    run = start.cli("run", path, "--json")
    wait_for(lambda: len(descendants(run.pid)) == 15, "15 processes")
    pids = descendants(run.pid)
    outcome, wanted = run.finish(), expected("paper15")
    assert (outcome.status, outcome.json["settled"]) == (0, True), outcome.err
    assert list(outcome.json["robots"]) == list(wanted["c"])
    for name, held in outcome.json["robots"].items():
        assert held["c"] == pytest.approx(wanted["c"][name], rel=2e-6)
        assert held["x"] == pytest.approx([wanted["x"]], rel=2e-6)
    assert not any(map(alive, pids))


def test_two_runs_with_the_same_names_stay_apart(start, tmp_path):
    runs = [start.cli("run", write(tmp_path, PAIR % x0, f"{x0}.yaml")) for x0 in (6, 60)]
    outcomes = [run.finish() for run in runs]
    for outcome, x in zip(outcomes, ("4.0000", "40.0000"), strict=True):
        assert outcome.status == 0
        assert outcome.out.splitlines()[0].split() == ["robot", "c", "c_bar", "x", "error"]
        assert outcome.out.splitlines()[2].split()[:4] == ["b", "2.0000", "1.5000", x]


def test_one_robot_alone(start, tmp_path):
    outcome = start.cli("run", write(tmp_path, "robots: {no: {x0: [1, 2]}}"), "--json").finish()
    assert outcome.json["robots"] == {"no": {"c": 1, "c_bar": 1, "x": [1, 2]}}


@needs_fast_dds
def test_every_socket_is_on_loopback_whatever_the_shell_says(start, tmp_path, monkeypatch):
    monkeypatch.setenv("ROS_AUTOMATIC_DISCOVERY_RANGE", "OFF")
    monkeypatch.setenv("ROS_DISCOVERY_SERVER", "127.0.0.1:1")
    monkeypatch.setenv("ROS2_EASY_MODE", "127.0.0.1")
    monkeypatch.delenv("FASTDDS_DEFAULT_PROFILES_FILE")
    monkeypatch.delenv("FASTRTPS_DEFAULT_PROFILES_FILE", raising=False)
    run, robots = running(start, tmp_path)
    table = [line.split() for line in Path("/proc/net/udp").read_text().splitlines()[1:]]
    for pid in (run.pid, *robots.values()):
        sockets = {str(link.readlink()) for link in Path(f"/proc/{pid}/fd").iterdir()}
        addresses = {row[1].split(":")[0] for row in table if f"socket:[{row[9]}]" in sockets}
        assert addresses == {"0100007F"}


def test_a_dead_robot_is_named_with_the_cause(start, tmp_path):
    run, robots = running(start, tmp_path)
    os.kill(robots["tb_2"], signal.SIGKILL)
    outcome = run.finish()
    assert outcome.status == 1
    assert "robot tb-2 was killed by SIGKILL" in outcome.err
    assert not any(map(alive, robots.values()))


def test_with_keep_going_the_survivors_reach_their_own_answer(start, tmp_path):
    text = "rate: 20\nepsilon: 0.05\nrobots: {a: {x0: 2}, b: {x0: 4}, c: {x0: 90}}\n"
    run = start.cli(
        "run", write(tmp_path, text + "links: [[a, b], [b, c]]"), "--keep-going", "--json"
    )
    run.wait_for_text("3 of 3")
    (victim,) = (pid for pid, words in descendants(run.pid).items() if "__ns:=/c" in words)
    os.kill(victim, signal.SIGKILL)
    outcome = run.finish()
    assert outcome.status == 0
    assert [robot["x"][0] for robot in outcome.json["robots"].values()] == pytest.approx([3, 3])
    assert outcome.err.count("b: c is silent") == 1


@pytest.mark.slow
def test_forty_robots_in_forty_processes(start, tmp_path):
    # Robots 33 and up are those that ROS's own localhost discovery would leave out.
    links = [[f"r{i}", f"r{(i * step + 1) % 40}"] for i in range(40) for step in (1, 7)]
    robots = {f"r{i}": {"x0": i} for i in range(40)}
    data = {"alpha": 0.05, "tolerance": 1e-4, "startup_timeout": 150, "neighbor_timeout": 10}
    path = write(tmp_path, json.dumps({**data, "robots": robots, "links": links}))
    run = start.cli("run", path, "--json")
    wait_for(lambda: len(descendants(run.pid)) == 40, "40 processes")
    outcome, exact = run.finish(), solve(load_swarm(path))
    assert outcome.status == 0, outcome.err
    held = outcome.json["robots"].values()
    assert [robot["c"] for robot in held] == pytest.approx(exact.c, rel=2e-4)
    assert [robot["x"][0] for robot in held] == pytest.approx(exact.x[:, 0], rel=2e-4)


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM, signal.SIGKILL])
def test_a_signal_leaves_no_traceback_and_no_process(start, tmp_path, number):
    run, robots = running(start, tmp_path)
    outcome = run.interrupt(number)
    assert "Traceback" not in outcome.err
    if number == signal.SIGKILL:
        wait_for(lambda: not any(map(alive, robots.values())), "the orphans to end")
    else:
        assert (outcome.status, "interrupted" in outcome.err) == (1, True)
        assert not any(map(alive, robots.values()))


def test_ctrl_c_while_the_robots_are_starting(start, tmp_path):
    run = start.cli("run", write(tmp_path, SLOW))
    pids = wait_for(lambda: descendants(run.pid), "the first process")
    outcome = run.interrupt()
    assert outcome.status == 1
    assert "Traceback" not in outcome.err
    assert not any(map(alive, pids))


def test_the_timeout_ends_an_unsettled_run(start, tmp_path):
    outcome = start.cli("run", write(tmp_path, SLOW), "--timeout", 2, "--json").finish()
    assert (outcome.status, outcome.json["settled"]) == (1, False)
    assert "did not settle in 2 s" in outcome.err


@pytest.mark.slow
def test_a_hundred_robots_share_processes(start, tmp_path):
    path = write(tmp_path, (CASES / "field100.yaml").read_text() + "mixing: accelerated")
    outcome, wanted = start.cli("run", path, "--json").finish(), expected("field100")
    assert outcome.status == 0, outcome.err
    held = outcome.json["robots"]
    assert {name: one["c"] for name, one in held.items()} == pytest.approx(wanted["c"], rel=2e-6)
    assert [one["x"][0] for one in held.values()] == pytest.approx([wanted["x"]] * 100, rel=2e-6)


@pytest.mark.slow
def test_lean_nodes_agree_with_few_endpoints(start, probe, monkeypatch):
    monkeypatch.setattr(capacity, "MAX_NODES", 10)
    links = [(f"r{n}", f"r{n // 2}") for n in range(1, 24)]
    swarm = make_swarm(nx.Graph(links), x0=list(range(24)), mixing="accelerated", rate=30)
    (process,) = swarm_processes(swarm, processes=1)
    nodes = start(*process.command)
    probe.wait_until_exact(swarm)

    def listed(kind):
        with contextlib.suppress(RuntimeError):  # the node's name has yet to arrive
            find = getattr(probe.node, f"get_{kind}_names_and_types_by_node")
            return {name.rpartition("/")[2] for name, _ in find("alpha_centrality", "/r23")}

    wait_for(lambda: listed("subscriber") == {"state"}, "the graph")
    assert listed("publisher") == {"state", "estimate", "control", "parameter_events"}
    assert listed("service") == set()
    assert nodes.interrupt().status == 0


@pytest.mark.slow
def test_a_lean_node_finds_the_type_of_its_input(start, probe, monkeypatch):
    monkeypatch.setattr(capacity, "MAX_NODES", 1)
    swarm = make_swarm(nx.path_graph("ab"), inputs={"heat": {"topic": "/heat"}}, x0=None)
    start(*swarm_processes(swarm, processes=1)[0].command)
    sensor = probe.node.create_publisher(Float64, "/heat", 1)
    probe.node.create_timer(0.2, lambda: sensor.publish(Float64(data=21.0)))
    probe.wait_for_estimate("/a", 21.0)
