"""The generated Gazebo world and bridge."""

import shutil
import subprocess
from xml.etree import ElementTree

import pytest

from alpha_centrality_ros.bringup import gazebo, gazebo_install
from alpha_centrality_ros.loading.files import load_swarm
from alpha_centrality_ros.protocol.errors import InputError
from alpha_centrality_ros.swarm.layout import close_pairs, positions
from support.arena import moving
from support.swarms import ROOT, case, from_links, line, write

ODD = """links: [['<a> & "b"', Süd], [Süd, world], [world, 'x::y'], [world, '{robot}7']]"""
OWN = """<?xml version="1.0"?><sdf version="1.9"><world name="lab"><!-- </world> é -->
<model name="desk"><static>true</static><link name="top" gz:odd="1"/></model></world></sdf>"""
# Debian's SDFormat has the older name for the same command.
SDF = shutil.which("ign") or shutil.which("gz")


def models(text):
    return {one.get("name"): one for one in ElementTree.fromstring(text).iter("model")}


def sdformat_accepts(tmp_path, text):
    command = [SDF, "sdf", "--check", write(tmp_path, text, "world.sdf")]
    done = subprocess.run(command, capture_output=True, timeout=60, check=False)
    return done.returncode == 0 and b"Valid" in done.stdout


@pytest.mark.skipif(not SDF, reason="SDFormat's command (ign or gz) is not installed")
def test_sdformat_accepts_the_worlds(tmp_path):
    for path in (
        ROOT / "config" / "gather15.yaml",
        write(tmp_path, ODD),
        write(tmp_path, moving([(0, 0)], walls=[[1, -1, 1, 3]]), "walls.yaml"),
    ):
        text = gazebo.world_text(load_swarm(path))
        assert sdformat_accepts(tmp_path, text)
    assert not sdformat_accepts(tmp_path, text.replace("<child>left_wheel", "<child>none"))


def test_each_robot_is_a_model_at_its_start():
    found = models(gazebo.world_text(load_swarm(ROOT / "config" / "leader5.yaml")))
    assert list(found)[1:] == ["scout", "r1", "r2", "r3", "r4"]
    assert list(map(float, found["scout"].findtext("pose").split())) == [4, 0, 0, 0, 0, 3.1]
    assert "/model/scout/cmd_vel" in found["scout"].itertext()


def test_names_stay_text(tmp_path):
    found = models(gazebo.world_text(load_swarm(write(tmp_path, ODD))))
    assert list(found)[1:] == ['<a> & "b"', "Süd", "robot world", "robot x_y", "{robot}7"]


def test_the_users_own_world_is_kept_as_it_is(tmp_path):
    base = write(tmp_path, OWN, "lab.sdf")
    text = gazebo.world_text(line(2), base)
    assert text.startswith(OWN.removesuffix("</world></sdf>"))
    assert list(models(text.replace("gz:", ""))) == ["desk", "r1", "r2"]
    for bad, cause in ((OWN.replace("desk", "r2"), "named 'r2'"), ("<sdf/>", "one <world>")):
        with pytest.raises(InputError, match=cause):
            gazebo.world_text(line(2), write(tmp_path, bad, "bad.sdf"))


@pytest.mark.parametrize(
    "swarm",
    [line(1), line(2), case("field100"), from_links([(0, n) for n in range(1, 30)], size=33)],
)
def test_robots_without_a_start_stand_apart(swarm):
    found = positions(swarm)
    assert list(found) == list(swarm.names)
    assert not close_pairs(found, 0.55)


def test_the_bridge_follows_the_motion_settings(tmp_path):
    text = moving([(0, 0), (1, 0)], cmd_vel_type="twist_stamped", pose_topic="/mocap/{robot}")
    entries = gazebo.bridge_entries(load_swarm(write(tmp_path, text)))
    by_topic = {entry["ros_topic_name"]: entry for entry in entries}
    assert len(entries) == len(by_topic) == 5
    assert by_topic["/clock"]["direction"] == by_topic["/mocap/r1"]["direction"] == "GZ_TO_ROS"
    assert by_topic["/r0/cmd_vel"]["ros_type_name"] == "geometry_msgs/msg/TwistStamped"


def test_walls_become_static_boxes(tmp_path):
    swarm = load_swarm(write(tmp_path, moving([(0, 0)], walls=[[1, -1, 1, 3], [2, 2, 2, 2]])))
    walls = models(gazebo.world_text(swarm))["swarm walls"]
    first, _ = walls.iter("collision")
    assert walls.findtext("static") == "true"
    pose = list(map(float, first.findtext("pose").split()))
    assert pose == pytest.approx([1, 1, 0.15, 0, 0, 1.5708], abs=1e-4)
    assert first.findtext(".//size") == "4.0 0.02 0.3"


def test_a_users_world_keeps_its_relative_meshes(tmp_path):
    mesh = write(tmp_path, "", "desk & chair.stl")
    uris = "<uri> desk &amp; chair.stl </uri><uri>model://lamp</uri><uri>absent.stl</uri></model>"
    base = write(tmp_path, OWN.replace("</model>", uris).replace("gz:", ""), "lab.sdf")
    desk = models(gazebo.world_text(line(2), base))["desk"]
    assert [uri.text.strip() for uri in desk.iter("uri")] == [
        str(mesh),
        "model://lamp",
        "absent.stl",
    ]


@pytest.mark.parametrize(
    ("distro", "package"), [("humble", "ros-humble-ros-gzharmonic"), ("jazzy", "ros-jazzy-ros-gz'")]
)
def test_a_gz_command_without_a_simulator_is_named(tmp_path, monkeypatch, distro, package):
    (tmp_path / "gz").symlink_to(shutil.which("false"))
    monkeypatch.setenv("PATH", str(tmp_path))
    monkeypatch.setenv("ROS_DISTRO", distro)
    with pytest.raises(InputError, match=f"'gz sim' of Gazebo Harmonic.*{package}"):
        gazebo_install.require(has_bridge=True)


def test_the_bridge_follows_the_prefix():
    names = [entry["ros_topic_name"] for entry in gazebo.bridge_entries(line(2), "/fleet")]
    assert names[0] == "/clock"
    assert all(name.startswith("/fleet/r") for name in names[1:])
