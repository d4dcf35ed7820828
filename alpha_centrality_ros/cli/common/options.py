"""Arguments that several commands share."""

from __future__ import annotations

import argparse
import math
from typing import TYPE_CHECKING

from ...swarm.graphs.options import CHOICES, FLAGS, HELP, GraphOptions

if TYPE_CHECKING:
    from ...swarm.model import Swarm

_VALUES = {"from": "COLUMN", "to": "COLUMN", "range": "METRES"}


def add_swarm(parser: argparse.ArgumentParser, optional: bool = False) -> None:
    """Add SWARM and the options that change how it is read."""
    parser.add_argument(
        "swarm",
        nargs="?" if optional else None,
        metavar="SWARM",
        help="a swarm file, a graph file, or a bundled example such as paper15",
    )
    parser.add_argument("--alpha", help="a number or auto, in place of the file's alpha")
    parser.add_argument(
        "--set",
        action="append",
        default=[],
        metavar="KEY=VALUE",
        help="replace a key of the swarm file, as in rate=20 or motion.max_speed=0.5; repeatable",
    )


def add_graph_options(parser: argparse.ArgumentParser) -> None:
    """Complete a command that takes a SWARM. Call it last, so that --help lists these last."""
    group = parser.add_argument_group("graph files")
    for key, text in HELP.items():
        if key in FLAGS:
            group.add_argument(f"--{key}", action="store_true", default=None, help=text)
        else:
            group.add_argument(
                f"--{key}", choices=CHOICES.get(key), metavar=_VALUES.get(key), help=text
            )


def add_output(parser: argparse.ArgumentParser) -> None:
    """Add the options of a command that ends with a result."""
    parser.add_argument("--json", action="store_true", help="print the result as one JSON object")
    parser.add_argument(
        "--katz", action="store_true", help="set every z to 1, and report Katz centrality, c - 1"
    )


def add_force(parser: argparse.ArgumentParser) -> None:
    """Add the option of a command that writes files."""
    parser.add_argument("--force", action="store_true", help="replace a file that exists")


def swarm_of(arguments: argparse.Namespace) -> Swarm:
    """The checked swarm that the arguments name."""
    # SciPy is slow to import, and `agent --params-file` can do without it.
    from ...loading.files import load_swarm
    from ...swarm.file.changes import Change

    reading = GraphOptions.of({key: getattr(arguments, key) for key in HELP})
    katz = getattr(arguments, "katz", False)
    changes = list(map(Change.typed, arguments.set))
    if (alpha := arguments.alpha) is not None:
        changes.append(Change.of(f"--alpha {alpha}", ["alpha"], alpha))
    return load_swarm(arguments.swarm, options=reading, changes=changes, katz=katz)


def count(text: str) -> int:
    """An argument that is a whole number, 0 or more."""
    if not (text.isascii() and text.isdigit()):
        raise argparse.ArgumentTypeError(f"must be a whole number, 0 or more, not {text!r}")
    return int(text)


def seconds(text: str) -> float:
    """An argument that is a length of time."""
    try:
        if 0 < float(text) < math.inf:
            return float(text)
    except ValueError:
        pass
    raise argparse.ArgumentTypeError(f"must be a positive number of seconds, not {text!r}")
