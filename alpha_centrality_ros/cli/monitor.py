"""alpha-centrality monitor."""

from __future__ import annotations

import argparse
import time

from ..host.signals import Shutdown
from ..interface import topics
from .common import listening


def configure(parser: argparse.ArgumentParser) -> None:
    """Add the command's arguments."""
    listening.add_target(parser)
    parser.add_argument(
        "--markers", metavar="TOPIC", help=f"publish only here, and not on /{topics.MARKERS}"
    )


def execute(arguments: argparse.Namespace) -> int:
    """Publish markers until Ctrl-C."""
    stop = Shutdown()
    with listening.listener_of(arguments) as node:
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
            # Five times a second, but never more than a third of a core.
            stop.sleep_until(began + max(0.2, 3 * (time.monotonic() - began)))
    return 0
