"""Changes to running nodes, and bad messages."""

import math

import pytest
from alpha_centrality_ros.msg import State
from std_msgs.msg import Float64MultiArray

from alpha_centrality_ros.loading.files import load_swarm
from support.cli import cli
from support.probe import NODE
from support.processes import wait_for
from support.swarms import write


def trio(tmp_path, a="x0: 3", links="[a, b], [b, c]"):
    text = f"alpha: 0.3\nrate: 40\nrobots: {{a: {{{a}}}, b: {{x0: 6}}, c: {{x0: 30}}}}"
    return write(tmp_path, f"{text}\nlinks: [{links}]", f"{abs(hash((a, links)))}.yaml")


def test_parameters_and_the_x0_topic_change_a_running_swarm(start, probe, tmp_path):
    assert cli("split", trio(tmp_path), "-o", tmp_path).status == 0
    a = start.cli("agent", "--params-file", tmp_path / "a.yaml")
    for name in "bc":  # ROS's own parser reads the same files
        start(*NODE, "--ros-args", "-r", f"__ns:=/{name}", "--params-file", f"{name}.yaml")

    def reach(*arguments):
        return probe.wait_until_exact(load_swarm(trio(tmp_path, *arguments)))

    reach()
    assert probe.set_parameters("a", {"z": 4, "x0": -2, "weights.b": 0.5}).successful
    reach("z: 4, x0: -2, weights: {b: 0.5}")

    sensor = probe.node.create_publisher(Float64MultiArray, "/a/alpha_centrality/x0", 1)

    def publish_until(data, condition):
        wait_for(lambda: sensor.publish(Float64MultiArray(data=data)) or condition(), str(data))

    publish_until([50.0], lambda: probe.get_parameters("a", "x0") == [[50.0]])
    publish_until([math.nan], lambda: "x0 must be a finite number" in a.err)
    assert probe.set_parameters("a", {"z": 1.0, "weights.b": 1.0}).successful
    reach("x0: 50")

    assert probe.set_parameters("a", {"neighbors": ["c"]}).successful
    assert probe.set_parameters("c", {"neighbors": ["a", "b"]}).successful
    assert probe.set_parameters("a", {"weights.c": 2.0}).successful
    reach("x0: 50, weights: {c: 2}", "[a, c], [b, c]")

    for values, cause in (
        ({"z": -1}, "z must not be negative"),
        ({"z": -1.0}, "out of range"),
        ({"z": math.nan}, "z"),
        ({"x0": [1.0, 2.0]}, "must keep its length of 1"),
        ({"z": 9.0, "neighbors": ["a"]}, "own neighbour"),
        ({"control.bounds.c": [2.0, 1.0]}, "from c to a"),
        ({"alpha": 0.1}, "read-only"),
        ({"use_sim_time": True}, "cannot be changed"),
    ):
        result = probe.set_parameters("a", values)
        assert not result.successful
        assert cause in result.reason
    assert probe.get_parameters("a", "z") == [1.0]

    assert probe.set_parameters("a", {"weights.c": 1e20}).successful
    wait_for(lambda: probe.states("b")[-1].status == "diverging", "the report of divergence")
    a.wait_for_text("the centrality diverges")
    assert probe.set_parameters("a", {"weights.c": 2.0}).successful
    reach("x0: 50, weights: {c: 2}", "[a, c], [b, c]")
    published = [v for name in "abc" for s in probe.states(name) for v in (s.c, s.c_bar, *s.x)]
    assert all(map(math.isfinite, published))


def test_bad_messages_on_a_neighbours_topic_are_reported_and_harmless(start, probe, tmp_path):
    path = trio(tmp_path)
    agents = {name: start.cli("agent", path, name) for name in "abc"}
    good = probe.wait_until_exact(load_swarm(path))["a"]
    forger = probe.node.create_publisher(State, "/a/alpha_centrality/state", 1)
    first = len(probe.states("b"))
    bad = State(robot="a", settings=good.settings, boot=5, x=[math.nan], x0=[0.0])
    wait_for(lambda: forger.publish(bad) or "(10 so far)" in agents["b"].err, "ten rejections")
    assert "dropped a message from a (1 so far): its c_bar or x is not finite" in agents["b"].err
    for state in probe.states("b")[first:]:
        assert state.x[0] == pytest.approx(good.x[0], rel=3e-6)
