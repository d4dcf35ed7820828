"""Inputs in swarm files, parameter files, bags, policies and Python."""

import csv
import io
import math
from dataclasses import replace

import networkx as nx
import numpy as np
import pytest

from alpha_centrality_ros import api
from alpha_centrality_ros.interface.parameter_file import read_plan
from alpha_centrality_ros.interface.parameters import from_parameters
from alpha_centrality_ros.observation.bags.simulated import SimulationRecorder
from alpha_centrality_ros.observation.bags.writer import BagWriter
from alpha_centrality_ros.observation.figure import Sheet
from alpha_centrality_ros.observation.recording import Recording
from alpha_centrality_ros.protocol.inputs import Input
from alpha_centrality_ros.protocol.specs import specs_of
from alpha_centrality_ros.simulation.simulator import Simulation
from alpha_centrality_ros.swarm.file.reading import parse_swarm
from alpha_centrality_ros.swarm.file.writing import swarm_text
from support.cli import cli, refusal
from support.swarms import ROOT, line, write

EVERY_KEY = """
inputs:
  heat: {topic: temperature, type: sensor_msgs/msg/Temperature, field: temperature,
         timeout: none, min: -20, max: 60, outlier_distance: 3}
  target: {topic: "/cameras/{robot}", field: [point.x, point.y], frame: map, timeout: 0.5}
  heading: {angle: true, topic: /compass}
  wind: {}
robots:
  a: {x0: {heat: 20.5, target: [1, 2], heading: 3}}
  b: {x0: {heat: 99, heading: -3, wind: none}}
  relay: {}
links: [[a, b], [b, relay], [relay, a]]
"""
PAIR = "\nlinks: [[a, b]]"


@pytest.mark.parametrize("command", ["solve", "simulate"])
def test_each_input_has_its_own_answer_or_none(tmp_path, command):
    outcome = cli(command, write(tmp_path, EVERY_KEY), "--json")
    relay, b = (outcome.json["robots"][name] for name in ("relay", "b"))
    assert relay["x"][:3] == pytest.approx([20.5, 1, 2])
    assert (abs(relay["x"][3]), relay["x"][4]) == (pytest.approx(math.pi), None)
    assert b["inputs"]["heat"] == {
        "x": [pytest.approx(20.5)], "reading": None, "share": pytest.approx(1 / 3), "far": False,
    }  # fmt: skip
    assert (outcome.status, "wind is undefined for a, b, relay" in outcome.err) == (0, True)


def test_parameter_files_and_bags_keep_the_inputs(tmp_path):
    swarm = api.load_swarm(path := write(tmp_path, EVERY_KEY))
    assert cli("split", path, "-o", tmp_path).status == 0
    for name in swarm.names:
        stored = read_plan(tmp_path / f"{name}.yaml").nodes["alpha_centrality"]
        again = parse_swarm(swarm_text(swarm), "").config(name)
        assert from_parameters(name, stored) == swarm.config(name) == again


def test_a_robot_without_a_reading_is_not_a_robot_that_reads_zero(tmp_path):
    text = "links: [[a, b], [b, c]]\nrobots: {a: {x0: 20}, b: {z: 0%s}, c: {x0: 20}}"
    assert "x0 is 0 for b" in cli("check", write(tmp_path, text % "")).err
    path = write(tmp_path, text % ", x0: none")
    assert cli("check", path).err == ""
    assert api.simulate(path).x.ravel() == pytest.approx([20] * 3)


def test_check_warns_of_readings_that_do_not_count(tmp_path):
    warnings = cli("check", write(tmp_path, EVERY_KEY)).err
    assert "the heat of b is outside min and max" in warnings
    assert "input wind has no topic, and no robot has a reading" in warnings


def test_with_no_reading_at_all_simulate_ends_and_says_so(tmp_path):
    outcome = cli("simulate", write(tmp_path, "inputs: {heat: }" + PAIR), "--json")
    assert (outcome.status, outcome.json["robots"]["a"]["x"]) == (1, None)
    assert (outcome.json["rounds"] < 500, "has no reading" in outcome.err) == (True, True)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("inputs: [heat]", "inputs must be a map"),
        ("inputs: {my heat: }", ":1: input my heat: its name must be"),
        ("inputs: {heat: {topik: t}}", "did you mean 'topic'"),
        ("inputs: {heat: {topic: my topic}}", "not a valid ROS topic"),
        ("inputs: {heat: {type: Temperature}}", "such as std_msgs/msg/Float64"),
        ("inputs: {heat: {field: [a, a]}}", "none twice"),
        ("inputs: {heat: {field: point/x}}", "like point.x"),
        ("inputs: {heat: {field: [a, b], size: 3}}", "size is 3, but field names 2"),
        ("inputs: {heat: {timeout: never}}", "a number or none"),
        ("inputs: {heat: {min: 5, max: 1}}", "above the max"),
        ("inputs: {heat: {outlier_distance: 0}}", "outlier_distance must be at least"),
        ("inputs: {heat: {size: 9, outlier_distance: 1}}", "at most 8 parts"),
        ("inputs: {p: {size: 600}, q: {size: 600}}", "1000 numbers in all"),
        ("inputs: {p: , q: }\nrobots: {a: {x0: 3}, b: }", ":2: x0 of a must name its inputs"),
        ("inputs: {heat: }\nrobots: {a: {x0: {haet: 3}}, b: }", "did you mean 'heat'"),
        ("inputs: {p: {field: [x, y]}}\nrobots: {a: {x0: 3}, b: }", "but that input has 2"),
        ("inputs: {meeting_point: }\nmotion: {}\nrobots: {a: , b: }", "no input may be called"),
    ],
)
def test_a_bad_input_names_its_cause(tmp_path, text, cause):
    assert cause in refusal("solve", write(tmp_path, text + PAIR))


def test_inputs_from_python():
    graph, inputs = nx.cycle_graph("abc"), {"heat": {"max": 60}, "at": {"timeout": None}}
    x0 = {"a": {"heat": 20, "at": [1, 2]}, "b": {"heat": np.float32(22), "at": None}}
    result = api.solve(api.make_swarm(graph, inputs=inputs, x0=x0))
    assert result.x == pytest.approx(np.array([[21, 1, 2]] * 3))
    assert result.shares == pytest.approx(np.array([[2 / 3, 1 / 3]] * 3))
    assert (result.inputs("b")["heat"].reading, result.inputs("c")["at"].reading) == ([22], None)
    assert api.solve(api.make_swarm(graph, x0=[4, None, 8])).x.ravel() == pytest.approx([6] * 3)
    assert np.isnan(api.solve(api.make_swarm(graph, inputs={"heat": {}})).x).all()


@pytest.mark.parametrize(
    ("keywords", "cause"),
    [
        ({"inputs": ["heat"]}, "must map each name"),
        ({"inputs": {"heat": {"mx": 3}}}, "did you mean 'max'"),
        ({"inputs": {"heat": {"max": "high"}}}, "max cannot be 'high'"),
        ({"inputs": {"heat": {}}, "x0": {"a": {"haet": 3}}}, "did you mean 'heat'"),
        ({"inputs": {"heat": {}}, "x0": {"heat": 3}}, "not among the robots"),
        ({"inputs": {"p": {}, "q": {}}, "x0": [1, 2]}, "must name its inputs"),
        ({"inputs": {"p": {}}, "x0": [1, [2, 3]]}, "p of a has length 1, not 2"),
        ({"x0": [None, "warm"]}, "must be a number"),
    ],
)
def test_bad_inputs_from_python(keywords, cause):
    with pytest.raises(api.InputError, match=cause):
        api.make_swarm(nx.path_graph("ab"), **keywords)


def test_the_policy_lets_robots_read_their_sensors_and_no_other_s(tmp_path):
    enclaves = cli("policy", write(tmp_path, EVERY_KEY)).out.split("<enclave ")
    a, operator = enclaves[1], enclaves[-1]
    assert (a.count("/cameras/a<"), a.count("/cameras/b<"), a.count("/compass<")) == (2, 0, 1)
    assert "/a/temperature" in operator.partition('subscribe="ALLOW"')[0]


def test_the_table_the_csv_and_the_plot_show_the_readings(tmp_path):
    table = cli(
        "simulate", ROOT / "config" / "sensing.yaml", "--record", bag := tmp_path / "bag"
    ).out
    assert "backed by 66% of the influence; no reading: relay1, relay2; far off: r4 at 500" in table
    last = {row["robot"]: row for row in csv.DictReader(io.StringIO(cli("export", bag).out))}
    assert [last[n]["reading_heat"][:3] for n in ("r1", "relay1")] == ["20.", ""]
    assert (last["r4"]["far_heat"], float(last["r4"]["reading_heat"])) == ("1", pytest.approx(500))
    assert float(last["r1"]["share_target"]) == pytest.approx(0.2737, abs=1e-4)
    heat = next(a for a in Sheet(Recording(bag)).figure().axes if a.get_title() == "Agreed heat")
    ends = {round(float(line.get_ydata()[-1]), 2) for line in heat.lines}
    assert {19.6, 20.4, 20.51, 500} <= ends
    assert (heat.get_ylim()[1] < 30, "r4 at 500" in heat.texts[0].get_text()) == (True, True)
    assert cli("plot", bag, "-o", tmp_path / "run.gif").status == 0


def test_a_stream_of_x0_is_drawn_as_lines_and_not_as_marks(tmp_path):
    simulation = Simulation(swarm := line(3), api.Faults())
    with BagWriter(tmp_path / "bag", swarm, 10**18) as bag:
        record, network = SimulationRecorder(bag, simulation, 10**18, 10), simulation.network
        for number in range(60):
            network.reconfigure(replace(network.configs["r1"], x0=(float(number),)))
            record(number, network.step())
    history = Recording(tmp_path / "bag")
    panel = next(a for a in Sheet(history).figure().axes if "Agreed" in a.get_title())
    assert history.events == []
    assert any(list(one.get_ydata()) == list(range(60)) for one in panel.lines)


def test_the_manual_has_every_key():
    manual = (ROOT / "docs" / "sensors.md").read_text()
    assert [key for key in specs_of(Input) if f"`{key}`" not in manual] == []
