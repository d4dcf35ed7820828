"""The generated Gazebo world and bridge."""

import shutil
import subprocess
from pathlib import Path
from xml.etree import ElementTree

import pytest
import yaml

from alpha_centrality_ros.bringup.gazebo import GazeboPlan
from alpha_centrality_ros.gazebo import install
from alpha_centrality_ros.gazebo.world import Choices, build
from alpha_centrality_ros.loading.files import load_swarm
from alpha_centrality_ros.protocol.errors import InputError
from alpha_centrality_ros.swarm.layout import close_pairs, positions
from support.arena import moving
from support.cli import refusal
from support.gazebo_files import MODEL, lab, model_folder
from support.swarms import ROOT, case, from_links, line, write

ODD = """links: [['<a> & "b"', Süd], [Süd, world], [world, 'x::y'], [world, '{robot}7']]"""
OWN = """<?xml version="1.0"?><sdf version="1.9"><world name="lab"><!-- </world> é -->
<model name="desk"><static>true</static><link name="top" gz:odd="1">
<collision name="é"/></link></model></world></sdf>"""
# Debian's SDFormat has the older name for the same command.
SDF = shutil.which("ign") or shutil.which("gz")


def world_text(swarm, base=None, **choices):
    return build(swarm, Choices(base, **choices)).text


def bridge_entries(swarm, prefix="", **choices):
    plan = GazeboPlan(swarm, Choices(**choices), True, prefix)
    entries = yaml.safe_load(Path(plan.bridge_file()).read_text())
    plan.close()
    return entries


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
        write(tmp_path, moving([(0, 0)], walls=[[1, -1, 1, 3]], scan_topic="s"), "walls.yaml"),
    ):
        text = world_text(load_swarm(path), camera=True)
        assert sdformat_accepts(tmp_path, text)
    assert not sdformat_accepts(tmp_path, text.replace("<child>left_wheel", "<child>none"))


def test_each_robot_is_a_model_at_its_start():
    found = models(world_text(load_swarm(ROOT / "config" / "leader5.yaml")))
    assert list(found)[1:] == ["scout", "r1", "r2", "r3", "r4"]
    assert list(map(float, found["scout"].findtext("pose").split())) == [4, 0, 0, 0, 0, 3.1]
    assert "/model/scout/cmd_vel" in found["scout"].itertext()


def test_names_stay_text(tmp_path):
    found = models(world_text(load_swarm(write(tmp_path, ODD))))
    assert list(found)[1:] == ['<a> & "b"', "Süd", "robot world", "robot x_y", "{robot}7"]


def test_the_users_own_world_is_kept_as_it_is(tmp_path):
    base = write(tmp_path, OWN, "lab.sdf")
    text = world_text(line(2), base)
    desks = (models(one.replace("gz:", "gz_"))["desk"] for one in (text, OWN))
    assert len(set(map(ElementTree.tostring, desks))) == 1
    assert list(models(text.replace("gz:", ""))) == ["desk", "r1", "r2"]
    for bad, cause in ((OWN.replace("desk", "r2"), "named 'r2'"), ("<sdf/>", "one <world>")):
        with pytest.raises(InputError, match=cause):
            world_text(line(2), write(tmp_path, bad, "bad.sdf"), spawn=True)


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
    entries = bridge_entries(load_swarm(write(tmp_path, text)))
    by_topic = {entry["ros_topic_name"]: entry for entry in entries}
    assert len(entries) == len(by_topic) == 5
    assert by_topic["/clock"]["direction"] == by_topic["/mocap/r1"]["direction"] == "GZ_TO_ROS"
    assert by_topic["/r0/cmd_vel"]["ros_type_name"] == "geometry_msgs/msg/TwistStamped"


def test_walls_become_static_boxes(tmp_path):
    swarm = load_swarm(write(tmp_path, moving([(0, 0)], walls=[[1, -1, 1, 3], [2, 2, 2, 2]])))
    walls = models(world_text(swarm))["swarm walls"]
    first, _ = walls.iter("collision")
    assert walls.findtext("static") == "true"
    pose = list(map(float, first.findtext("pose").split()))
    assert pose == pytest.approx([1, 1, 0.15, 0, 0, 1.5708], abs=1e-4)
    assert first.findtext(".//size") == "4.0 0.02 0.3"


def test_a_users_world_keeps_its_relative_meshes(tmp_path):
    mesh = write(tmp_path, "", "desk & chair.stl")
    uris = "<uri> desk &amp; chair.stl </uri><uri>model://lamp</uri><uri>absent.stl</uri></model>"
    base = write(tmp_path, OWN.replace("</model>", uris).replace("gz:", ""), "lab.sdf")
    desk = models(world_text(line(2), base))["desk"]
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
        install.require_for_launch(has_bridge=True)


def test_the_bridge_follows_the_prefix():
    names = [entry["ros_topic_name"] for entry in bridge_entries(line(2), "/fleet")]
    assert names[0] == "/clock"
    assert all(name.startswith("/fleet/r") for name in names[1:])


SCANNING = moving([(0, 0), (1, 0)], scan_topic="scan", scan_pose=[0.02, 0, 1])


@pytest.mark.parametrize(("scans", "lidars"), [("lidar", 2), ("computed", 0)])
def test_scans_come_from_the_lidar_or_from_our_node_and_never_both(tmp_path, scans, lidars):
    swarm = load_swarm(write(tmp_path, SCANNING))
    plan = GazeboPlan(swarm, Choices(scans=scans), True)
    assert plan.world.text.count('"gpu_lidar"') == 2 * plan.world.text.count("::Sensors") == lidars
    assert (
        sum("scan" in row["gz_topic_name"] for row in bridge_entries(swarm, scans=scans)) == lidars
    )
    assert ('scan_topic:="scan"' in plan.nodes(None)[-1].command) == (not lidars)
    assert plan.swarm.motion_config("r1").settings.scan_pose == pytest.approx((0.02, 0, 1))
    plan.close()


def test_a_users_model_gets_topics_of_its_own_and_gives_its_lidars_mount(tmp_path):
    world = build(load_swarm(write(tmp_path, SCANNING)), Choices(model=model_folder(tmp_path)))
    for name in ("r0", "r1"):
        topics = [one.text for one in models(world.text.replace("gz:", ""))[name].iter("topic")]
        assert topics == [f"/model/{name}/scan", f"/model/{name}/cmd_vel"]
    assert world.swarm.motion_config("r0").settings.scan_pose == pytest.approx((0.05, 0, 1.5708))
    assert tmp_path in world.folders


def test_the_robots_that_a_world_has_are_used_where_they_stand(tmp_path):
    swarm, path = load_swarm(write(tmp_path, SCANNING)), lab(tmp_path, {"r0": (3, 4, 1)})
    world = build(swarm, Choices(path))
    assert list(models(world.text.replace("gz:", ""))) == ["floor", "r0", "r1"]
    assert (world.swarm.starts["r0"], list(world.swarm.x0[0])) == ((3 + 4j, 1), [3, 4])
    with pytest.raises(InputError, match="no model named r1"):
        build(swarm, Choices(path, spawn=False))
    shutil.rmtree(tmp_path / "rover")
    with pytest.raises(InputError, match="cannot find model://rover"):
        build(swarm, Choices(path))
    with pytest.raises(InputError, match="has no floor"):
        build(swarm, Choices(write(tmp_path, '<sdf><world name="w"/></sdf>', "void.sdf")))


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("systems::DiffDrive", "systems::Other", "needs one drive plugin, and has none"),
        (
            'gz-sim-diff-drive-system" name="gz::sim::systems::DiffDrive',
            "libgazebo_ros.so",
            "Classic",
        ),
        ('type="gpu_lidar"', 'type="ray"', "choose computed scans"),
        ("</horizontal>", "</horizontal><vertical><samples>16</samples></vertical>", "one row"),
        ("0 0 0 0 0 1.5708", "0 0 0 3.14 0 0", "level and upright"),
        ("0 0 0 0 0 1.5708", "0 0 x", "is not a pose"),
        ('relative_to="body"', 'relative_to="mast"', "cannot follow the pose"),
        ("<update_rate>5", "<update_rate>1", "too slow for scan_timeout"),
        ('<link name="body">', '<static>true</static><link name="body">', "cannot drive"),
        (MODEL, '<robot name="r"/>', "gz sdf -p"),
        (MODEL, "<sdf><world/></sdf>", "one <model>"),
        ("</model>", "", "not valid XML"),
    ],
)
def test_a_model_is_told_what_it_lacks(tmp_path, old, new, cause):
    assert old in MODEL
    model = write(tmp_path, MODEL.replace(old, new), "robot.sdf")
    with pytest.raises(InputError, match=cause):
        build(load_swarm(write(tmp_path, SCANNING)), Choices(model=model))


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["--headless"], "--headless needs --gazebo"),
        (["--gazebo", "--picture", "view.gif"], "must end in .png"),
        (["--gazebo", "--picture", "absent/view.png"], "cannot write"),
        (["--gazebo", "--world", "absent.sdf"], "absent.sdf"),
        (["--gazebo"], "which does not hold Gazebo"),
    ],
)
def test_run_refuses_before_it_starts_anything(tmp_path, monkeypatch, words, cause):
    monkeypatch.setenv(install.CHOSEN, str(tmp_path))
    assert cause in refusal("run", ROOT / "config" / "leader5.yaml", *words)


@pytest.mark.parametrize(("display", "usable"), [("", False), (":9876", False), ("far:0", True)])
def test_without_a_display_gazebo_goes_headless_and_says_so(monkeypatch, caplog, display, usable):
    monkeypatch.setenv("DISPLAY", display)
    monkeypatch.delenv("WAYLAND_DISPLAY", raising=False)
    plan = GazeboPlan(line(2), Choices(), headless=False)
    server, *window = plan.programs(install.Gazebo("gz", (), {}), {})
    plan.close()
    assert (len(window), "-r" in server.command) == (2 * usable, not usable)
    assert ("no display" in caplog.text) == (not usable)


def mount_of(tmp_path, text):
    world = build(
        load_swarm(write(tmp_path, SCANNING)), Choices(model=write(tmp_path, text, "m.sdf"))
    )
    return world.swarm.motion_config("r0").settings.scan_pose


REAR = MODEL[MODEL.index("<sensor") : MODEL.index("</link>", MODEL.index("<sensor"))]
REAR = (
    REAR.replace("1.5708", "3.14")
    .replace("-3.14<", "-1<")
    .replace("3.12", "1")
    .replace("240", "999")
)


@pytest.mark.parametrize(
    "changes",
    [
        {"<link": "<!-- gz service --req -->\n<link"},
        {"gz-sim-diff": "libignition-gazebo-diff", "gz::sim": "ignition::gazebo"},
        {' name="gz::sim::systems::DiffDrive"': ""},
        {
            "0.07 0 0 0</pose>": "0.07 1.5708 0 0</pose>",
            "0 0 0 0 0 1.5708": "0 0 0 -1.5708 1.5708 0",
        },
        {"<sensor": REAR + "<sensor"},
        {
            '<link name="laser">': '<model name="top"><link name="laser">',
            ' relative_to="body"': "",
            "</sensor></link>": "</sensor></link></model>",
        },
        {MODEL: '<sdf><model><include merge="true"><uri>rover</uri></include></model></sdf>'},
    ],
)
def test_other_ways_to_write_the_same_robot(tmp_path, changes):
    text, _ = MODEL, model_folder(tmp_path)
    for old, new in changes.items():
        assert old in text
        text = text.replace(old, new)
    assert mount_of(tmp_path, text) == pytest.approx((0.05, 0, 1.5708), abs=1e-4)


def test_an_older_models_axes_keep_their_direction(tmp_path):
    old = MODEL.replace("</xyz>", "</xyz><use_parent_model_frame>1</use_parent_model_frame>")
    text = world_text(line(1), model=write(tmp_path, old.replace("1.9", "1.6"), "m.sdf"))
    assert (text.count('<xyz expressed_in="__model__">'), "use_parent" in text) == (2, False)


def test_a_worlds_own_systems_are_not_loaded_twice_and_its_name_suits_a_service(tmp_path):
    plugin = '<plugin filename="ignition-gazebo-physics-system" name="ignition::gazebo::Physics"/>'
    text = OWN.replace('"lab">', f'"my lab">{plugin}')
    world = build(line(1), Choices(write(tmp_path, text, "w.sdf")))
    assert (world.text.count("physics-system"), "ignition" in world.text) == (1, False)
    assert world.name == "my_lab"


def test_added_robots_keep_clear_of_those_that_the_world_has(tmp_path):
    path = lab(tmp_path, {"rover": (0, 0, 0)})
    path.write_text(path.read_text().replace("<name>rover</name>", ""))
    swarm = load_swarm(write(tmp_path, "motion: {}\nlinks: [[rover, b], [b, c]]"))
    found = models(world_text(swarm, path).replace("gz:", ""))
    at = [complex(*map(float, found[n].findtext("pose").split()[:2])) for n in swarm.names]
    assert (list(found), at[0], min(map(abs, at[1:])) > 0.5) == (["floor", *swarm.names], 0, True)
    clash = (
        "motion: {}\nrobots: {rover: {start: [5, 5]}, b: {start: [0.1, 0]}}\nlinks: [[rover, b]]"
    )
    with pytest.raises(InputError, match="closer than the clearance"):
        world_text(load_swarm(write(tmp_path, clash)), path)
