"""Diagnostics, watch, markers and recording, on real nodes."""

import cmath
import math
import signal

import pytest
from diagnostic_msgs.msg import DiagnosticArray, DiagnosticStatus
from geometry_msgs.msg import PoseStamped
from visualization_msgs.msg import Marker, MarkerArray

from alpha_centrality_ros.loading.files import load_swarm
from alpha_centrality_ros.observation.recording import Recording
from support.arena import convoy
from support.bags import READERS, last_values
from support.cli import cli
from support.processes import wait_for
from support.swarms import write

TRIO = """
rate: 20
robots: {a: {x0: [0, 3], weights: {b: 2}}, b: {x0: [6, 1], weights: {a: 1}}, tb-3: {x0: [2, 2]}}
links: [[b, tb-3]]
"""


def test_a_killed_robot_shows_in_diagnostics_watch_and_markers(start, probe, tmp_path):
    path = write(tmp_path, TRIO)
    swarm = load_swarm(path)
    agents = {name: start.cli("agent", path, name) for name in swarm.names}
    watch, blind = start.cli("watch", path), start.cli("watch", "--record", tmp_path / "bag")
    start.cli("monitor", path)
    arrays = probe.listen(MarkerArray, "/alpha_centrality/markers")
    reports = probe.listen(DiagnosticArray, "/diagnostics")

    def markers(space):
        return [one for one in arrays[-1].markers if one.ns == space] if arrays else []

    def diagnosis(name):
        found = [one for array in list(reports) for one in array.status if one.name == name]
        return found[-1] if found else DiagnosticStatus(level=DiagnosticStatus.STALE)

    def newest_line(process, robot):
        return ["", *(row for row in process.out.splitlines() if row.startswith(f"  {robot}:"))][-1]

    states, link = probe.wait_until_exact(swarm), "b/alpha_centrality: neighbor tb_3"
    wait_for(lambda: diagnosis(link).level == DiagnosticStatus.OK, "a healthy link")
    wait_for(lambda: newest_line(blind, "tb_3").endswith("heard 1/1  health settled"), "watch")
    wait_for(lambda: newest_line(watch, "tb-3").endswith("health settled"), "watch")
    assert float(newest_line(watch, "tb-3").split()[-3]) < 3e-6
    point = states["a"].x[0]
    wait_for(
        lambda: (
            [m.pose.position.x for m in markers("meeting_point")]
            == pytest.approx([point] * 3, 1e-5)
        ),
        "markers",
    )
    a, b, tb_3 = (one.scale.x for one in markers("robots"))
    assert b > a == pytest.approx(tb_3, 1e-4)  # as their centralities are
    assert markers("links")[0].scale.x > markers("links")[1].scale.x

    agents["tb-3"].kill()
    wait_for(lambda: diagnosis(link).level == DiagnosticStatus.ERROR, "the diagnosis")
    assert diagnosis(link).message == "tb_3 is silent"
    wait_for(lambda: "silent" in newest_line(watch, "tb-3"), "watch to mark the robot")
    wait_for(lambda: "heard 1/2  health settled" in newest_line(blind, "b"), "b to go on")
    wait_for(lambda: len(markers("broken_links")) == 2, "the broken link")
    wait_for(lambda: markers("robots")[2].type == Marker.CUBE, "the silent robot's marker")
    assert markers("labels")[2].text == "tb-3\nsilent"
    assert "\x1b" not in watch.out
    assert watch.interrupt().status == 0

    blind.interrupt(signal.SIGKILL)
    for read in READERS:
        assert "/diagnostics" in dict(read(tmp_path / "bag"))
    assert ("robot stops", "tb_3") in [event[1:] for event in Recording(tmp_path / "bag").events]


@pytest.mark.slow
def test_a_goal_shows_in_watch_the_markers_and_the_bag(start, probe, bench, tmp_path):
    # With an input, x travels as inputs, and the meeting point is not its first part.
    top = {"inputs": {"heat": {"topic": "heat", "type": "std_msgs/msg/Float64"}}}
    bench.build(convoy(2, 0, top, max_speed=0.6))
    bench.start_all()
    blind = start.cli("watch", "--record", tmp_path / "bag")
    start.cli("monitor", bench.path)
    arrays = probe.listen(MarkerArray, "/alpha_centrality/markers")

    def markers(space):
        return [one for one in arrays[-1].markers if one.ns == space] if arrays else []

    def spots(space):
        return [complex(one.pose.position.x, one.pose.position.y) for one in markers(space)]

    wait_for(lambda: spots("meeting_point") == pytest.approx([1, 1], abs=1e-3), "the estimates")
    wait_for(lambda: "order: none yet" in blind.out.partition("r1: round")[2], "watch")
    wait_for(lambda: blind.out.count("order: none yet") > 2, "each robot's orders")
    goal, operator = (
        PoseStamped(),
        probe.node.create_publisher(PoseStamped, "/alpha_centrality/goal", 1),
    )
    goal.pose.position.x = 2.0
    goal.pose.orientation.z, goal.pose.orientation.w = math.sin(0.25), math.cos(0.25)
    wait_for(lambda: operator.get_subscription_count() >= 4, "the robots")
    operator.publish(goal)

    text, side = "order: goal [2.00, 0.00], heading 0.5 rad", 0.5j * cmath.rect(1, 0.5)
    wait_for(lambda: spots("places") == pytest.approx([2 - side, 2 + side]), "the places")
    wait_for(lambda: [one.text for one in markers("order")] == [text], "the order's text")
    assert spots("goal") + spots("meeting_point") == [2, 2, 2]
    assert markers("goal")[0].pose.orientation.z == pytest.approx(math.sin(0.25))
    blind.wait_for_text(text)
    blind.wait_for_text("place [1.76, 0.44]")
    wait_for(lambda: "2 arrived" in blind.out.partition(text)[2], "the arrival")
    assert blind.interrupt().status == 0

    for read in READERS:
        assert dict(read(tmp_path / "bag"))["/r1/alpha_centrality/orders"].order.kind == "goal"
    history = Recording(tmp_path / "bag")
    assert history.motions == {"r0": "arrived", "r1": "arrived"}
    assert [event.kind for event in history.events].count("an order comes") == 1


def test_a_recorded_run_ends_on_its_result(start, tmp_path):
    bag = tmp_path / "bag"
    result = start.cli("run", write(tmp_path, TRIO), "--record", bag, "--json").finish().json
    for read in READERS:
        last = last_values(read(bag))
        assert [last[name] for name in ("a", "b", "tb_3")] == list(result["robots"].values())
    assert Recording(bag).end == pytest.approx(result["rounds"], abs=20)
    assert cli("plot", bag, "-o", tmp_path / "run.png").status == 0


def test_the_fallback_to_callbacks_gives_the_same(start, tmp_path):
    path, slow = write(tmp_path, TRIO), {"ALPHA_CENTRALITY_CALLBACKS": "1"}
    outcome = start.cli(
        "run", path, "--record", tmp_path / "bag", "--json", environment=slow
    ).finish()
    wanted = cli("solve", path, "--json").json["robots"]
    assert outcome.json["robots"]["a"]["x"] == pytest.approx(wanted["a"]["x"], rel=2e-6)
    assert last_values(READERS[0](tmp_path / "bag"))["a"] == outcome.json["robots"]["a"]
