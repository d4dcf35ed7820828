"""Reading SDF files: their trees, the files that they name, and their poses."""

from __future__ import annotations

import math
import os
import re
from pathlib import Path
from xml.etree.ElementTree import Element, SubElement, TreeBuilder
from xml.parsers import expat

import numpy as np
from scipy.spatial.transform import Rotation

from ..motion.geometry import Pose
from ..protocol.errors import InputError
from ..swarm.model import Floats
from ..swarm.text import read_text

RESOURCES = "GZ_SIM_RESOURCE_PATH"
_FILE_TAGS = ("uri", "filename", "diffuse", "normal")
_FRAMES = ("link", "joint", "frame", "model", "include")
_LEVEL = 0.1  # radians
_COMMENT = re.compile(r"(<!\[CDATA\[.*?]]>)|<!--.*?-->", re.S)
_SYSTEM = re.compile(r"(?:lib)?(?:gz-sim|ignition-gazebo)\d*-([\w-]+)-system(?:\.so)?")


def read(path: Path) -> Element:
    """A file's tree. Relative paths in it become absolute, as Gazebo will read a copy."""
    # ElementTree's parser would refuse the undeclared prefixes, such as gz:, that SDF often has.
    parser, builder = expat.ParserCreate("utf-8"), TreeBuilder()
    parser.StartElementHandler, parser.EndElementHandler = builder.start, builder.end
    parser.CharacterDataHandler = builder.data
    # Gazebo allows -- inside a comment, and its own worlds have that.
    bare = _COMMENT.sub(lambda one: one[1] or "\n" * one[0].count("\n"), read_text(path))
    try:
        parser.Parse(bare.lstrip().encode(), True)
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
        elif one.tag == "plugin" and (found := _SYSTEM.fullmatch(one.get("filename", ""))):
            one.attrib.update(system(found[1], one.get("name", "").rpartition("::")[2]))
    return root


def system(name: str, title: str = "") -> dict[str, str]:
    """The attributes of one of Gazebo's plugins. Under an older spelling it would load twice."""
    title = title or name.title().replace("-", "")
    return {"filename": f"gz-sim-{name}-system", "name": f"gz::sim::systems::{title}"}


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
    return path / (text(max(listed, key=version), ".") if listed else "model.sdf")


def version(element: Element) -> list[int]:
    """That of an <sdf>."""
    return [int(part) for part in re.findall(r"\d{1,4}", element.get("version", "1.9"))]


def locate(uri: str, folder: Path) -> Path | None:
    """The model that an <include> names, where it is on this machine."""
    listed = os.pathsep.join(os.environ.get(name, "") for name in (RESOURCES, "SDF_PATH"))
    folders = [str(folder), *filter(None, listed.split(os.pathsep))]
    name = uri.removeprefix("model://").removeprefix("package://").removeprefix("file://")
    return next(
        (model_file(p) for one in folders if name and (p := Path(one, name)).exists()), None
    )


def name_of(element: Element) -> str:
    """The name of a model, a link or the like, or the one that an <include> gives."""
    return text(element, "name") if element.tag == "include" else element.get("name", "")


def own_pose(element: Element) -> Floats:
    """An element's <pose>, as a 4 by 4 matrix."""
    found, matrix = element.find("pose"), np.eye(4)
    about = {} if found is None else found.attrib
    try:
        x, y, z, *turn = [float(word) for word in text(element, "pose").split()] or [0.0] * 6
        if about.get("rotation_format") == "quat_xyzw":
            rotation = Rotation.from_quat(turn)
        else:
            rotation = Rotation.from_euler("xyz", turn, about.get("degrees") in ("true", "1"))
        matrix[:3] = np.column_stack([rotation.as_matrix(), [x, y, z]])
    except ValueError:
        raise InputError(f"{text(element, 'pose')!r} is not a pose") from None
    return matrix


def pose_in(scope: Element, element: Element, parent: Element | None = None) -> Floats:
    """The pose, in its `scope`, of a link, a frame, a model or a sensor on a `parent`."""
    named = {name_of(one): one for one in scope if one.tag in _FRAMES}
    pose, default = np.eye(4), "" if parent is None else name_of(parent)
    for _ in range(len(named) + 2):
        pose, given = own_pose(element) @ pose, element.find("pose")
        default = default or element.get("attached_to") or text(element, "child")
        base, default = (given is not None and given.get("relative_to")) or default, ""
        if base in ("", "__model__", "world"):
            return pose
        if base not in named:
            break
        element = named[base]
    raise InputError(f"cannot follow the pose of {name_of(element)!r} to the frame {base!r}")


def flat(pose: Floats) -> Pose | None:
    """A pose in the plane, or None if it is not upright."""
    x, y, yaw = float(pose[0, 3]), float(pose[1, 3]), math.atan2(pose[1, 0], pose[0, 0])
    return Pose.of(x, y, yaw) if pose[2, 2] > math.cos(_LEVEL) else None
