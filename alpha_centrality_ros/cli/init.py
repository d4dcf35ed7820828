"""alpha-centrality init."""

from __future__ import annotations

import argparse
from pathlib import Path

from ..swarm.file.templates import SHAPES, template
from .common import options
from .common.output import write_new


def configure(parser: argparse.ArgumentParser) -> None:
    """Add the command's arguments."""
    parser.add_argument("shape", choices=SHAPES, help="geometric links robots scattered at random")
    parser.add_argument("robots", type=options.count, metavar="N", help="the number of robots")
    parser.add_argument(
        "-o", "--output", type=Path, metavar="FILE", help="in place of standard output"
    )
    parser.add_argument("--motion", action="store_true", help="make robots that gather")
    parser.add_argument("--seed", type=int, default=0, metavar="S", help="the seed of all chance")
    options.add_force(parser)


def execute(arguments: argparse.Namespace) -> int:
    """Write a commented swarm file."""
    text = template(arguments.shape, arguments.robots, arguments.seed, arguments.motion)
    if arguments.output:
        write_new({arguments.output: text}, arguments.force)
    else:
        print(text, end="")
    return 0
