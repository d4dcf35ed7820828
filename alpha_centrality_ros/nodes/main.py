"""The nodes' executables. Each is configured by ROS arguments alone."""

from __future__ import annotations

import importlib
import os
import sys
from collections.abc import Sequence

from ..bringup.stopping import Stop
from ..protocol.errors import InputError

_KINDS = {"centrality": "CentralityNode", "motion": "MotionNode", "simulator": "SimulatorNode"}


def run(kind: str, arguments: Sequence[str]) -> int:
    """Run a node until SIGINT or SIGTERM, and return the exit status."""
    stop = Stop()  # before the slow imports, so that an early Ctrl-C is clean too
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # rclpy imports NumPy
    from .host import ros, spin

    make = getattr(importlib.import_module(f".{kind}", __package__), _KINDS[kind])
    try:
        with ros(arguments):
            spin([make()], stop)
    except InputError as error:
        for problem in error.problems:
            print(f"error: {problem}", file=sys.stderr)
        return 2
    return 0


def main() -> int:
    """The executable alpha_centrality_node."""
    return run("centrality", sys.argv)


def motion() -> int:
    """The executable alpha_centrality_motion."""
    return run("motion", sys.argv)


def simulator() -> int:
    """The executable alpha_centrality_simulator."""
    return run("simulator", sys.argv)


if __name__ == "__main__":
    sys.exit(run(sys.argv[1], sys.argv[1:]))
