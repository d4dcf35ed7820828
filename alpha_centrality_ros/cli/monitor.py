"""alpha-centrality monitor."""

from __future__ import annotations

import argparse
import time

from ..interface import topics
from ..nodes.stopping import Stop
from .common import listening


def configure(parser: argparse.ArgumentParser) -> None:
    """Add the command's arguments."""
    listening.add_target(parser)


def execute(arguments: argparse.Namespace) -> int:
    """Publish markers until Ctrl-C."""
    stop = Stop()
    with listening.listener_of(arguments) as node:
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
