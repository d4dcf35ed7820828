"""Swarm files without starts, with hardware keys for each robot, and with `follow`."""

import numpy as np
import pytest

from alpha_centrality_ros.bringup.plan import swarm_processes
from alpha_centrality_ros.interface.motion_parameters import from_motion_parameters
from alpha_centrality_ros.interface.parameter_file import read_plan
from alpha_centrality_ros.interface.parameters import from_parameters
from alpha_centrality_ros.loading.files import load_swarm
from alpha_centrality_ros.swarm.file.reading import parse_swarm
from alpha_centrality_ros.swarm.file.writing import swarm_text
from support.cli import cli, refusal
from support.swarms import ROOT, write

PAIR = "\nlinks: [[a, b]]"
MIXED = """
inputs: {heat: {topic: temperature}}
motion: {pose_type: tf, scan_topic: scan, radius: 0.12, follow: lead car}
robots:
  lead car: {motion: {driver: none, scan_topic: , radius: auto}, x0: 20}
  b: {start: [1, 2, 3], motion: {driver: nav2, cmd_vel_in: nav, base_frame: b/base_footprint}}
  c: {motion: {pose_type: pose_stamped, pose_topic: /mocap/third}}
links: [[lead car, b], [b, c]]
"""
FILES = [
    MIXED,
    (ROOT / "config" / "nav2.yaml").read_text(),
    "range: 2\nmotion: {}\nrobots: {a: , b: }",
    "inputs: {t: {size: 2}}\nmotion: {follow: t}\nrobots: {a: {x0: [1, 2]}, b: }" + PAIR,
]


@pytest.mark.parametrize("text", FILES)
def test_a_swarm_survives_its_bag_and_its_parameter_files(tmp_path, text):
    swarm = load_swarm(path := write(tmp_path, text))
    again = parse_swarm(swarm_text(swarm), "bag")
    assert (again.motion, again.settings) == (swarm.motion, swarm.settings)
    np.testing.assert_array_equal(again.x0, swarm.x0)
    assert cli("split", path, "-o", tmp_path / "split").status == 0
    for name in swarm.names:
        config = swarm.config(name)
        nodes = read_plan(tmp_path / "split" / f"{config.name}.yaml").nodes
        assert from_motion_parameters(nodes["motion"]) == swarm.motion_config(name)
        assert from_parameters(config.name, nodes["alpha_centrality"]) == config
    for command in ("check", "solve"):
        assert cli(command, path).status == 0


@pytest.mark.parametrize("text", FILES)
def test_simulate_needs_no_starts(tmp_path, text):
    outcome = cli("simulate", write(tmp_path, text))
    assert (outcome.status, "known only as it runs" in outcome.err) == (0, True)


def test_each_robot_has_its_own_hardware_and_a_drone_gets_no_zeros(tmp_path):
    swarm = load_swarm(write(tmp_path, MIXED))
    lead, b, c = (swarm.motion_config(name) for name in swarm.names)
    assert (lead.settings.scan_topic, b.settings.scan_topic) == (None, "scan")
    assert (b.settings.base_frame, c.settings.base_frame) == ("b/base_footprint", "base_link")
    assert (lead.offset, c.settings.follow, c.meeting_part) == (0, "lead_car", 2)
    commands = {one.label: one.command for one in swarm_processes(swarm, simulator=False)}
    assert 'cmd_vel_topic:=""' in commands["lead car"]
    assert ('driver:="nav2"' in commands["b motion"], "simulator" in commands) == (True, False)
    commands = {one.label: one.command for one in swarm_processes(swarm)}
    assert {'driver:="direct"', 'pose_type:="odometry"'} <= set(commands["b motion"])


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("motion: {pose_type: amcl_pose}", "use pose_type: tf"),
        ("range: 3\npose_type: PoseWithCovarianceStamped", "use pose_type: tf"),
        ("motion: {pose_type: tf, pose_frame: start}", "pose_frame must be world"),
        ("motion: {pose_type: tf, tf_topic: /tf}", "put {robot} in base_frame"),
        ("motion: {base_frame: /base_link}", "with no / first"),
        ("motion: {cmd_vel_in: cmd_vel}", "cmd_vel_in must differ"),
        ("motion: {cmd_vel_in: /nav}", "would share the cmd_vel_in"),
        ("motion: {driver: nav}", "direct or nav2 or none"),
        ("motion: {follow: taget}\ninputs: {target: {size: 2}}", "did you mean 'target'"),
        ("motion: {follow: t}\ninputs: {t: }", "follow needs a point"),
        ("motion: {follow: a}\ninputs: {a: {size: 2}}", "both an input and a robot"),
        ("motion: {follow: a}\nrobots: {a: {offset: [1, 0]}, b: }", "can have no offset"),
        ("motion: {}\nrobots: {a: {motion: {clearance: 1}}, b: }", "must share clearance"),
        ("motion: {}\nrobots: {a: {motion: {radius: 1}}, b: }", "a: radius must be at most"),
        ("robots: {a: {motion: {driver: none}}, b: }", "needs 'motion: {}'"),
    ],
)
def test_a_contradiction_is_named(tmp_path, text, cause):
    assert cause in refusal("check", write(tmp_path, text + PAIR))


def test_amcl_pose_gets_advice_and_the_file_still_opens(tmp_path):
    outcome = cli("check", write(tmp_path, "motion: {pose_topic: amcl_pose}" + PAIR))
    assert (outcome.status, "use pose_type: tf" in outcome.err) == (0, True)


def test_run_refuses_robots_that_nothing_would_locate(tmp_path):
    assert "no poses to give" in refusal("run", write(tmp_path, "range: 3\nrobots: {a: , b: }"))
