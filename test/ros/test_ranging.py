"""range, open swarms and angles on real nodes."""

import json
import math

import pytest
from alpha_centrality_ros.msg import Estimate
from geometry_msgs.msg import PoseStamped
from rclpy.serialization import serialize_message

from alpha_centrality_ros.bringup.plan import swarm_processes
from alpha_centrality_ros.exact.answer import solve
from alpha_centrality_ros.loading.files import load_swarm
from support.processes import wait_for
from support.speed import UDP_PAYLOAD
from support.swarms import ROOT, write


@pytest.mark.timeout(400)
@pytest.mark.slow
def test_fifteen_robots_gather_as_their_links_form(start):
    path = ROOT / "config" / "scatter15.yaml"
    outcome = start.cli("run", path, "--json", "--processes", 4, limit=380).finish()
    assert outcome.status == 0, outcome.err
    offsets = load_swarm(path).motion.offsets
    for name, one in outcome.json["robots"].items():
        assert abs(complex(*one["position"]) - complex(*one["x"]) - offsets[name]) <= 0.03
    assert outcome.json["alpha"] == pytest.approx(0.8 / 8)  # at the start it is 0.8 / 3


def test_a_robot_joins_an_open_swarm_of_headings(start, probe, tmp_path):
    def join(name, heading):
        text = f"range: any\nangles: [1]\nrate: 20\nrobots: {{{name}: {{x0: {heading}}}}}"
        return start.cli("agent", write(tmp_path, text, f"{name}.yaml"), name)

    first, _ = join("a", 2.9), join("b", -3.1)
    probe.wait_for_estimate("/a", math.pi - 0.1)
    late, watch = join("c", math.pi - 0.1), start.cli("watch")
    heard = probe.listen(Estimate, "/a/alpha_centrality/estimate")
    wait_for(lambda: heard[-1].robots == 3 and heard[-1].settled, "the newcomer")
    probe.wait_for_estimate("/c", math.pi - 0.1)
    watch.wait_for_text("x 3.0416  heard 2/2")
    late.interrupt()
    wait_for(
        lambda: list(probe.states("a") and probe.states("a")[-1].links.neighbors) == ["b"], "c"
    )
    assert first.interrupt().status == 0


def test_links_follow_a_pose_that_another_node_publishes(start, probe, tmp_path):
    robots = "robots: {a: {start: [0, 0], x0: 2}, b: {start: [9, 0, 3.14159], x0: 6}}"
    keys = "pose_topic: /mocap/{robot}\npose_type: pose_stamped\npose_frame: start"
    path = write(tmp_path, f"range: 3\n{keys}\n{robots}")
    for name in "ab":
        start.cli("agent", path, name)
    publisher, pose = probe.node.create_publisher(PoseStamped, "/mocap/b", 1), PoseStamped()
    heard = probe.listen(Estimate, "/a/alpha_centrality/estimate")
    for ahead, x in ((0.0, 2), (7.0, 4), (math.nan, 4), (5.0, 2)):
        pose.pose.position.x, since = ahead, len(heard)

        def follows(x=x, since=since):
            publisher.publish(pose)
            return heard[since + 20 :] and heard[-1].settled and abs(heard[-1].x[0] - x) < 1e-4

        wait_for(follows, lambda: str(heard[-1:]))
    topic = "/b/alpha_centrality/state"
    wait_for(lambda: not probe.node.count_subscribers(topic), "a to unsubscribe")


@pytest.mark.timeout(400)
@pytest.mark.slow
def test_sixty_robots_in_one_spot_settle_with_messages_of_one_frame(start, probe, tmp_path):
    robots = {f"r{n}": {"start": [0, 0], "x0": [n, -n]} for n in range(60)}
    top = {"range": 3, "mixing": "accelerated", "robots": robots}
    swarm = load_swarm(write(tmp_path, json.dumps(top)))
    for process in swarm_processes(swarm, processes=2):
        start(*process.command, limit=380)
    watched = [f"r{n}" for n in (0, 29, 59)]
    for name in watched:
        probe.states(name)
    exact = solve(swarm).x[0]
    for name in watched:
        probe.wait_for_estimate(f"/{name}", *exact)
    states = [state for name in watched for state in probe.states(name)]
    assert max(len(state.links.neighbors) for state in states) <= 12
    assert max(len(serialize_message(state)) for state in states) <= UDP_PAYLOAD
