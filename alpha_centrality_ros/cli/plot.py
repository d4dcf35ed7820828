"""alpha-centrality plot."""

from __future__ import annotations

import argparse
import logging
import re
from pathlib import Path

from ..observation.animation import animate
from ..observation.figure import draw
from ..observation.frames import Film
from ..observation.panels import NAMES
from ..observation.recording import Recording
from ..observation.round_axis import Span
from ..protocol.errors import InputError
from .common.output import write_new

_log = logging.getLogger(__name__)


def _panels(text: str) -> list[str]:
    names = [name.strip() for name in text.split(",")]
    if not all(names):
        raise argparse.ArgumentTypeError(
            f"must be names with commas between them, such as c,x, not {text!r}. "
            f"The panels are {', '.join(NAMES)}"
        )
    return names


def _span(text: str) -> Span:
    if not (found := re.fullmatch(r" *([0-9]{0,15}) *: *([0-9]{0,15}) *", text)):
        raise argparse.ArgumentTypeError(
            f"must be FIRST:LAST in whole rounds, such as 0:40, :40 or 100:, not {text!r}"
        )
    first, last = (int(end) if end else None for end in found.groups())
    if last is not None and last <= (first or 0):
        raise argparse.ArgumentTypeError(f"must end after it begins, but is {text!r}")
    return first, last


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
    parser.add_argument(
        "--panels",
        type=_panels,
        default=(),
        metavar="NAME,...",
        help=f"draw only these, in this order: any of {', '.join(NAMES)}, a part of x such as "
        "x_2, or an input's name",
    )
    parser.add_argument(
        "--rounds",
        type=_span,
        metavar="FIRST:LAST",
        help="draw only these rounds, on an even axis. Either end may be left out (default: the "
        "whole run, with long quiet stretches compressed)",
    )


def execute(arguments: argparse.Namespace) -> int:
    """Draw the run. A picture can always be drawn again, so an old one is replaced."""
    form = arguments.output.suffix.lower()[1:]
    if form not in ("png", "pdf", "svg", "gif"):
        raise InputError(f"{arguments.output} must end in .png, .pdf or .svg, or in .gif")
    bag, panels, span = arguments.bag, arguments.panels, arguments.rounds
    if form == "gif":
        picture = animate(Film(bag, panels, span))
    else:
        picture = draw(Recording(bag), form, panels, span)
    write_new({arguments.output: picture}, force=True)
    _log.info("The picture is in %s", arguments.output)
    return 0
