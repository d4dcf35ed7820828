"""Reading SDF files: their trees, the files that they name, and their poses."""

from __future__ import annotations

import math
import os
from pathlib import Path
from xml.etree.ElementTree import Element, SubElement, TreeBuilder
from xml.parsers import expat

from ..motion.geometry import Pose
from ..protocol.errors import InputError
from ..swarm.text import read_text

RESOURCES = "GZ_SIM_RESOURCE_PATH"
_FILE_TAGS = ("uri", "filename", "diffuse", "normal")


def read(path: Path) -> Element:
    """A file's tree. Relative paths in it become absolute, as Gazebo will read a copy."""
    # ElementTree's parser would refuse the undeclared prefixes, such as gz:, that SDF often has.
    parser, builder = expat.ParserCreate("utf-8"), TreeBuilder()
    parser.StartElementHandler, parser.EndElementHandler = builder.start, builder.end
    parser.CharacterDataHandler = builder.data
    try:
        parser.Parse(read_text(path).lstrip().encode(), True)
    except expat.ExpatError as error:
        raise InputError(f"{path}: not valid XML: {error}") from None
    root = builder.close()
    if root.tag == "robot" or any(str(one.tag).startswith("xacro:") for one in root.iter()):
        raise InputError(
            f"{path} is URDF or xacro, and not SDF. Expand it with xacro, and convert a URDF with "
            "'gz sdf -p robot.urdf > robot.sdf'"
        )
    for one in root.iter():
        if (one.tag in _FILE_TAGS or one.tag.endswith("_map")) and (name := text(one, ".")):
            file = path.resolve().parent / name.removeprefix("file://")
            one.text = str(file) if os.access(file, os.F_OK) else one.text  # model:// is no file
    return root


def text(element: Element, path: str) -> str:
    """What a child holds, or nothing."""
    return (element.findtext(path) or "").strip()


def put(element: Element, tag: str, value: str) -> None:
    """Give an element just this one child of its kind."""
    for old in element.findall(tag):
        element.remove(old)
    SubElement(element, tag).text = value


def model_file(path: Path) -> Path:
    """The SDF file of a model's folder, or else the file itself."""
    if not path.is_dir():
        return path
    listed = read(config).findall("sdf") if (config := path / "model.config").exists() else []
    return path / (text(listed[-1], ".") if listed else "model.sdf")


def locate(uri: str, folder: Path) -> Path | None:
    """The model that an <include> names, where it is on this machine."""
    folders = [str(folder), *filter(None, os.environ.get(RESOURCES, "").split(os.pathsep))]
    name = uri.removeprefix("model://").removeprefix("package://").removeprefix("file://")
    return next((model_file(p) for one in folders if (p := Path(one, name)).exists()), None)


def own_pose(element: Element) -> tuple[Pose, float]:
    """An element's <pose> in the plane, and its tilt."""
    found = element.find("pose")
    about = {} if found is None else found.attrib
    try:
        x, y, _, *turn = [float(word) for word in text(element, "pose").split()] or [0.0] * 6
        if about.get("rotation_format") == "quat_xyzw":
            i, j, k, w = turn
            tilt = 2 * math.atan2(math.hypot(i, j), math.hypot(k, w))
            return Pose.of(x, y, 2 * math.atan2(k, w)), tilt
        roll, pitch, yaw = map(math.radians, turn) if about.get("degrees") == "true" else turn
    except ValueError:
        raise InputError(f"{text(element, 'pose')!r} is not a pose") from None
    return Pose.of(x, y, yaw), math.acos(math.cos(roll) * math.cos(pitch))


def pose_in(scope: Element, element: Element, parent: Element | None = None) -> tuple[Pose, float]:
    """The pose and tilt, in its `scope`, of a link, a frame, a model or a sensor on a `parent`."""
    named = {
        one.get("name"): one for one in scope if one.tag in ("link", "joint", "frame", "model")
    }
    pose, tilt, default = Pose(0j, 0.0), 0.0, "" if parent is None else parent.get("name", "")
    for _ in range(len(named) + 2):
        (own, lean), given = own_pose(element), element.find("pose")
        pose, tilt = own.then(pose), tilt + lean
        default = default or element.get("attached_to") or text(element, "child")
        base, default = (given is not None and given.get("relative_to")) or default, ""
        if base in ("", "__model__", "world"):
            return pose, tilt
        if base not in named:
            break
        element = named[base]
    raise InputError(f"cannot follow the pose of {element.get('name')!r} to the frame {base!r}")
