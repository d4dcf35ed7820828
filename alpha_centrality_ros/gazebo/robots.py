"""Makes an SDF model one of the swarm's robots, or says what it lacks."""

from __future__ import annotations

import copy
import re
from pathlib import Path
from xml.etree.ElementTree import Element, SubElement

from ..motion.geometry import Pose
from ..protocol.errors import InputError
from . import sdf
from .channels import ODOMETRY, SCAN, TWIST, gz_topic

OWN = Path(__file__).with_name("robot.sdf")
_DRIVES = re.compile(r"(DiffDrive|MecanumDrive|TrackedVehicle|VelocityControl)$")
_LEVEL = 0.1  # radians


def read_model(path: Path) -> Element:
    """The one model in a file, or in a model's folder."""
    root = sdf.read(file := sdf.model_file(path))
    if len(models := root.findall("model")) != 1:
        raise InputError(f"{file} must hold one <model>, directly inside <sdf>")
    return models[0]


def adapt(model: Element, robot: str, source: str) -> Element:
    """A copy with topics of its own, which publishes its true pose. `robot` is its namespace."""
    model = copy.deepcopy(model)
    drives = [one for one in model.findall("plugin") if _DRIVES.search(one.get("name", ""))]
    if len(drives) != 1:
        raise InputError(f"{source} needs one drive plugin, and has {_instead(model, drives)}")
    if sdf.text(model, "static") in ("true", "1"):
        raise InputError(f"{source} is <static>, so it cannot drive")
    sdf.put(drives[0], "topic", gz_topic(robot, TWIST))
    # This odometry is relative to the spawn pose, and would share the true pose's topic.
    sdf.put(drives[0], "odom_topic", f"/model/{robot}/wheel_odometry")
    sdf.put(drives[0], "tf_topic", f"/model/{robot}/wheel_tf")
    for one in model.findall("plugin"):
        if one.get("name", "").endswith(("::OdometryPublisher", "::Sensors")):  # we add our own
            model.remove(one)
    truth = system(model, "odometry-publisher")
    for tag, value in {
        "odom_frame": "map",
        "robot_base_frame": f"{robot}/base_link",
        "odom_topic": gz_topic(robot, ODOMETRY),
        "odom_covariance_topic": f"/model/{robot}/odometry_with_covariance",
        "tf_topic": f"/model/{robot}/tf",
        "odom_publish_frequency": "25",
    }.items():
        sdf.put(truth, tag, value)
    return model


def system(parent: Element, name: str) -> Element:
    """Add one of Gazebo's own systems to a model or a world."""
    title = name.title().replace("-", "")
    return SubElement(
        parent, "plugin", filename=f"gz-sim-{name}-system", name=f"gz::sim::systems::{title}"
    )


def _instead(model: Element, drives: list[Element]) -> str:
    files = " ".join(one.get("filename", "") for one in model.iter("plugin"))
    if drives:
        return str(len(drives))
    found = "none"
    if "libgazebo_" in files:
        found = "only plugins for Gazebo Classic"
    elif "ros2_control" in files:
        found = "only ros2_control, which we do not start"
    elif model.find("include") is not None:
        found = "none outside its <include>"
    return f"{found}. Give it gz::sim::systems::DiffDrive, from gz-sim-diff-drive-system"


def connect_lidar(model: Element, robot: str, timeout: float, source: str) -> Pose:
    """Give the model's lidar the robot's topic, and say where it is mounted."""
    sensors = [(link, one) for link in model.findall("link") for one in link.findall("sensor")]
    flat = [
        (link, one)
        for link, one in sensors
        if one.get("type") in ("gpu_lidar", "gpu_ray")
        and sdf.text(one, "*/scan/vertical/samples") in ("", "0", "1")
    ]
    if not flat:
        raise InputError(
            f'{source} needs a <sensor type="gpu_lidar"> with one row of beams, for scan_topic. '
            "Add one, or choose computed scans"
        )
    # A TurtleBot 4's cliff sensors are lidars too.
    link, lidar = max(flat, key=lambda found: _number(found[1], "*/scan/horizontal/samples"))
    mount, tilt = sdf.pose_in(model, lidar, link)
    if tilt > _LEVEL:
        raise InputError(f"{source}: its lidar {lidar.get('name')!r} must be level and upright")
    if 0 < (rate := _number(lidar, "update_rate")) * timeout < 1.5:
        raise InputError(f"{source}: its lidar runs at {rate:g} Hz, too slow for scan_timeout")
    sdf.put(lidar, "topic", gz_topic(robot, SCAN))
    return mount


def _number(element: Element, path: str) -> float:
    try:
        return float(sdf.text(element, path) or 0)
    except ValueError:
        raise InputError(f"{sdf.text(element, path)!r} is not a number, in {path}") from None
