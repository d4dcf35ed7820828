"""One node at a time, over real DDS."""

import signal
from dataclasses import fields, is_dataclass
from pathlib import Path

import alpha_centrality_ros.msg as msg
import numpy as np
import pytest
from rcl_interfaces.srv import DescribeParameters, ListParameters
from rclpy.serialization import deserialize_message, serialize_message

from alpha_centrality_ros.loading.files import load_swarm
from alpha_centrality_ros.motion import messages as motion_messages
from alpha_centrality_ros.nodes.runtime import wire
from alpha_centrality_ros.protocol import messages
from support import paper
from support.probe import NODE
from support.processes import wait_for
from support.released import STORED
from support.swarms import CASES, network_of, random_swarm, with_target, write

LINE = """
alpha: 0.2
rate: 40
robots:
  a: {x0: [1, 10], weights: {a: 0.5, b: 2}}
  b: {x0: [2, 20], z: 0, weights: {a: 0.3, c: 1}}
  c: {x0: [6, -30], z: 2}
"""


def plain(value):
    if is_dataclass(value):
        return {f.name: plain(getattr(value, f.name)) for f in fields(value) if f.init}
    return value if isinstance(value, str) or not hasattr(value, "__len__") else list(value)


def test_the_protocols_messages_mirror_the_ros_ones():
    found = (*vars(messages).values(), *vars(motion_messages).values())
    kinds = [kind for kind in found if is_dataclass(kind)]
    assert {messages.State, motion_messages.Memory} <= set(kinds)
    for kind in kinds:
        declared = getattr(msg, kind.__name__).get_fields_and_field_types()
        assert [field.name for field in fields(kind) if field.init] == [
            name for name in declared if name != "header"
        ]


def test_every_message_of_a_run_survives_serialisation():
    network = network_of(with_target(random_swarm(3), "equal"))
    for _ in range(40):
        for state in network.step():
            back = deserialize_message(serialize_message(wire.encode(state)), msg.State)
            assert plain(wire.decode(back)) == plain(state)


def test_a_robot_subscribes_to_its_neighbours_only(start, probe, tmp_path):
    path = write(tmp_path, LINE)
    for name in "abc":
        start.cli("agent", path, name)
    probe.wait_until_exact(load_swarm(path))

    def heard_by(name):
        if ("alpha_centrality", f"/{name}") not in probe.node.get_node_names_and_namespaces():
            return None
        topics = probe.node.get_subscriber_names_and_types_by_node("alpha_centrality", f"/{name}")
        return {topic for topic, _ in topics if not topic.startswith(f"/{name}/")}

    for name, neighbors in {"a": "b", "b": "ac", "c": "b"}.items():
        wanted = {f"/{other}/alpha_centrality/state" for other in neighbors}
        wait_for(lambda n=name, w=wanted: heard_by(n) == w, f"{name} to hear just {wanted}")


def test_parameters_alone_configure_a_node(start, probe, tmp_path):
    def node(name, *parameters):
        pairs = [word for one in ("alpha:=0.5", "rate:=40", *parameters) for word in ("-p", one)]
        return start(*NODE, "--ros-args", "-r", f"__ns:=/{name}", *pairs)

    node("a", "neighbors:=[b]", "weights.b:=2", "x0:=0", "zed:=1").wait_for_text("parameter zed")
    node("b", "neighbors:=[a]", "weights.a:=0", "x0:=6")
    text = "alpha: 0.5\nrobots: {a: {weights: {b: 2}}, b: {x0: 6}}"
    assert probe.wait_until_exact(load_swarm(write(tmp_path, text)))["a"].x[0] == pytest.approx(4)

    prefix = "/a/alpha_centrality"
    names = probe.call(ListParameters, f"{prefix}/list_parameters", ListParameters.Request())
    ours = set(names.result.names) - {"use_sim_time", "start_type_description_service"}
    assert {"z", "x0", "neighbors", "weights.b", "alpha", "rate", "schedule"} <= ours
    request = DescribeParameters.Request(names=sorted(ours))
    for one in probe.call(DescribeParameters, f"{prefix}/describe_parameters", request).descriptors:
        assert one.description
        assert one.floating_point_range or one.integer_range or one.additional_constraints


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["-r", "__ns:=/a", "-p", "z:=-1.0"], "z must not be negative"),
        (["-r", "__ns:=/a", "-p", "weights.b:=1.0"], "weights.b does not name"),
        (["-p", "z:=1.0"], "__ns:=/r1"),
        (["--params-file", "none.yaml"], "none.yaml"),
    ],
)
def test_a_bad_parameter_stops_the_node_with_the_cause(start, arguments, cause):
    outcome = start(*NODE, "--ros-args", *arguments).finish()
    assert outcome.status == 2
    assert cause in outcome.err
    assert "Traceback" not in outcome.err


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_an_agent_stops_quietly(start, probe, tmp_path, number):
    agent = start.cli("agent", write(tmp_path, LINE), "a")
    wait_for(lambda: probe.states("a"), "a's first message")
    outcome = agent.interrupt(number)
    assert (outcome.status, outcome.err) == (0, "")


@pytest.mark.slow
def test_lockstep_follows_the_paper_with_staggered_starts(start, probe, tmp_path):
    settings = "schedule: lockstep\nrate: 20\nstartup_timeout: 150\nneighbor_timeout: 20\n"
    path = write(tmp_path, (CASES / "paper15.yaml").read_text() + settings)
    swarm, rounds = load_swarm(path), 80
    heard = {name: probe.states(name, qos=1000) for name in swarm.names}  # reliable
    for batch in (swarm.names[0::3], swarm.names[1::3], swarm.names[2::3]):
        for name in batch:
            start.cli("agent", path, name)
        # Two seconds of ticks, on top of the time that the next batch takes to start.
        wait_for(lambda b=batch: all(len(heard[name]) > 40 for name in b), f"{batch} to tick")
    wait_for(lambda: all(states[-1].round > rounds for states in heard.values()), "the rounds")

    wanted = paper.trajectory(swarm, rounds)
    for place, name in enumerate(swarm.names):
        states = [state for state in heard[name] if state.round <= rounds]
        # What a robot publishes before the probe has found it is lost, and nothing after.
        assert {state.round for state in states} == set(range(states[0].round, rounds + 1))
        np.testing.assert_allclose(
            [paper.values(state) for state in states],
            [wanted[state.round, place] for state in states],
            rtol=0,
            atol=1e-9,
        )
    assert all(heard[name][0].round <= 1 for name in swarm.names[0::3])


def test_a_robot_without_control_loads_no_large_library(start, probe, tmp_path):
    agent = start.cli("agent", write(tmp_path, LINE), "a")
    wait_for(lambda: len(probe.states("a")) > 45, "a second of rounds")
    mapped = Path(f"/proc/{agent.pid}/maps").read_text()
    assert "rclpy" in mapped
    assert [name for name in ("/scipy/", "/osqp/", "/matplotlib/") if name in mapped] == []


@pytest.mark.parametrize("through", ["agent", "ROS itself"])
def test_released_parameter_files_start_their_swarm(start, probe, through):
    for file in (STORED["v1"] / "still.split").iterdir():
        if through == "agent":
            start.cli("agent", "--params-file", file)
        else:
            start(*NODE, "--ros-args", "-r", f"__ns:=/{file.stem}", "--params-file", file)
    probe.wait_until_exact(load_swarm(STORED["v1"] / "still.yaml"))
