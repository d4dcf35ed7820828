"""Large swarms in the simulator."""

from __future__ import annotations

import time

from alpha_centrality_ros import api
from measuring import geometric, sandbox


def simulated() -> None:
    """The time for each link and round should not depend on the size."""
    with sandbox() as (_, folder, _):
        for robots in (100, 1000):
            swarm = api.load_swarm(geometric(folder, robots))
            began = time.process_time()
            result = api.simulate(swarm)
            seconds, links = time.process_time() - began, swarm.adjacency.nnz // 2
            print(
                f"simulate, {robots} robots, {links} links: round {result.rounds} after "
                f"{seconds:.1f} s, "
                f"{1e6 * seconds / links / (result.rounds or 1):.1f} us a link and "
                f"round, error {result.errors(api.solve(swarm)).max():.0e}"
            )


if __name__ == "__main__":
    simulated()
