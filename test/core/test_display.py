"""The live table, and a robot's health."""

import io
from dataclasses import replace
from unicodedata import east_asian_width

import numpy as np
import pytest
from rich.console import Console

from alpha_centrality_ros.loading.files import load_swarm
from alpha_centrality_ros.observation.live_table import screen
from alpha_centrality_ros.observation.view import SwarmView
from alpha_centrality_ros.protocol.health import ERROR, OK, WARN, Health
from alpha_centrality_ros.swarm.names import namespace
from support.cli import cli
from support.swarms import ROOT, case, line, network_of, steps, with_target, write


def shown(swarm, silent=None):
    """The lines of an 80 by 24 terminal."""
    network, seen = network_of(swarm), SwarmView(swarm)
    steps(network, 12)
    for state in network.step():
        seen.hear(state.robot, state, 0 if state.robot == silent else 100)
    console = Console(file=io.StringIO(), width=80, height=24)
    console.print(screen(seen.robots(100), 100, console))
    lines = console.file.getvalue().splitlines()
    assert len(lines) < 24
    assert max(map(len, lines)) <= 80
    assert "\N{HORIZONTAL ELLIPSIS}" not in "".join(lines)
    return lines


def test_fifteen_robots_fit_with_a_line_each():
    lines = shown(case("paper15"), silent="r5")
    assert lines[0].split() == ["robot", "round", "c", "c_bar", "x", "heard", "error", "health"]
    assert len(lines) == 17
    assert lines[5].split()[-4:] == ["7/7", "-", "silent", "100s"]


def test_of_a_hundred_robots_those_in_trouble_come_first():
    lines = shown(case("field100"), silent="r77")
    assert lines[1].startswith("r77")
    assert lines[-2].strip() == f"... and {100 - (len(lines) - 3)} more"


def test_long_names_and_wide_values_wrap_without_loss():
    names = ("[bold]the robot with a very long name[/bold]", "b")
    swarm = replace(line(2), names=names, x0=np.array([[512345.678, 5412345.678, 10.5]] * 2))
    text = "".join(shown(swarm, silent=namespace(names[0])))
    assert all(word in text for word in ("[bold]", "name", "512345.6780", "5412345.6780", "silent"))


def test_health_levels():
    swarm = with_target(line(4, alpha=0.1), 9.0, 0, 2)
    network, health = network_of(swarm, absent=["r3"]), Health()

    def findings(seconds, speed=1.0):
        for _ in range(seconds):
            steps(network, 10)
            robot, ticks = network.robots["r2"], network.round
            found = list(health.check(robot, robot.control_status, ticks / 10 / speed, ticks, 0))
        return {one.name: one for one in found}

    def levels(found):
        return [one.level for one in found.values()]

    assert list(found := findings(2)) == [
        "rounds",
        "consensus",
        "control",
        "neighbor r1",
        "neighbor r3",
    ]
    assert levels(found) == [OK, WARN, OK, OK, WARN]
    network.start("r3")
    network.loss = 0.45
    found = findings(15)
    assert levels(found) == [OK, OK, WARN, WARN, WARN]
    assert float(found["neighbor r1"].values["loss"]) == pytest.approx(0.45, abs=0.12)
    network.loss = 0
    network.stop("r3")
    network.robots["r2"].receive("r1", replace(network.robots["r1"].state, c=-1.0))
    found = findings(6)
    assert [found[f"neighbor {name}"].message for name in ("r1", "r3")] == [
        "its messages are dropped: its c is -1.0",
        "r3 is silent",
    ]
    assert float(found["neighbor r3"].values["age"]) > 5
    assert [findings(11, speed)["rounds"].level for speed in (0.7, 0.3)] == [WARN, ERROR]


def test_a_robot_that_stands_shows_its_status_and_the_reason():
    swarm = load_swarm(ROOT / "config" / "gather15.yaml")
    network, seen = network_of(swarm), SwarmView(swarm)
    steps(network, 200)
    for state in network.step():
        seen.hear(state.robot, state, 100)
        seen.hear_motion(state.robot, "driving", "", 0 if state.robot == "r3" else 100)
    seen.hear_motion("r9", "emergency_stop", "somebody pressed \x1b[2J", 100)
    console = Console(file=io.StringIO(), width=80, height=24)
    console.print(screen(seen.robots(100), 100, console))
    text = console.file.getvalue()
    assert "r9 emergency_stop: 'somebody pressed" in text
    assert "r3 silent: its motion node is not heard" in text
    assert not {"\x1b", "\N{HORIZONTAL ELLIPSIS}"} & set(text)


def test_chinese_names_line_up(tmp_path):
    rows = cli("solve", write(tmp_path, "侦察机 relay\nrelay 甲", "g.txt")).out.splitlines()[:4]
    widths = {sum(1 + (east_asian_width(char) == "W") for char in row) for row in rows}
    assert len(widths) == 1
