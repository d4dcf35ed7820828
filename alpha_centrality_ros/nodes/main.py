"""The executable alpha_centrality_node: one robot, configured by ROS arguments alone."""

from __future__ import annotations

import os
import sys

from ..bringup.stopping import Stop
from ..protocol.errors import InputError


def main() -> int:
    """Run the node until SIGINT or SIGTERM, and return the exit status."""
    stop = Stop()  # before the slow imports, so that an early Ctrl-C is clean too
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # rclpy imports NumPy
    from .centrality import CentralityNode
    from .host import ros, spin

    try:
        with ros(sys.argv):
            spin([CentralityNode()], stop)
    except InputError as error:
        for problem in error.problems:
            print(f"error: {problem}", file=sys.stderr)
        return 2
    return 0


if __name__ == "__main__":
    sys.exit(main())
