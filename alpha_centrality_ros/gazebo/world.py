"""A swarm's Gazebo world: the user's or our empty one, with the robots in it."""

from __future__ import annotations

import cmath
import logging
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import NamedTuple
from xml.etree import ElementTree
from xml.etree.ElementTree import Element, SubElement

from ..motion.geometry import Pose, wrap
from ..motion.settings import MotionSettings, PoseSettings
from ..protocol.errors import InputError
from ..simulation.stand_in import first_poses, stand_in
from ..swarm.file.reading import parse_swarm
from ..swarm.file.writing import swarm_text
from ..swarm.layout import close_pairs
from ..swarm.model import Floats, Swarm, listing
from ..swarm.names import namespace
from . import robots, sdf

SCANS = ("lidar", "computed")
CAMERA, PICTURE_TOPIC = "swarm camera", "/swarm/picture"
_HERE = Path(__file__).parent
_SMALLEST_CLEARANCE = 0.22  # our model is 0.2 m across
_WALLS = "swarm walls"
_log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Choices:
    """With `spawn` at None, the robots that the world has are used and the rest are added."""

    world: Path | None = None
    model: Path | None = None
    spawn: bool | None = None
    scans: str = SCANS[0]
    camera: bool = False


class World(NamedTuple):
    """`swarm` has the poses and mounts that Gazebo gives, whatever the real robots would."""

    name: str
    text: str
    swarm: Swarm
    lidar: bool
    folders: Sequence[Path]  # in which its model:// may lie


def model_name(robot: str) -> str:
    """The robot's name, or one made from its namespace where SDF forbids that name."""
    reserved = robot == "world" or (robot.startswith("__") and robot.endswith("__"))
    if reserved or "::" in robot or not robot.isprintable():
        return f"robot {namespace(robot)}"
    return robot


def build(swarm: Swarm, choices: Choices) -> World:
    """The robots are part of the file, because those spawned later would vanish at a reset."""
    path, swarm = choices.world or _HERE / "world.sdf", _with_true_poses(swarm)
    root = sdf.read(path)
    if len(worlds := root.findall("world")) != 1:
        raise InputError(f"{path} must hold one <world>, with a floor at height 0")
    world, settings = worlds[0], swarm.motion.settings if swarm.motion else MotionSettings()
    present, folders = _take_robots(world, path, swarm, choices.spawn)
    if not any(one.tag in ("collision", "include") for one in world.iter()):
        raise InputError(f"{path} has no floor, so the robots would fall. Add a plane at height 0")
    standing = {name: pose for name, (_, pose) in present.items()}
    swarm = _started_at(swarm, standing)
    poses = first_poses(replace(swarm, starts={**swarm.starts, **standing}))
    if present:
        _check_room(poses, settings.clearance, path)
    lidar, mounts = bool(settings.scan_topic) and choices.scans == SCANS[0], {}
    template = _template(choices.model, settings, lidar, len(present) < len(swarm.names))
    for name, (at, yaw) in poses.items():
        given = present[name][0] if name in present else template
        source = f"{path}: the model {name!r}" if name in present else str(choices.model)
        model = robots.adapt(given, namespace(name), source)
        if name not in present:
            model.set("name", model_name(name))
            _upright(own := sdf.own_pose(model), sdf.name_of(given))
            height = float(own[2, 3])
            sdf.put(model, "pose", f"{at.real!r} {at.imag!r} {height} 0 0 {yaw!r}")
        if lidar:
            mounts[name] = robots.connect_lidar(
                model, namespace(name), settings.scan_timeout, source
            )
        world.append(model)
    _furnish(world, path, settings.walls or (), lidar, choices.camera)
    if choices.model:
        folders.append(sdf.model_file(choices.model).resolve().parent.parent)
    # The name is a part of the world's services, which allow less than SDF does.
    world.set("name", re.sub(r"[^\w.-]", "_", sdf.name_of(world), flags=re.ASCII))
    # ASCII with character references needs no declaration of an encoding.
    text = ElementTree.tostring(root, encoding="us-ascii").decode()
    folders = list(dict.fromkeys([path.resolve().parent, *folders]))
    return World(world.get("name", ""), text, _mounted(swarm, mounts), lidar, folders)


def _with_true_poses(swarm: Swarm) -> Swarm:
    if swarm.motion is None:
        return replace(swarm, pose=PoseSettings(swarm.pose.pose_topic))
    settings = replace(
        swarm.motion.settings, pose_type="odometry", pose_frame="world", zero_odometry=False
    )
    return stand_in(replace(swarm, motion=replace(swarm.motion, settings=settings)))


def _take_robots(
    world: Element, path: Path, swarm: Swarm, spawn: bool | None
) -> tuple[dict[str, tuple[Element, Pose]], list[Path]]:
    """Take the swarm's robots out of the world. Also give the folders that their models lie in."""
    names = {model_name(name): name for name in swarm.names}
    found, folders, folder = {}, [], path.resolve().parent
    for one in (one for one in world if one.tag in ("model", "include", "light", "frame", "actor")):
        uri, label = sdf.text(one, "uri"), sdf.name_of(one)
        file = sdf.locate(uri, folder) if one.tag == "include" else None
        if file and not label:
            label = next((sdf.name_of(part) for part in sdf.read(file).findall("model")), "")
        if label not in names:
            continue
        if spawn or one.tag not in ("model", "include"):
            advice = "rename it or the robot" + ", or set spawn:=false" * bool(spawn)
            raise InputError(f"{path} has something named {label!r} already; {advice}")
        if file:  # its topics would be those of every other copy
            folders.append(file.resolve().parent.parent)
        elif one.tag == "include":
            raise InputError(
                f"{path}: cannot find {uri}, the model of {label!r}. Put it beside the world, "
                f"or in a folder of {sdf.RESOURCES}"
            )
        robots.expand(model := robots.included(one, file) if file else one, folder)
        found[names[label]] = (model, _upright(sdf.pose_in(world, model), label), one)
    if spawn is False and (lacking := [name for name in swarm.names if name not in found]):
        raise InputError(f"{path} has no model named {listing(lacking)}; add it, or let us spawn")
    for *_, one in found.values():
        world.remove(one)
    return {name: (model, pose) for name, (model, pose, _) in found.items()}, folders


def _upright(pose: Floats, name: str) -> Pose:
    if not (found := sdf.flat(pose)):
        raise InputError(f"the model {name!r} must stand upright, with its z axis up and x ahead")
    return found


def _check_room(poses: dict[str, Pose], clearance: float, path: Path) -> None:
    points = {name: pose.position for name, pose in poses.items()}
    for one, other, distance in close_pairs(points, clearance * (1 - 1e-9)):
        raise InputError(
            f"in {path}, {one} and {other} would stand {distance:.3g} m apart, closer than the "
            f"clearance of {clearance:g} m"
        )


def _started_at(swarm: Swarm, poses: dict[str, Pose]) -> Swarm:
    """A robot that the world has starts where the world puts it. One without a start gets none."""
    moved = {
        name: pose
        for name, pose in poses.items()
        if (start := swarm.starts.get(name))
        and abs(start.position - pose.position) + abs(wrap(start.yaw - pose.yaw)) > 1e-3
    }
    if not moved:
        return swarm
    _log.info("The world's poses replace the start of %s", listing(list(moved)))
    return parse_swarm(swarm_text(replace(swarm, starts={**swarm.starts, **moved})), "the swarm")


def _template(path: Path | None, settings: MotionSettings, lidar: bool, used: bool) -> Element:
    if path:
        return robots.read_model(path)
    if used and settings.clearance < _SMALLEST_CLEARANCE:
        raise InputError(
            f"Gazebo's robots are 0.2 m across, so the clearance must be at least "
            f"{_SMALLEST_CLEARANCE} m, but is {settings.clearance:g}"
        )
    model = robots.read_model(robots.OWN)
    body, (x, y, yaw) = model.findall("link")[0], settings.scan_pose or (0.0, 0.0, 0.0)
    for sensor in body.findall("sensor"):
        sdf.put(sensor, "pose", f"{x!r} {y!r} 0.06 0 0 {yaw!r}")
        if not lidar:
            body.remove(sensor)
    return model


def _mounted(swarm: Swarm, mounts: dict[str, Pose]) -> Swarm:
    if not (motion := swarm.motion) or not mounts:
        return swarm
    own = {
        name: replace(motion.settings_of(name), scan_pose=(at.real, at.imag, yaw))
        for name, (at, yaw) in mounts.items()
    }
    return replace(swarm, motion=replace(motion, own=own))


def _furnish(world: Element, path: Path, walls: Sequence[float], lidar: bool, camera: bool) -> None:
    """Add the walls, the camera, and each system that the world lacks."""
    more = [_walls(walls)] * bool(walls) + [robots.read_model(_HERE / "camera.sdf")] * camera
    for model in more:
        if any(one.get("name") == model.get("name") for one in world):
            raise InputError(f"{path} has something named {model.get('name')!r} already; rename it")
        world.append(model)
    has = {one.get("name", "").rpartition("::")[2].lower() for one in world.iter("plugin")}
    for name in ("physics", "user-commands", "scene-broadcaster", *["sensors"] * (lidar or camera)):
        if name.replace("-", "") not in has:
            SubElement(world, "plugin", sdf.system(name))
    if (gui := world.find("gui")) is not None and gui.find("plugin") is not None:
        shown = {one.get("filename") for one in gui}  # a layout of its own replaces the usual one
        for name in sorted({"MarkerManager", "CameraTracking"} - shown):
            hidden = SubElement(SubElement(gui, "plugin", filename=name, name=name), "gz-gui")
            for key, kind, value in (
                ("state", "string", "floating"),
                ("showTitleBar", "bool", "false"),
            ):
                SubElement(hidden, "property", key=key, type=kind).text = value


def _walls(numbers: Sequence[float]) -> Element:
    model = Element("model", name=_WALLS)
    sdf.put(model, "static", "true")
    link = SubElement(model, "link", name="walls")
    for place in range(0, len(numbers), 4):
        one, other = complex(*numbers[place : place + 2]), complex(*numbers[place + 2 : place + 4])
        middle, (length, yaw) = (one + other) / 2, cmath.polar(other - one)
        for tag in ("collision", "visual"):
            part = SubElement(link, tag, name=f"{tag}{place // 4}")
            sdf.put(part, "pose", f"{middle.real!r} {middle.imag!r} 0.15 0 0 {yaw!r}")
            box = SubElement(SubElement(part, "geometry"), "box")
            sdf.put(box, "size", f"{max(length, 0.02)!r} 0.02 0.3")
    return model
