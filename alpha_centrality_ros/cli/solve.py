"""alpha-centrality solve."""

from __future__ import annotations

import argparse

from ..exact.answer import solve
from .common import options, results


def configure(parser: argparse.ArgumentParser) -> None:
    """Add the command's arguments."""
    options.add_swarm(parser)
    options.add_output(parser)


def execute(arguments: argparse.Namespace) -> int:
    """Print the exact answer."""
    swarm = options.swarm_of(arguments)
    result = solve(swarm)
    results.show(arguments, result, swarm)
    return results.control_exit(result)
