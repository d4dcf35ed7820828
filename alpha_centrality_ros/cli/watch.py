"""alpha-centrality watch."""

from __future__ import annotations

import argparse
import logging
import math
import os
import sys
import time

from ..host.signals import Shutdown
from ..observation.live_table import Display
from .common import listening, options

_log = logging.getLogger(__name__)
_HINT_AFTER = 5.0


def configure(parser: argparse.ArgumentParser) -> None:
    """Add the command's arguments."""
    listening.add_target(parser)
    listening.add_record(parser)
    parser.add_argument(
        "--duration", type=options.seconds, default=math.inf, metavar="S", help="stop after S s"
    )
    parser.add_argument("--quiet", action="store_true", help="show nothing; for use with --record")


def execute(arguments: argparse.Namespace) -> int:
    """Show the robots until Ctrl-C."""
    stop, hint = Shutdown(), _HINT_AFTER
    with listening.listener_of(arguments) as node, Display(sys.stdout, 1.0, True) as display:
        began = time.monotonic()
        while not stop and (elapsed := time.monotonic() - began) < arguments.duration:
            node.poll()
            if display.due(elapsed) and not arguments.quiet:
                display.show(node.seen.robots(time.monotonic()), elapsed, node.seen.order_lines())
            if elapsed > hint and not node.seen.states and not arguments.quiet:
                hint = math.inf
                _log.warning(
                    "no robot heard yet in ROS domain %s", os.environ.get("ROS_DOMAIN_ID", "0")
                )
            stop.sleep_until(time.monotonic() + 0.1)
        node.poll()
    return 0
