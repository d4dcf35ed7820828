"""How far the worst robot is from the answer of the moment, while the graph changes."""

from __future__ import annotations

from concurrent.futures import ProcessPoolExecutor
from functools import partial
from itertools import product

import numpy as np

from alpha_centrality_ros.protocol.settings import MIXINGS
from support.churn import off_the_walls, ring_errors, to_waypoints, wandering_error

SEEDS = range(10)


def main() -> None:
    """Print the figures."""
    with ProcessPoolExecutor(2) as pool:
        print("95th percentile, of the spread of x0: median / worst seed; accelerated, cascade")
        for walk, cut, loss in product((to_waypoints, off_the_walls), (False, True), (0, 0.2)):
            cells = []
            for mixing in reversed(MIXINGS):
                run = partial(wandering_error, walk=walk, cut=cut, loss=loss, mixing=mixing)
                errors = list(pool.map(run, SEEDS))
                cells.append(f"{np.median(errors):6.1%} / {max(errors):5.1%}")
            print(f"{walk.__name__:14}{'cut' if cut else 'range':6}loss {loss:.0%}\t", *cells)
        print("ring of 26, worst seed: rounds until the others stay within 5%, and the error then")
        for mixing, leader in product(reversed(MIXINGS), (False, True)):
            runs = list(pool.map(partial(ring_errors, leader=leader, mixing=mixing), SEEDS))
            rounds = max(np.flatnonzero(errors > 0.05).max() + 1 for errors in runs)
            late = max(errors[200:].max() for errors in runs)
            print(f"{mixing:12}{'the leader' if leader else 'another':11}{rounds:4} {late:6.1%}")


if __name__ == "__main__":
    main()
