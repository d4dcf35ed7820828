"""alpha-centrality export."""

from __future__ import annotations

import argparse
import io
import sys
from pathlib import Path

from ..observation.export import write_csv
from .common import options
from .common.output import write_new


def configure(parser: argparse.ArgumentParser) -> None:
    """Add the command's arguments."""
    parser.add_argument("bag", type=Path, metavar="BAG", help="a bag's folder, or an MCAP file")
    parser.add_argument(
        "-o", "--output", type=Path, metavar="FILE", help="in place of standard output"
    )
    parser.add_argument(
        "--plain-names", action="store_true", help="put no ' before names such as 010 or =a"
    )
    options.add_force(parser)


def execute(arguments: argparse.Namespace) -> int:
    """Write the run as CSV."""
    if arguments.output is None:
        write_csv(arguments.bag, sys.stdout, arguments.plain_names)
        return 0
    table = io.StringIO()
    write_csv(arguments.bag, table, arguments.plain_names)
    text = table.getvalue()
    mark = "" if text.isascii() else "\ufeff"  # without it, Excel garbles the names
    write_new({arguments.output: mark + text}, arguments.force)
    return 0
