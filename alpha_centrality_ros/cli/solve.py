"""alpha-centrality solve."""

from __future__ import annotations

import argparse

from ..analysis.exact import solve
from . import options, report


def configure(parser: argparse.ArgumentParser) -> None:
    """Add the command's arguments."""
    options.add_swarm(parser)
    options.add_output(parser)


def execute(arguments: argparse.Namespace) -> int:
    """Print the exact answer."""
    report.show(arguments, solve(options.swarm_of(arguments)))
    return 0
