"""The launch actions that show or record a swarm."""

from __future__ import annotations

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from ament_index_python import get_package_share_path, get_packages_with_prefixes
from launch import Action, LaunchContext
from launch.actions import ExecuteProcess
from launch_ros.actions import Node

from ..host.signals import launcher_environment
from ..interface import topics
from ..observation.bags.writer import check_new
from ..protocol.errors import InputError
from .actions import flag, operator_arguments, text
from .plan import COMMAND


def listeners(context: LaunchContext, environment: Mapping[str, str], prefix: str) -> list[Action]:
    """The recorder, the monitor and RViz, as far as the launch arguments ask for them."""
    swarm, alpha, bag = (text(context, name) for name in ("swarm", "alpha", "record"))
    target = [
        "--local",
        f"--namespace={prefix}",
        *[f"--alpha={alpha}"] * bool(alpha),
        *["--", swarm] * bool(swarm),
    ]
    commands = {}
    if bag:
        check_new(Path(bag).expanduser())
        commands["recorder"] = ["watch", "--quiet", f"--record={Path(bag).expanduser()}"]
    if flag(context, "rviz") or flag(context, "monitor"):
        commands["monitor"] = ["monitor", f"--markers={prefix}/{topics.MARKERS}"]
    common = {"additional_env": {**environment, **launcher_environment()}, "output": "screen"}
    found = [
        ExecuteProcess(
            cmd=[*COMMAND, *words, *target],
            name=name,
            on_exit=_lost_bag if name == "recorder" else None,
            **common,
        )
        for name, words in commands.items()
    ]
    if flag(context, "rviz"):
        if "rviz2" not in get_packages_with_prefixes():
            distro = os.environ.get("ROS_DISTRO", "jazzy")
            raise InputError(
                f"cannot find RViz; install it with 'sudo apt install ros-{distro}-rviz2'"
            )
        view = get_package_share_path("alpha_centrality_ros") / "config" / "swarm.rviz"
        found.append(
            Node(
                package="rviz2",
                executable="rviz2",
                arguments=["-d", str(view), *operator_arguments()],
                remappings=[
                    (f"/{one}", f"{prefix}/{one}") for one in (topics.MARKERS, topics.GOAL)
                ],
                **common,
            )
        )
    return found


def _lost_bag(event: Any, context: LaunchContext) -> None:
    """An experiment must not go on unrecorded. An error here ends the launch, with status 1."""
    if event.returncode and not context.is_shutdown:
        raise InputError(f"the recorder has failed, with status {event.returncode}")
