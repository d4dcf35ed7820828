"""alpha-centrality monitor."""

from __future__ import annotations

import argparse
import logging
import time
from contextlib import closing
from typing import TYPE_CHECKING

from ..gazebo import install
from ..gazebo.link import Link
from ..host.signals import Shutdown
from ..interface import topics
from ..protocol.errors import InputError
from .common import listening

if TYPE_CHECKING:
    from ..nodes.listeners.listener import Listener

_WINDOW_PATIENCE = 240.0  # seconds; software rendering on a busy host has taken 100
_CAMERA_FLIGHT = 2.0
_log = logging.getLogger(__name__)


def configure(parser: argparse.ArgumentParser) -> None:
    """Add the command's arguments."""
    listening.add_target(parser)
    parser.add_argument(
        "--markers", metavar="TOPIC", help=f"publish only here, and not on /{topics.MARKERS}"
    )
    parser.add_argument(
        "--gazebo",
        metavar="WORLD",
        help="draw in the window of Gazebo instead, and then unpause the world of this name",
    )


def execute(arguments: argparse.Namespace) -> int:
    """Publish markers until Ctrl-C."""
    stop = Shutdown()
    with listening.listener_of(arguments) as node:
        if arguments.gazebo:
            _draw_in_gazebo(node, arguments.gazebo, stop)
            return 0
        from visualization_msgs.msg import MarkerArray

        from ..nodes.listeners.markers import Painter
        from ..nodes.runtime.spinning import creating

        painter = Painter(node.seen)
        usual = {f"/{topics.MARKERS}", f"{node.prefix}/{topics.MARKERS}"}
        wanted = [topics.prefix_of(arguments.markers)] if arguments.markers else usual
        with creating("monitor"):
            publishers = [node.create_publisher(MarkerArray, topic, 1) for topic in wanted]
        while not stop:
            began = time.monotonic()
            node.poll()
            for publisher in publishers:
                if publisher.get_subscription_count():
                    publisher.publish(painter.paint(began))
            _rest(stop, began)
    return 0


def _rest(stop: Shutdown, began: float) -> None:
    """Draw five times a second, or less often to take a third of a core, but once in 3 s."""
    stop.sleep_until(began + min(max(0.2, 3 * (time.monotonic() - began)), 3.0))


def _draw_in_gazebo(node: Listener, world: str, stop: Shutdown) -> None:
    from ..nodes.listeners.scenery import Scenery

    with closing(Link(install.require(bindings=False))) as link:
        scenery, deadline = Scenery(node.seen, link, world), time.monotonic() + _WINDOW_PATIENCE
        _log.info("the robots wait until Gazebo's window has drawn")
        while not (stop or (scenery.draw() and scenery.frame())):
            if time.monotonic() > deadline:
                _log.warning("Gazebo's window does not answer, so the robots start without it")
                break
            stop.sleep_until(time.monotonic() + 0.2)
        stop.sleep_until(time.monotonic() + _CAMERA_FLIGHT)
        deadline = time.monotonic() + _WINDOW_PATIENCE
        while not (stop or scenery.unpause()):
            if time.monotonic() > deadline:
                raise InputError(f"Gazebo does not unpause a world named {world!r}")
            stop.sleep_until(time.monotonic() + 0.2)
        while not stop:
            began = time.monotonic()
            node.poll()
            scenery.draw()
            _rest(stop, began)
