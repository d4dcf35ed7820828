"""Whether a Gazebo that we can use is installed, and if not, how to get one."""

from __future__ import annotations

import os
import re
import shutil
import subprocess

from ..protocol.errors import InputError

_HARMONIC = 8


def require(has_bridge: bool) -> None:
    """Raise InputError unless `gz sim` and the bridge are there."""
    missing = [] if has_bridge else ["the package ros_gz_bridge"]
    if not shutil.which("gz"):
        missing.insert(0, "Gazebo's 'gz' command")
    elif _newest_simulator() < _HARMONIC:  # the bridge alone brings a gz without one
        missing.insert(0, "'gz sim' of Gazebo Harmonic or later")
    if missing:
        distro = os.environ.get("ROS_DISTRO", "jazzy")
        package = f"'sudo apt install ros-{distro}-ros-gz'"
        if distro == "humble":  # whose ros-gz is the older Gazebo Fortress
            package = "'sudo apt install ros-humble-ros-gzharmonic', from Gazebo's own repository"
        raise InputError(
            f"cannot find {' or '.join(missing)}. Install Gazebo and its bridge with {package}, "
            "or use swarm.launch.py, which has a simulator of its own"
        )


def _newest_simulator() -> int:
    command = ["gz", "sim", "--versions"]
    try:
        done = subprocess.run(command, capture_output=True, text=True, timeout=60, check=True)
    except (OSError, subprocess.SubprocessError):
        return 0
    return max(map(int, re.findall(r"^(\d+)\.\d+\.\d+", done.stdout, re.M)), default=0)
