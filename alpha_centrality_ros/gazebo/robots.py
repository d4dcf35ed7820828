"""Makes an SDF model one of the swarm's robots, or says what it lacks."""

from __future__ import annotations

import copy
import math
import re
from collections.abc import Iterator
from pathlib import Path
from xml.etree.ElementTree import Element, SubElement

import numpy as np

from ..motion.geometry import Pose
from ..protocol.errors import InputError
from ..swarm.model import Floats
from . import sdf
from .channels import ODOMETRY, SCAN, TWIST, gz_topic

OWN = Path(__file__).with_name("robot.sdf")
_DRIVES = re.compile(r"(DiffDrive|MecanumDrive|TrackedVehicle|VelocityControl)$")
_DEEPEST = 10  # includes within includes


def read_model(path: Path, depth: int = 0) -> Element:
    """The one model in a file or in a model's folder, with all that it includes."""
    root = sdf.read(file := sdf.model_file(path))
    if len(models := root.findall("model")) != 1 or depth > _DEEPEST:
        raise InputError(f"{file} must hold one <model>, directly inside <sdf>, and not itself")
    for axis in (*root.iter("axis"), *root.iter("axis2")):  # Gazebo converts only whole files
        old = axis.find("use_parent_model_frame")
        if old is not None:
            axis.remove(old)
        if sdf.version(root) < [1, 5] or (old is not None and sdf.text(old, ".") in ("true", "1")):
            for direction in axis.findall("xyz"):
                direction.set("expressed_in", "__model__")
    expand(models[0], file.resolve().parent, depth)
    return models[0]


def expand(model: Element, folder: Path, depth: int = 0) -> None:
    """Put what a model includes into it, as far as that is on this machine."""
    for include in model.findall("include"):
        folders = (folder, folder.parent)
        if file := next(
            filter(None, (sdf.locate(sdf.text(include, "uri"), one) for one in folders)), None
        ):
            part = included(include, file, depth + 1)
            if include.get("merge") not in ("true", "1"):
                model.append(part)
            elif np.allclose(sdf.own_pose(part), np.eye(4)):
                model.extend(one for one in part if one.tag not in ("pose", "static"))
            else:
                continue
            model.remove(include)


def included(include: Element, file: Path, depth: int = 0) -> Element:
    """The model that an <include> of this file stands for."""
    model = read_model(file, depth)
    if include.find("placement_frame") is not None:
        raise InputError(f"the <include> of {file} has a <placement_frame>; give a plain <pose>")
    model.set("name", sdf.name_of(include) or sdf.name_of(model))
    replaced = {one.tag for one in include} & {"pose", "static"}
    model[:] = [one for one in model if one.tag not in replaced]
    model.extend(one for one in include if one.tag in (*replaced, "plugin"))
    return model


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
    truth = SubElement(model, "plugin", sdf.system("odometry-publisher"))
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
    found = [
        (pose, one)
        for pose, one in _sensors(model)
        if one.get("type") in ("gpu_lidar", "gpu_ray")
        and sdf.text(one, "*/scan/vertical/samples") in ("", "0", "1")
    ]
    if not found:
        raise InputError(
            f'{source} needs a <sensor type="gpu_lidar"> with one row of beams, for scan_topic. '
            "Add one, or choose computed scans"
        )
    pose, lidar = max(found, key=lambda one: _merit(*one))
    if not (mount := sdf.flat(pose)):
        raise InputError(f"{source}: its lidar {lidar.get('name')!r} must be level and upright")
    if 0 < (rate := _number(lidar, "update_rate")) * timeout < 1.5:
        raise InputError(f"{source}: its lidar runs at {rate:g} Hz, too slow for scan_timeout")
    sdf.put(lidar, "topic", gz_topic(robot, SCAN))
    return mount


def _sensors(model: Element) -> Iterator[tuple[Floats, Element]]:
    """Each lidar of a model and of those nested in it, with its pose."""
    for link in model.findall("link"):
        lidars = (one for one in link.findall("sensor") if one.find("*/scan") is not None)
        yield from ((sdf.pose_in(model, one, link), one) for one in lidars)
    for part in model.findall("model"):
        yield from ((sdf.pose_in(model, part) @ pose, one) for pose, one in _sensors(part))


def _merit(pose: Floats, lidar: Element) -> tuple[bool, float]:
    """One that looks ahead, and then the finest, as cliff sensors are lidars too."""
    first, last, beams = (
        _number(lidar, f"*/scan/horizontal/{key}") for key in ("min_angle", "max_angle", "samples")
    )
    mount = sdf.flat(pose)
    return mount is not None and (-mount.yaw - first) % math.tau <= last - first + 0.1, beams


def _number(element: Element, path: str) -> float:
    try:
        return float(sdf.text(element, path) or 0)
    except ValueError:
        raise InputError(f"{sdf.text(element, path)!r} is not a number, in {path}") from None
