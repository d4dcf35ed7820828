"""alpha-centrality plot."""

from __future__ import annotations

import argparse
import logging
from pathlib import Path

from ..observation.animation import animate
from ..observation.figure import draw
from ..observation.frames import Film
from ..observation.history import History
from ..protocol.errors import InputError
from .common.output import write_new

_log = logging.getLogger(__name__)


def configure(parser: argparse.ArgumentParser) -> None:
    """Add the command's arguments."""
    parser.add_argument("bag", type=Path, metavar="BAG", help="a bag's folder, or an MCAP file")
    parser.add_argument(
        "-o",
        "--output",
        type=Path,
        required=True,
        metavar="FILE",
        help="a .png, .pdf or .svg file, or a .gif for an animation",
    )


def execute(arguments: argparse.Namespace) -> int:
    """Draw the run. A picture can always be drawn again, so an old one is replaced."""
    form = arguments.output.suffix.lower()[1:]
    if form not in ("png", "pdf", "svg", "gif"):
        raise InputError(f"{arguments.output} must end in .png, .pdf or .svg, or in .gif")
    bag = arguments.bag
    picture = animate(Film(bag)) if form == "gif" else draw(History(bag), form)
    write_new({arguments.output: picture}, force=True)
    _log.info("The picture is in %s", arguments.output)
    return 0
