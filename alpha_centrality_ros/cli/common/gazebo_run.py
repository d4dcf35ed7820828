"""The part of `run` that is Gazebo's: its options, its processes, its poses and its picture."""

from __future__ import annotations

import argparse
import logging
import os
from contextlib import closing
from pathlib import Path
from typing import TYPE_CHECKING

from ...bringup.gazebo import GazeboPlan
from ...bringup.plan import Process
from ...gazebo import install
from ...gazebo.link import Link
from ...gazebo.world import SCANS, Choices
from ...host.signals import Shutdown
from ...motion.settings import absolute_topic
from ...protocol.errors import InputError
from ...swarm.model import Swarm
from ...swarm.names import namespace

if TYPE_CHECKING:
    from ...nodes.listeners.listener import Listener

_FORMS = {".png": "PNG", ".jpg": "JPEG", ".jpeg": "JPEG"}
_OPTIONS = ("headless", "world", "model", "scans", "picture", "stay")
_log = logging.getLogger(__name__)


def configure(parser: argparse.ArgumentParser) -> None:
    """Add the options."""
    add = parser.add_argument_group("Gazebo").add_argument
    add("--gazebo", action="store_true", help="run the robots in Gazebo")
    add("--headless", action="store_true", help="show no window")
    add("--world", type=Path, metavar="FILE", help="an SDF world, which may hold the robots")
    add("--model", type=Path, metavar="FILE", help="the robot, as an SDF model or its folder")
    add("--scans", choices=SCANS, help="from Gazebo's lidar (default), or computed from the walls")
    add(
        "--picture", type=Path, metavar="FILE", help="save Gazebo's view at the end, as PNG or JPEG"
    )
    add(
        "--stay", action="store_true", help="go on after the end, until Ctrl-C or the window closes"
    )


def of(arguments: argparse.Namespace, swarm: Swarm) -> GazeboRun | None:
    """What the options ask for."""
    if arguments.gazebo:
        return GazeboRun(arguments, swarm)
    if given := [name for name in _OPTIONS if getattr(arguments, name)]:
        raise InputError(f"--{given[0]} needs --gazebo")
    return None


class GazeboRun:
    """Call `close` at the end. `positions` holds Gazebo's own, by the robots' names."""

    def __init__(self, arguments: argparse.Namespace, swarm: Swarm) -> None:
        picture: Path | None = arguments.picture
        if picture and picture.suffix.lower() not in _FORMS:
            raise InputError(f"{picture} must end in .png or .jpg")
        if picture and (picture.is_dir() or not os.access(picture.parent, os.W_OK)):
            raise InputError(f"cannot write {picture}: its folder is missing or read-only")
        scans, self._picture = arguments.scans or SCANS[0], picture
        choices = Choices(arguments.world, arguments.model, None, scans, bool(picture))
        self._plan = GazeboPlan(swarm, choices, arguments.headless)
        self.swarm, self.close = self._plan.swarm, self._plan.close
        self._gazebo = install.require(bindings=True)
        self.positions: dict[str, tuple[float, float]] = {}

    def processes(self, count: int | None) -> list[Process]:
        """All that run."""
        plan, gazebo = self._plan, self._gazebo
        return [*plan.programs(gazebo, {}), plan.own_bridge(gazebo), *plan.nodes(count)]

    def attach(self, node: Listener, domain: int) -> None:
        """Keep Gazebo on loopback and apart from any other, and listen for its poses."""
        from nav_msgs.msg import Odometry

        from ...nodes.runtime.intake import Inbox

        own = {"GZ_IP": "127.0.0.1", "GZ_PARTITION": f"alpha_centrality_{domain}"}
        os.environ.update(own)
        os.environ.pop("GZ_RELAY", None)
        _log.info("Starting Gazebo. For its tools: export GZ_IP=%s GZ_PARTITION=%s", *own.values())
        self._node, swarm = node, self.swarm
        self._poses = {
            name: Inbox(
                node,
                Odometry,
                absolute_topic(swarm.pose_settings(name).pose_topic, namespace(name)),
            )
            for name in swarm.names
        }

    def poll(self) -> bool:
        """Take the newest poses, and say whether each robot has one."""
        for name, inbox in self._poses.items():
            if (message := inbox.take()) is not None:
                self.positions[name] = (message.pose.pose.position.x, message.pose.pose.position.y)
        return len(self.positions) == len(self._poses)

    def photograph(self, stop: Shutdown) -> str | None:
        """Save the picture, if one is wanted. This gives the reason if that fails."""
        if self._picture is None:
            return None
        from ...nodes.listeners.scenery import Scenery

        with closing(Link(self._gazebo)) as link:
            scenery = Scenery(self._node.seen, link, self._plan.world.name)
            data = scenery.picture(_FORMS[self._picture.suffix.lower()], stop)
        if data is None:
            return "Gazebo's camera gave no picture; it needs EGL, as from the package libegl-mesa0"
        self._picture.write_bytes(data)
        _log.info("Gazebo's view is in %s", self._picture)
        return None
