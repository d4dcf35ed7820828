"""alpha-centrality policy."""

from __future__ import annotations

import argparse
import logging
from pathlib import Path

from ..interface.policy import policy_text
from ..interface.topics import prefix_of
from .common import options
from .common.output import write_new

_log = logging.getLogger(__name__)


def configure(parser: argparse.ArgumentParser) -> None:
    """Add the command's arguments."""
    options.add_swarm(parser)
    parser.add_argument(
        "-o", "--output", type=Path, metavar="FILE", help="the file (default: standard output)"
    )
    parser.add_argument(
        "--namespace", default="", metavar="PREFIX", help="where the swarm lives, such as /fleet"
    )
    options.add_force(parser)


def execute(arguments: argparse.Namespace) -> int:
    """Write the policy."""
    text = policy_text(options.swarm_of(arguments), prefix_of(arguments.namespace))
    if arguments.output is None:
        print(text, end="")
        return 0
    write_new({arguments.output: text}, arguments.force)
    _log.info(
        "Make the keys with: ros2 security generate_artifacts -k keys -p %s", arguments.output
    )
    return 0
