"""The nodes' executables. Each is configured by ROS arguments alone."""

from __future__ import annotations

import gc
import importlib
import os
import sys
from collections.abc import Sequence
from itertools import groupby

from ..interface.topics import NEXT_NODE
from ..protocol.errors import InputError
from .stopping import Stop

_KINDS = {
    "centrality": "CentralityNode",
    "motion": "MotionNode",
    "simulator": "SimulatorNode",
    "gazebo_bases": "GazeboBasesNode",
}


def run(wanted: Sequence[Sequence[str]]) -> int:
    """Run nodes, each given as its kind and its ROS arguments, and return the exit status."""
    stop = Stop()  # before the slow imports, so that an early Ctrl-C is clean too
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # rclpy imports NumPy
    from .host import ros, spin

    alone = len(wanted) == 1
    try:
        with ros(wanted[0] if alone else ["--ros-args", "--disable-external-lib-logs"]):
            nodes = []
            for kind, *arguments in wanted:
                make = getattr(importlib.import_module(f".{kind}", __package__), _KINDS[kind])
                if not stop:
                    nodes.append(make() if alone else make(cli_args=arguments))
            gc.freeze()  # or each full collection would walk all that was imported
            spin(nodes, stop)
    except InputError as error:
        for problem in error.problems:
            print(f"error: {problem}", file=sys.stderr)
        return 2
    return 0


def main() -> int:
    """The executable alpha_centrality_node."""
    return run([["centrality", *sys.argv[1:]]])


def motion() -> int:
    """The executable alpha_centrality_motion."""
    return run([["motion", *sys.argv[1:]]])


def simulator() -> int:
    """The executable alpha_centrality_simulator."""
    return run([["simulator", *sys.argv[1:]]])


if __name__ == "__main__":
    parts = groupby(sys.argv[1:], NEXT_NODE.__eq__)
    sys.exit(run([list(words) for separator, words in parts if not separator]))
