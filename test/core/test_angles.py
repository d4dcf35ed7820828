"""The setting `angles`."""

import csv
import math
from dataclasses import replace

import numpy as np
import pytest

from alpha_centrality_ros.api import Faults, InputError, make_swarm, simulate, solve
from alpha_centrality_ros.observation.figure import Sheet
from alpha_centrality_ros.observation.recording import Recording
from alpha_centrality_ros.protocol.settings import MIXINGS
from support.cli import cli, refusal
from support.swarms import change, network_of, settle, steps, tuned, write

PAIR = [[0, 1], [1, 0]]
TEXT = "angles: [2]\nrobots: {a: {x0: [1, %s]}, b: {x0: [5, %s]}}\nlinks: [[a, b]]"


@pytest.mark.parametrize("mixing", MIXINGS)
def test_the_mean_is_the_direction_of_the_weighted_unit_vectors(mixing):
    x0 = np.array([[3.1, 7, 9.0], [-3.1, 8, -0.5], [2.5, 12, 1.0]])
    graph = [[0, 1, 0], [2, 0, 1], [0, 1, 0]]
    swarm = make_swarm(graph, names="abc", x0=x0, z=[1, 2, 5], angles=[3, 1], mixing=mixing)
    c = solve(swarm).c
    wanted = np.angle(c @ np.exp(1j * x0))
    wanted[1] = c @ x0[:, 1] / c.sum()
    assert solve(swarm).x[0] == pytest.approx(wanted)
    assert simulate(swarm, Faults(loss=0.2)).x[2] == pytest.approx(wanted, abs=1e-5)
    network = network_of(swarm)
    settle(network, swarm)
    assert network.robots["a"].estimate.x == pytest.approx(wanted, abs=1e-5)


@pytest.mark.parametrize("mixing", MIXINGS)
@pytest.mark.parametrize("command", ["solve", "simulate"])
def test_headings_across_the_cut_and_headings_that_cancel(tmp_path, command, mixing):
    head = f"mixing: {mixing}\n"
    across = cli(command, write(tmp_path, head + TEXT % (3.1, -3.1)), "--json")
    assert across.status == 0
    assert np.abs(across.json["robots"]["a"]["x"]) == pytest.approx([3, math.pi])
    path = write(tmp_path, head + TEXT % (0, 3.1416))
    opposed = cli(command, path, "--json")
    assert opposed.json["robots"]["b"]["x"] == [pytest.approx(3), None]
    assert opposed.json.get("rounds", 0) < 200
    assert "their angles cancel" in opposed.err
    assert "[3.0000, undefined]" in cli(command, path).out


@pytest.mark.parametrize("mixing", MIXINGS)
def test_undefined_comes_and_goes_with_the_readings(mixing):
    swarm = make_swarm(PAIR, names="ab", x0=[0.5, 0.5 - math.pi], angles=[1], mixing=mixing)
    network = network_of(swarm)
    steps(network, 200)
    estimate = network.robots["a"].estimate
    assert (estimate.status, estimate.settled) == ("undefined", False)
    assert math.isnan(estimate.x[0])
    assert network.robots["a"].notices[-1].text == "x is undefined: the angles cancel"
    change(network, "b", x0=(1.5 + math.tau,))
    assert settle(network, replace(swarm, x0=np.array([[0.5], [1.5]]))).x[0] == pytest.approx(1)


def test_a_neighbour_without_the_angles_is_refused_by_name():
    swarm = make_swarm(PAIR, names="ab", x0=[1, 2], angles=[1])
    network = network_of(swarm)
    network.configs["b"] = tuned(swarm, angles=None).config("b")
    network.start("b")
    steps(network, 3)
    assert "angles=1" in network.robots["b"].notices[0].text


def test_bags_exports_and_plots_show_one_number(tmp_path):
    bag, path = tmp_path / "bag", write(tmp_path, TEXT % (3.0, -3.1))
    assert cli("simulate", path, "--record", bag).status == cli("check", path).status == 0
    cli("export", bag, "-o", tmp_path / "run.csv")
    last = list(csv.DictReader((tmp_path / "run.csv").open(encoding="utf-8-sig")))[-1]
    assert [float(last["x_2"]), float(last["estimate_2"])] == pytest.approx([math.pi - 0.05] * 2)
    assert "x_3" not in last
    (axes,) = (one for one in Sheet(Recording(bag)).figure().axes if "radians" in one.get_title())
    assert all(np.ptp(line.get_ydata()) < 0.2 for line in axes.lines)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("angles: [0]", "counted from 1"),
        ("angles: [1.5]", "counted from 1"),
        ("angles: [1, 1]", "twice"),
        ("angles: [2]", "x0 has length 1"),
        ("angles: yes", "must be a number"),
        ("angles: [1]\nmotion: {}", "has no angles"),
    ],
)
def test_bad_angles_are_refused_with_their_line(tmp_path, text, cause):
    error = refusal("solve", write(tmp_path, text + "\nrobots: {a: {start: [0, 0]}}"))
    assert ":1: " in error
    assert cause in error


def test_make_swarm_refuses_them_too():
    with pytest.raises(InputError, match="x0 has length 1"):
        make_swarm(PAIR, angles=[2])
