"""The estimate topic, and the example node that acts on it."""

import sys

import pytest
from alpha_centrality_ros.msg import Estimate
from sensor_msgs.msg import Temperature
from std_msgs.msg import Bool

from support.processes import wait_for
from support.swarms import ROOT, write

PAIR = "rate: 20\nmin_robots: 2\nrobots: {a: {x0: 20}, b: {x0: 22}}\nlinks: [[a, b]]"


def test_the_example_feeds_in_a_sensor_and_acts_on_the_answer(start, probe, tmp_path):
    path = write(tmp_path, PAIR)
    agents = {name: start.cli("agent", path, name) for name in "ab"}
    script = ROOT / "examples" / "thermostat.py"
    nodes = [start(sys.executable, script, "--ros-args", "-r", f"__ns:=/{name}") for name in "ab"]
    sensor = probe.node.create_publisher(Temperature, "/a/temperature", 1)
    heater = probe.listen(Bool, "/b/heater")
    estimates = probe.listen(Estimate, "/b/alpha_centrality/estimate")

    def sense(temperature, x, heating):
        def agreed():
            sensor.publish(Temperature(temperature=temperature))
            held = estimates and estimates[-1].settled and list(estimates[-1].x)
            return held == pytest.approx([x]) and heater and heater[-1].data == heating

        wait_for(agreed, lambda: f"{x}, with {estimates[-1:]}")

    sense(16.0, 19, heating=False)
    sense(10.0, 16, heating=True)
    assert (estimates[-1].robots, estimates[-1].header.stamp.sec > 0) == (2, True)
    agents["a"].kill()
    wait_for(lambda: (estimates[-1].status, estimates[-1].robots) == ("too_few", 1), "too_few")
    wait_for(lambda: not heater[-1].data, "the heater to go off")
    assert [(one.interrupt().status, "Traceback" in one.err) for one in nodes] == [(0, False)] * 2


def test_run_ends_when_too_few_robots_are_left(start, tmp_path):
    path = write(tmp_path, "min_robots: 2\nrobots: {a: , b: , c: }\nlinks: [[a, b]]")
    outcome = start.cli("run", path).finish()
    assert outcome.status == 1
    assert "the group of c is smaller than min_robots" in outcome.err
