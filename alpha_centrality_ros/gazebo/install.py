"""Finds a Gazebo that will do: the shell's, or else the one that `make gazebo` installed."""

from __future__ import annotations

import os
import re
import shutil
import subprocess
import sys
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

from ..protocol.errors import InputError

CHOSEN = "ALPHA_CENTRALITY_GAZEBO"  # a conda environment to use in place of any other
OWN = Path(__file__).resolve().parents[2] / ".gazebo" / "env"
COMPLETE = ".alpha_centrality"  # a file in OWN, which an interrupted install lacks
RELAY = Path(__file__).with_name("relay.py")
_HARMONIC = 8
_DRIVERS = "glvnd/egl_vendor.d"
_ROS_ONLY = ("LD_LIBRARY_PATH", "LD_PRELOAD", "PYTHONPATH", "PYTHONHOME")
_ACTIVATE = 'for f in "$CONDA_PREFIX"/etc/conda/activate.d/*.sh; do . "$f"; done >&2; env -0'


class Gazebo(NamedTuple):
    """`changes` make the environment its own. `relay` is empty without its Python bindings."""

    gz: str
    relay: Sequence[str]
    changes: Mapping[str, str]


def find(bindings: bool) -> Gazebo | None:
    """The first that has `gz sim` of Harmonic or later, and its `bindings` if those are needed."""
    return next((one for one in _candidates() if one.relay or not bindings), None)


def require(bindings: bool) -> Gazebo:
    """As `find`, or else InputError."""
    if found := find(bindings):
        return found
    what = "Gazebo Harmonic or later" + ", with its Python bindings" * bindings
    if chosen := os.environ.get(CHOSEN):
        raise InputError(f"{CHOSEN} names {chosen}, which does not hold {what}")
    raise InputError(
        f"cannot find {what}. In a checkout, 'make gazebo' installs one. Elsewhere, make a conda "
        f"environment with conda-forge's gz-sim and gz-transport-python, and name it in {CHOSEN}"
    )


def require_for_launch(has_bridge: bool) -> Gazebo:
    """The shell's Gazebo, for which ros_gz_bridge was built, or else InputError."""
    missing = [] if has_bridge else ["the package ros_gz_bridge"]
    gz = shutil.which("gz")
    if not gz or _version(gz, {}) < _HARMONIC:
        # The bridge alone brings a gz without a simulator.
        missing.insert(0, "'gz sim' of Gazebo Harmonic or later" if gz else "Gazebo's 'gz' command")
    if missing or not gz:
        distro = os.environ.get("ROS_DISTRO", "jazzy")
        package = f"'sudo apt install ros-{distro}-ros-gz'"
        if distro == "humble":  # whose ros-gz is the older Gazebo Fortress
            package = "'sudo apt install ros-humble-ros-gzharmonic', from Gazebo's own repository"
        raise InputError(
            f"cannot find {' or '.join(missing)}. Install Gazebo and its bridge with {package}, "
            "or use 'make gazebo', or swarm.launch.py, which has a simulator of its own"
        )
    return Gazebo(gz, (), {CHOSEN: ""})


def has_display() -> bool:
    """Whether a window could open."""
    local = re.fullmatch(r"(?:unix)?:(\d+)(?:\.\d+)?", display := os.environ.get("DISPLAY", ""))
    if not local:
        return bool(display or os.environ.get("WAYLAND_DISPLAY"))
    socket = f"/tmp/.X11-unix/X{local[1]}"
    return Path(socket).exists() or f"@{socket}\n" in Path("/proc/net/unix").read_text()


def has_driver() -> bool:
    """Whether the machine has any OpenGL driver for rendering without a window."""
    return any(any(Path(top, _DRIVERS).glob("*.json")) for top in ("/usr/share", "/etc"))


def _candidates() -> Iterator[Gazebo]:
    chosen = os.environ.get(CHOSEN)
    prefixes = [Path(chosen).expanduser()] if chosen else [None, *[OWN] * (OWN / COMPLETE).exists()]
    for prefix in prefixes:
        if not (gz := shutil.which("gz", path=prefix and prefix / "bin")):
            continue
        changes = _activation(prefix) if prefix else {}
        if (version := _version(gz, changes)) >= _HARMONIC:
            pythons = [
                Path(gz).with_name("python3"),
                *[sys.executable, "/usr/bin/python3"] * (not prefix),
            ]
            relays = ([str(python), str(RELAY), str(version)] for python in pythons)
            relay = next((one for one in relays if _output(one, changes) is not None), ())
            yield Gazebo(gz, relay, changes)


def _activation(prefix: Path) -> dict[str, str]:
    """conda's gz finds its plugins by variables that its environment's scripts set."""
    path = os.pathsep.join([str(prefix / "bin"), os.environ.get("PATH", "")])
    first = {"CONDA_PREFIX": str(prefix), "PATH": path, **dict.fromkeys(_ROS_ONLY, "")}
    if not has_driver():
        first["__EGL_VENDOR_LIBRARY_DIRS"] = str(prefix / "share" / _DRIVERS)
    pairs = (
        line.partition("=")
        for line in (_output(["bash", "-c", _ACTIVATE], first) or "").split("\0")
    )
    found = {name: value for name, _, value in pairs if name and os.environ.get(name) != value}
    return {**found, **first, "PROJ_NETWORK": "OFF", CHOSEN: str(prefix)}


def _version(gz: str, changes: Mapping[str, str]) -> int:
    text = _output([gz, "sim", "--versions"], changes) or ""
    return max(map(int, re.findall(r"^(\d+)\.\d+\.\d+", text, re.M)), default=0)


def _output(command: Sequence[str], changes: Mapping[str, str]) -> str | None:
    try:
        return subprocess.run(
            command,
            env={**os.environ, **changes},
            stdin=subprocess.DEVNULL,
            capture_output=True,
            text=True,
            errors="surrogateescape",
            timeout=120,
            check=True,
        ).stdout
    except (OSError, subprocess.SubprocessError):
        return None
