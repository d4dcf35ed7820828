"""How much of the time 16 wandering robots are equally central: `protection.py [SEEDS]`."""

from __future__ import annotations

import logging
import sys
import tempfile
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from support.churn import WARM_UP, off_the_walls
from support.protection import NUMERIC, ROBOTS, Wanderers, slowly
from support.released import COMMITS, importer
from support.swarms import names

SCENES: dict[str, dict[str, Any]] = {
    "slow": {"walk": slowly},
    "slow, 20% loss": {"walk": slowly, "loss": 0.2},
    "fast": {},
    "fast, 20% loss": {"loss": 0.2},
    "splitting": {"walk": off_the_walls},
    "splitting, 20% loss": {"walk": off_the_walls, "loss": 0.2},
    "weights 0.5 to 3": {"min_weight": 0.5, "max_weight": 3},
}
RUNS = {
    f"{NUMERIC}": (NUMERIC, False),
    "equal": ("equal", False),
    f"equal, {COMMITS['v2']}": ("equal", True),
}
SAMPLES, ROUNDS = 10, 100


def measure(seed: int, target: Any, released: bool, **scene: Any) -> list[float]:
    """Both shares, and the cost of the weights over the least possible."""
    logging.disable(logging.WARNING)  # these swarms are meant to split
    robots = Wanderers(seed, target, **scene)
    if released:
        with tempfile.TemporaryDirectory() as folder:
            sys.path.append(folder)
            robots.mix(importer(Path(folder)), "v2", names(ROBOTS), leader="r1")
    for _ in range(WARM_UP):
        robots.step()
    found = [(*robots.shares(ROUNDS), *robots.costs()) for _ in range(SAMPLES)]
    weights, c, cost, least = np.mean(found, axis=0)
    return [weights, c, cost / least if least else np.nan]


def main(seeds: str = "6") -> None:
    """Print the figures."""
    print(f"share of {SAMPLES * ROUNDS} rounds: mean (worst to best of {seeds} seeds)")
    print(f"{'':21}{'target':16}{'weights in force':20}{'c within 1%':13}cost / least")
    with ProcessPoolExecutor(2) as pool:
        for name, scene in SCENES.items():
            for label, (target, released) in RUNS.items():
                run = partial(measure, target=target, released=released, **scene)
                weights, c, cost = np.array(list(pool.map(run, range(int(seeds))))).T
                share = f"{weights.mean():4.0%} ({weights.min():.0%} to {weights.max():.0%})"
                price = f"{np.nanmean(cost):.2f}" if label == "equal" else ""
                print(f"{name:21}{label:16}{share:20}{c.mean():4.0%}{'':9}{price}")


if __name__ == "__main__":
    main(*sys.argv[1:])
