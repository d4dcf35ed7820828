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
    swarm = options.swarm_of(arguments)
    result = solve(swarm)
    report.show(arguments, result, swarm)
    return report.control_exit(result)
