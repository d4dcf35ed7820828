"""alpha-centrality monitor."""

from __future__ import annotations

import argparse
import time

from ..bringup import topics
from ..bringup.stopping import Stop
from . import looking


def configure(parser: argparse.ArgumentParser) -> None:
    """Add the command's arguments."""
    looking.add_target(parser)


def execute(arguments: argparse.Namespace) -> int:
    """Publish markers until Ctrl-C."""
    stop = Stop()
    with looking.onlooker_of(arguments) as node:
        from visualization_msgs.msg import MarkerArray

        from ..nodes.markers import Painter

        painter = Painter(node.seen)
        publisher = node.create_publisher(MarkerArray, f"/{topics.MARKERS}", 1)
        while not stop:
            began = time.monotonic()
            node.poll()
            if publisher.get_subscription_count():
                publisher.publish(painter.paint(began))
            # Five times a second, but never more than a third of a core.
            stop.sleep_until(began + max(0.2, 3 * (time.monotonic() - began)))
    return 0
