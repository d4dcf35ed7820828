"""The TurtleBots' swarm files, against their makers' figures."""

import math
import re

import pytest

from alpha_centrality_ros.loading.files import load_swarm
from support.cli import cli
from support.swarms import ROOT, write

pytestmark = pytest.mark.slow

# The lidar's joint in the URDF, the speed limits, Nav2's robot_radius, and the body's far corner.
MAKERS = {
    "turtlebot3": ((-0.032, 0, 0), 0.22, 2.84, 0.1, math.hypot(0.102, 0.07)),
    "turtlebot4": ((-0.04, 0, math.pi / 2), 0.306, 1.9, 0.175, 0.171),
}


@pytest.mark.parametrize("model", MAKERS)
def test_a_file_has_its_makers_figures(model):
    lidar, speed, turn_rate, radius, reach = MAKERS[model]
    outcome = cli("check", path := ROOT / "config" / f"{model}.yaml")
    assert (outcome.status, outcome.err) == (0, "")
    settings = load_swarm(path).motion.settings
    assert (settings.scan_topic, settings.scan_pose) == ("scan", pytest.approx(lidar, abs=1e-4))
    assert 0.9 * speed <= settings.max_speed <= speed
    assert 0.7 * turn_rate <= settings.max_turn_rate <= turn_rate
    assert settings.radius == radius
    assert settings.clearance >= 2 * reach + 0.05
    assert (settings.cmd_vel_topic, settings.cmd_vel_type) == ("cmd_vel", "twist_stamped")
    assert (settings.pose_topic, settings.pose_frame) == ("odom", "start")
    assert settings.relayed_stamps == (model == "turtlebot4")
    # Each of these gives up a check, which only some robots need to.
    assert (settings.zero_odometry, settings.scan_zero_is_clear) == (False, False)


def test_the_keys_for_older_burgers_can_be_uncommented(tmp_path):
    text = re.sub(r"(?m)^  # ", "  ", (ROOT / "config" / "turtlebot3.yaml").read_text())
    settings = load_swarm(write(tmp_path, text)).motion.settings
    assert (settings.zero_odometry, settings.scan_zero_is_clear) == (True, True)
