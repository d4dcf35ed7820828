"""A swarm's Gazebo world and bridge. Free of ROS and Gazebo."""

from __future__ import annotations

import cmath
import os
import re
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from xml.etree import ElementTree
from xml.parsers import expat
from xml.sax.saxutils import escape, unescape

from ..motion.settings import MotionSettings, PoseSettings, absolute_topic
from ..protocol.errors import InputError
from ..simulation.stand_in import first_poses, stand_in
from ..swarm.model import Swarm
from ..swarm.names import namespace
from ..swarm.text import read_text

_HERE = Path(__file__).parent
_PATH = re.compile(
    r"(?P<tag><(?:uri|filename|diffuse|normal|\w+_map)(?:\s[^<>]*)?>)\s*(?:file://)?"
    r"(?P<path>[^<>]*[^<>\s])"
)
_SMALLEST_CLEARANCE = 0.22  # the model is 0.2 m across
_WALLS, _WALL_PARTS = "swarm walls", ("collision", "visual")
_BRIDGE_KEYS = ("ros_topic_name", "gz_topic_name", "ros_type_name", "gz_type_name", "direction")


def for_gazebo(swarm: Swarm) -> Swarm:
    """The swarm with the pose that Gazebo gives, whatever the real robots would."""
    if swarm.motion is None:
        return replace(swarm, pose=PoseSettings(swarm.pose.pose_topic))
    if swarm.motion.settings.clearance < _SMALLEST_CLEARANCE:
        raise InputError(
            f"Gazebo's robots are 0.2 m across, so the clearance must be at least "
            f"{_SMALLEST_CLEARANCE} m, but is {swarm.motion.settings.clearance:g}"
        )
    settings = replace(swarm.motion.settings, pose_type="odometry", pose_frame="world")
    return stand_in(replace(swarm, motion=replace(swarm.motion, settings=settings)))


def model_name(robot: str) -> str:
    """The robot's name, or one made from its namespace where SDF forbids that name."""
    reserved = robot == "world" or (robot.startswith("__") and robot.endswith("__"))
    if reserved or "::" in robot or not robot.isprintable():
        return f"robot {namespace(robot)}"
    return robot


def world_text(swarm: Swarm, base: Path | None = None) -> str:
    """The world `base`, or our empty one, with a model for each robot.

    The models are part of the file, because those spawned later would vanish at a reset.
    """
    path = base or _HERE / "world.sdf"
    text = _anchored(read_text(path), path.resolve().parent).encode()
    end, taken = _scan(text, path)
    models = []
    for name, (at, yaw) in first_poses(swarm).items():
        if model_name(name) in taken:
            raise InputError(f"{path} has something named {name!r} already; rename it or the robot")
        model = ElementTree.parse(_HERE / "robot.sdf").getroot()
        for element in model.iter():
            element.text = element.text and element.text.replace("{robot}", namespace(name))
        model.set("name", model_name(name))
        model[0].text = f"{at.real!r} {at.imag!r} 0 0 0 {yaw!r}"
        # ASCII with character references suits the file whatever encoding it declares.
        models.append(ElementTree.tostring(model, encoding="us-ascii") + b"\n")
    if swarm.motion and swarm.motion.settings.walls:
        if _WALLS in taken:
            raise InputError(f"{path} has something named {_WALLS!r} already; rename it")
        models.append(_walls(swarm.motion.settings.walls).encode())
    return (text[:end] + b"".join(models) + text[end:]).decode()


def _anchored(text: str, folder: Path) -> str:
    """Make relative paths absolute. Gazebo looks beside the world file, and ours is a copy."""

    def anchor(found: re.Match[str]) -> str:
        file = folder / unescape(found["path"])  # model:// and the like name no file here
        return found["tag"] + escape(str(file)) if os.access(file, os.F_OK) else found[0]

    return _PATH.sub(anchor, text)


def _walls(numbers: Sequence[float]) -> str:
    parts = []
    for place in range(0, len(numbers), 4):
        one, other = complex(*numbers[place : place + 2]), complex(*numbers[place + 2 : place + 4])
        middle, (length, yaw) = (one + other) / 2, cmath.polar(other - one)
        shape = (
            f"<pose>{middle.real!r} {middle.imag!r} 0.15 0 0 {yaw!r}</pose>"
            f"<geometry><box><size>{max(length, 0.02)!r} 0.02 0.3</size></box></geometry>"
        )
        parts += [f'<{tag} name="{tag}{place // 4}">{shape}</{tag}>' for tag in _WALL_PARTS]
    link = f'<link name="walls">{"".join(parts)}</link>'
    return f'<model name="{_WALLS}"><static>true</static>{link}</model>\n'


def _scan(text: bytes, path: Path) -> tuple[int, set[str]]:
    """Where the world's end tag is, and the names of its children.

    ElementTree would refuse the undeclared prefixes, such as gz:, that SDF files often have.
    """
    parser = expat.ParserCreate("utf-8")
    stack: list[str] = []
    ends: list[int] = []
    taken: set[str] = set()

    def enter(tag: str, attributes: dict[str, str]) -> None:
        if stack == ["sdf", "world"] and tag in ("model", "light", "frame", "actor"):
            taken.add(attributes.get("name", ""))
        stack.append(tag)

    def leave(_: str) -> None:
        if stack == ["sdf", "world"] and text.startswith(b"</", parser.CurrentByteIndex):
            ends.append(parser.CurrentByteIndex)
        stack.pop()

    def named(data: str) -> None:
        if stack == ["sdf", "world", "include", "name"]:
            taken.add(data.strip())

    parser.StartElementHandler, parser.EndElementHandler = enter, leave
    parser.CharacterDataHandler = named
    try:
        parser.Parse(text, True)
    except expat.ExpatError as error:
        raise InputError(f"{path}: not valid XML: {error}") from None
    if len(ends) != 1:
        raise InputError(f"{path} must hold one <world>, with a floor at height 0")
    return ends[0], taken


def bridge_entries(swarm: Swarm, prefix: str = "") -> list[dict[str, str]]:
    """The bridge's configuration. /clock goes over once, and one way."""
    settings = swarm.motion.settings if swarm.motion else MotionSettings()
    twist = "TwistStamped" if settings.cmd_vel_type == "twist_stamped" else "Twist"
    odometry = ("nav_msgs/msg/Odometry", "gz.msgs.Odometry", "GZ_TO_ROS")
    velocity = (f"geometry_msgs/msg/{twist}", "gz.msgs.Twist", "ROS_TO_GZ")
    rows = [("/clock", "/clock", "rosgraph_msgs/msg/Clock", "gz.msgs.Clock", "GZ_TO_ROS")]
    for name in swarm.names:
        robot = namespace(name)
        pose = absolute_topic(swarm.pose_settings(name).pose_topic, robot, prefix)
        command = absolute_topic(settings.cmd_vel_topic, robot, prefix)
        rows.append((pose, f"/model/{robot}/odometry", *odometry))
        rows.append((command, f"/model/{robot}/cmd_vel", *velocity))
    return [dict(zip(_BRIDGE_KEYS, row, strict=True)) for row in rows]
