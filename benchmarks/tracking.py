"""How well a swarm follows a moving target that only the robots near it can see."""

from __future__ import annotations

import cmath
import math
import random

import numpy as np

from alpha_centrality_ros import api
from alpha_centrality_ros.protocol.settings import MIXINGS
from support.swarms import network_of

SPEED, SIGHT, NOISE, RATE = 0.5, 2.5, 0.05, 10
PLACES = {f"r{n}": complex(2 * (n % 5), 2 * (n // 5)) for n in range(10)}


def errors(mixing: str, loss: float, far: float | None, seed: int) -> list[float]:
    """Each robot's distance from the target in each round of two minutes, or NaN for no answer."""
    rng, start = random.Random(seed), {name: [at.real, at.imag] for name, at in PLACES.items()}
    inputs = {"target": {"size": 2, "outlier_distance": far}}
    swarm = api.make_swarm(start=start, range=3, inputs=inputs, mixing=mixing)
    network, found = network_of(swarm, seed), []
    network.loss = loss
    for number in range(130 * RATE):
        target = 4 + 1j + cmath.rect(2.5, SPEED * number / RATE / 2.5)
        for name, robot in network.robots.items():
            seen = target + complex(rng.gauss(0, NOISE), rng.gauss(0, NOISE))
            near = abs(target - PLACES[name]) < SIGHT
            robot.read(slice(2), (seen.real, seen.imag) if near else (math.nan, math.nan))
        network.step()
        if number >= 10 * RATE:
            found += [abs(complex(*one.estimate.x) - target) for one in network.robots.values()]
    return found


def main() -> None:
    """Print the figures."""
    for mixing in MIXINGS[::-1]:
        for loss, far in ((0, None), (0.2, None), (0, 1.0)):
            found = np.concatenate([errors(mixing, loss, far, seed) for seed in range(3)])
            mean, most = np.nanmean(found), np.nanpercentile(found, 95)
            print(
                f"{mixing:12} loss {loss:.0%}, outlier_distance {far}: mean {mean:.2f} m, "
                f"95% within {most:.2f} m, {np.isnan(found).mean():.1%} no answer"
            )


if __name__ == "__main__":
    main()
