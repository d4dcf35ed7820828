"""The package under the real ros2 launch, topic, param and run."""

import os
import signal

import pytest
import yaml
from visualization_msgs.msg import MarkerArray

from alpha_centrality_ros.loading.files import load_swarm
from alpha_centrality_ros.observation.bags.reader import read_messages
from alpha_centrality_ros.observation.bags.types import STATE
from alpha_centrality_ros.observation.recording import Recording
from support.cli import cli
from support.probe import needs_ros2
from support.processes import alive, descendants, wait_for
from support.released import SURFACES
from support.swarms import CASES, write

pytestmark = needs_ros2
PACKAGE = "alpha_centrality_ros"
TRIO = "rate: 20\nrobots: {a: {x0: 3}, tb-2: {x0: 6}, 7: {z: 2}}\nlinks: [[a, tb-2], [tb-2, 7]]"


def test_launch_echo_and_param(start, probe, tmp_path):
    path = write(tmp_path, TRIO)
    launch = start("ros2", "launch", PACKAGE, "swarm.launch.py", f"swarm:={path}", "alpha:=3e-1")
    states = probe.wait_until_exact(load_swarm(path, alpha=0.3))

    # --no-daemon only keeps the test from leaving a daemon behind.
    lookup = ["--no-daemon", "--spin-time", "5"]
    echo = start("ros2", "topic", "echo", *lookup, "--once", "/tb_2/alpha_centrality/state")
    param = start("ros2", "param", "get", *lookup, "/robot_7/alpha_centrality", "z")
    shown = next(yaml.safe_load_all(echo.finish().out))
    assert list(shown)[:5] == ["robot", "round", "c", "c_bar", "x"]
    assert shown["x"] == pytest.approx(list(states["tb-2"].x), rel=1e-5)
    assert "2.0" in param.finish().out

    pids = descendants(launch.pid)
    outcome = launch.interrupt()
    assert len(pids) == outcome.out.count("finished cleanly") == 3
    assert "Traceback" not in outcome.out + outcome.err
    assert not any(map(alive, pids))


def test_launch_refuses_a_bad_swarm(start):
    swarm = f"swarm:={CASES / 'paper15.yaml'}"
    outcome = start("ros2", "launch", PACKAGE, "swarm.launch.py", swarm, "alpha:=1").finish()
    assert outcome.status != 0
    assert "largest usable alpha" in outcome.out + outcome.err
    assert "process started" not in outcome.out
    assert "Traceback" not in outcome.out + outcome.err


def test_run_reaches_both_executables(start, probe, tmp_path):
    path = write(tmp_path, "robots: {a: {x0: 3}}")
    solved = start("ros2", "run", PACKAGE, "alpha-centrality", "solve", path, "--json").finish()
    assert solved.json["robots"]["a"]["x"] == [3]
    arguments = ["--ros-args", "-r", "__ns:=/a", "-p", "x0:=3"]
    start("ros2", "run", PACKAGE, "alpha_centrality_node", *arguments)
    probe.wait_until_exact(load_swarm(path))


def test_robot_launch_takes_either_file_and_restarts_a_dead_node(start, probe, tmp_path):
    path = write(tmp_path, "rate: 20\nrobots: {a: {x0: 3}, tb-2: {x0: 6}}\nlinks: [[a, tb-2]]")
    assert cli("split", path, "-o", tmp_path).status == 0
    command = ("ros2", "launch", PACKAGE, "robot.launch.py")
    start(*command, f"swarm:={path}", "robot:=tb-2")
    launch = start(*command, f"params_file:={tmp_path / 'a.yaml'}")
    boot = probe.wait_until_exact(load_swarm(path))["a"].boot
    (node,) = descendants(launch.pid)
    os.kill(node, signal.SIGKILL)
    wait_for(lambda: probe.states("a")[-1].boot != boot, "the restart")
    probe.wait_until_exact(load_swarm(path))


def test_launch_records_and_publishes_markers(start, probe, tmp_path):
    path, bag = write(tmp_path, TRIO), tmp_path / "bag"
    command = ("ros2", "launch", PACKAGE, "swarm.launch.py", f"swarm:={path}", f"record:={bag}")
    launch = start(*command, "monitor:=true")
    wait_for(lambda: probe.listen(MarkerArray, "/alpha_centrality/markers"), "markers")
    metadata = bag / "metadata.yaml"
    wait_for(lambda: metadata.exists() and metadata.read_text().count("/state") == 3, "the bag")
    assert launch.interrupt().out.count("finished cleanly") == 5
    assert set(Recording(bag).labels.values()) == {"a", "tb-2", "7"}
    states = [one.message for one in read_messages(bag, [STATE]) if one.kind == STATE]
    assert {state.robot for state in states if state.round == 0} == {"a", "tb_2", "robot_7"}
    again = start(*command).finish()
    assert "never overwritten" in again.out + again.err


@pytest.mark.parametrize("name", SURFACES["v2"]["launch"])
def test_a_launch_file_keeps_its_released_arguments(start, name):
    shown = start("ros2", "launch", "--show-args", PACKAGE, f"{name}.launch.py").finish().out
    assert [key for key in SURFACES["v2"]["launch"][name] if f"'{key}':" not in shown] == []
