"""Our launch files inside a user's own, under the real ros2 launch."""

import pytest
from alpha_centrality_ros.msg import Estimate

from support import lan
from support.probe import needs_ros2
from support.processes import OUTSIDER, wait_for
from support.swarms import write

pytestmark = needs_ros2
LAUNCH = ("ros2", "launch", "alpha_centrality_ros", "swarm.launch.py")


def trio(folder, last):
    links = "links: [[a, b], [b, c], [a, c]]"
    text = f"rate: 20\nrobots: {{a: {{}}, b: {{}}, c: {{x0: {last}}}}}\n{links}"
    return write(folder, text, f"trio{last}.yaml")


def include(name, **arguments):
    inner = "".join(f'<arg name="{key}" value="{value}"/>' for key, value in arguments.items())
    path = f"$(find-pkg-share alpha_centrality_ros)/launch/{name}.launch.py"
    return f'<include file="{path}">{inner}</include>'


def parent(start, folder, *parts):
    return start(
        "ros2", "launch", write(folder, f"<launch>{''.join(parts)}</launch>", "own.launch.xml")
    )


def test_fleets_under_pushed_and_given_namespaces(start, probe, tmp_path):
    push = '<group><push_ros_namespace namespace="{}"/>{}</group>'.format
    launch = parent(
        start,
        tmp_path,
        push("red", include("swarm", swarm=trio(tmp_path, 3))),
        push("blue", include("swarm", swarm=trio(tmp_path, 6), processes=1)),
        push("site", include("swarm", swarm=trio(tmp_path, 9), processes=1, namespace="green")),
    )
    for fleet, x in (("/red", 1), ("/blue", 2), ("/site/green", 3)):
        for robot in "abc":
            probe.wait_for_estimate(f"{fleet}/{robot}", x)
    print(sorted(f"{space}/{name}" for name, space in probe.node.get_node_names_and_namespaces()))
    assert launch.interrupt().out.count("finished cleanly") == 5


def test_a_parents_parameter_and_remap_reach_every_node_of_a_process(start, probe, tmp_path):
    parent(
        start,
        tmp_path,
        '<set_parameter name="z" value="4.0"/>',
        '<set_remap from="alpha_centrality/estimate" to="answer"/>',
        include("swarm", swarm=trio(tmp_path, 3), processes=1),
    )
    for robot in "abc":
        assert wait_for(lambda r=robot: probe.listen(Estimate, f"/{r}/answer"), robot)
        assert probe.get_parameters(robot, "z") == [4]


def test_a_parents_params_file_and_a_forking_prefix(start, probe, tmp_path):
    path = trio(tmp_path, 3)
    parent(
        start,
        tmp_path,
        '<arg name="params_file" default="nav2.yaml"/>',
        '<let name="launch-prefix" value="timeout 170"/>',
        *(include("robot", swarm=path, robot=name) for name in "abc"),
    )
    probe.wait_for_estimate("/a", 1)


def test_the_note_on_a_graph_file_is_shown(start, tmp_path):
    start(*LAUNCH, f"swarm:={write(tmp_path, 'a b 2', 'links.txt')}").wait_for_text("edge list")


def test_a_recorder_that_cannot_write_ends_the_launch(start, tmp_path):
    outcome = start(*LAUNCH, f"swarm:={trio(tmp_path, 3)}", "record:=/proc/none/bag").finish()
    assert outcome.status == 1
    assert "/proc/none" in outcome.out + outcome.err
    assert "Traceback" not in outcome.out + outcome.err


@lan.needed
def test_a_swarm_over_two_machines(start, tmp_path):
    network, path = lan.Lan(start, ["one", "two"]), trio(tmp_path, 3)
    parts = [
        network.start(host, *LAUNCH, f"swarm:={path}", f"robots:={robots}")
        for host, robots in (("one", "a,b"), ("two", "c"))
    ]
    echo = network.start("hub", *OUTSIDER, "echo", "/a/alpha_centrality/estimate")
    wait_for(lambda: "settled" in echo.out, lambda: echo.out)
    assert float(echo.out.partition("settled ")[2].split()[0]) == pytest.approx(1, 1e-5)
    assert [part.interrupt().out.count("finished cleanly") for part in parts] == [2, 1]
