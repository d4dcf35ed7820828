"""Message definitions and CDR, through rosbags, so that bags work without ROS."""

from __future__ import annotations

import importlib
import sys
from dataclasses import is_dataclass
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from ...protocol.errors import InputError

PACKAGE = "alpha_centrality_ros"
STATE, ESTIMATE, CONTROL_STATUS, ROBOT_POSE = (
    f"{PACKAGE}/msg/{name}" for name in ("State", "Estimate", "ControlStatus", "RobotPose")
)
ANNOUNCEMENT, MOTION_STATUS, ORDERS = (
    f"{PACKAGE}/msg/{name}" for name in ("Announcement", "MotionStatus", "Orders")
)
STRING = "std_msgs/msg/String"
_HEADER = "std_msgs/Header"


def require_libraries() -> None:
    """Raise InputError if the libraries for bags are missing."""
    try:
        for name in ("mcap", "rosbags"):
            importlib.import_module(name)
    except ImportError as error:
        raise InputError(f"bags need {error.name}; run 'pip install mcap rosbags'") from None


@cache
def _own_texts() -> dict[str, str]:
    """Our .msg files, from the checkout or from the install's share folder."""
    here = Path(__file__)
    folders = [here.resolve().parents[3] / "msg"]
    folders += [top / "share" / PACKAGE / "msg" for top in (*here.parents, Path(sys.prefix))]
    for folder in folders:
        if (folder / "State.msg").is_file():
            return {f"{PACKAGE}/msg/{f.stem}": f.read_text("utf-8") for f in folder.glob("*.msg")}
    raise InputError(f"the message definitions of {PACKAGE} are not installed")


@cache
def own_store() -> Any:
    """The standard types, and this release's."""
    require_libraries()
    from rosbags.typesys import Stores, get_types_from_msg, get_typestore

    store = get_typestore(Stores.ROS2_JAZZY)
    for kind, text in _own_texts().items():
        store.register(get_types_from_msg(text, kind))
    return store


def store_of(kind: str, text: str) -> Any:
    """The types of a definition in a bag, which may be from another release than this one."""
    from rosbags.typesys import Stores, get_types_from_msg, get_typestore

    store = get_typestore(Stores.EMPTY)
    store.register(get_types_from_msg(text, kind))
    return store


def definition(kind: str) -> str:
    """A type's definition with all those that it uses, as rosbag2 stores it."""
    texts = _own_texts()
    if kind not in texts:
        return str(own_store().generate_msgdef(kind, ros_version=2)[0])
    used = [kind]
    for one in used:
        firsts = (
            line.split()[0].partition("[")[0] for line in texts[one].splitlines() if line.strip()
        )
        used += [
            name
            for word in firsts
            if (name := f"{PACKAGE}/msg/{word}") in texts and name not in used
        ]
    parts = [f"{'=' * 80}\nMSG: {one.replace('/msg/', '/')}\n{texts[one]}" for one in used[1:]]
    if any(f"\n{_HEADER} " in texts[one] for one in used):
        parts.append(f"{'=' * 80}\nMSG: {_HEADER}\n{definition('std_msgs/msg/Header')}")
    return texts[kind] + "".join(parts)


def serialize(plain: Any, stamp: int = 0) -> bytes:
    """One of the protocol's messages as CDR. `stamp`, in nanoseconds, is for its header if any."""
    return bytes(
        own_store().serialize_cdr(_converted(plain, stamp), f"{PACKAGE}/msg/{type(plain).__name__}")
    )


def serialize_text(text: str) -> bytes:
    """A std_msgs String as CDR."""
    return bytes(own_store().serialize_cdr(own_store().types[STRING](text), STRING))


def _header(stamp: int) -> Any:
    kinds = own_store().types
    time = kinds["builtin_interfaces/msg/Time"](*divmod(stamp, 10**9))
    return kinds["std_msgs/msg/Header"](time, "")


def _converted(plain: Any, stamp: int = 0) -> Any:
    kind = f"{PACKAGE}/msg/{type(plain).__name__}"
    values = []
    for name, element in _layout(kind):
        if name == "header":
            values.append(_header(stamp))
            continue
        value = getattr(plain, name)
        if element is None:
            value = _converted(value) if is_dataclass(value) else value
        elif element in ("float64", "uint32"):
            value = np.array(value, dtype=element)
        elif element != "string":
            value = [_converted(value)] if value else []
        values.append(value)
    return own_store().types[kind](*values)


@cache
def _layout(kind: str) -> list[tuple[str, str | None]]:
    """Each field's name, and the type of its elements if it is a list."""
    layout: list[tuple[str, str | None]] = []
    for name, (form, detail) in own_store().fielddefs[kind][1]:
        inner = detail[0][1] if form.name == "SEQUENCE" else None
        layout.append((name, inner[0] if isinstance(inner, tuple) else inner))
    return layout
