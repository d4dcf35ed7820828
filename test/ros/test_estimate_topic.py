"""The estimate topic, in a swarm without inputs."""

import pytest
from alpha_centrality_ros.msg import Estimate
from std_msgs.msg import Float64MultiArray

from support.processes import wait_for
from support.swarms import write

PAIR = "rate: 20\nmin_robots: 2\nrobots: {a: {x0: 20}, b: {x0: 22}}\nlinks: [[a, b]]"


def test_a_node_of_the_users_own_feeds_x0_and_reads_the_answer(start, probe, tmp_path):
    path = write(tmp_path, PAIR)
    agents = {name: start.cli("agent", path, name) for name in "ab"}
    sensor = probe.node.create_publisher(Float64MultiArray, "/a/alpha_centrality/x0", 1)
    estimates = probe.listen(Estimate, "/b/alpha_centrality/estimate")

    def sense(temperature, x):
        def agreed():
            sensor.publish(Float64MultiArray(data=[temperature]))
            held = estimates and estimates[-1].settled and list(estimates[-1].x)
            return held == pytest.approx([x])

        wait_for(agreed, lambda: f"{x}, with {estimates[-1:]}")

    sense(16.0, 19)
    sense(10.0, 16)
    assert (estimates[-1].robots, estimates[-1].header.stamp.sec > 0) == (2, True)
    agents["a"].kill()
    wait_for(lambda: (estimates[-1].status, estimates[-1].robots) == ("too_few", 1), "too_few")


def test_run_ends_when_too_few_robots_are_left(start, tmp_path):
    path = write(tmp_path, "min_robots: 2\nrobots: {a: , b: , c: }\nlinks: [[a, b]]")
    outcome = start.cli("run", path).finish()
    assert outcome.status == 1
    assert "the group of c is smaller than min_robots" in outcome.err
