"""Commented swarm files to start from."""

from __future__ import annotations

import cmath
import math
import random
from itertools import combinations

import numpy as np
from scipy.sparse import csgraph
from scipy.spatial import distance

from ...protocol.errors import InputError

SHAPES = ("ring", "line", "grid", "star", "complete", "geometric")
_MOST = {"complete": 500, "geometric": 2000}
_HEAD = """\
# {count} robots, linked as a {shape} graph. Check it with: alpha-centrality check FILE
version: 1
alpha: auto            # how far influence carries; a number must be below 1 / spectral radius
rate: 10               # rounds per second
mixing: cascade        # or accelerated, which settles sooner
schedule: free         # or lockstep, for the paper's exact trajectory
tolerance: 1.0e-6      # the relative error that counts as settled
{motion}motion: {{}}{pad}           # drive to a meeting point; robots then have a start, and no x0

# control:             # change the weights to reach a wanted centrality
#   target: equal      # or a number, or a map by robot
#   min_weight: 0.1

# z is a robot's own importance, and x0 its value: a number or a list.
# Add, for example, weights: {{r2: 2.5}} for the weights that a robot gives to others.
robots:
"""


def template(shape: str, count: int, seed: int = 0, motion: bool = False) -> str:
    """The text of a swarm file. `seed` decides the values, and a geometric graph's layout."""
    most = _MOST.get(shape, 10_000)
    if not 1 <= count <= most:
        raise InputError(f"a {shape} swarm may have 1 to {most:,} robots, not {count}")
    rng = random.Random(seed)
    points, links = _graph(shape, count, rng)
    text = _HEAD.format(count=count, shape=shape, motion="# " * (not motion), pad="  " * motion)
    for number, at in enumerate(points, 1):
        start, x0 = f"start: [{at.real:.2f}, {at.imag:.2f}, 0]", f"x0: {rng.uniform(0, 30):.1f}"
        text += f"  r{number}: {{z: 1, {start if motion else x0}}}\n"
    text += "\n# Each link has weight 1 in both directions.\nlinks:\n"
    return text + "".join(f"  - [r{one + 1}, r{other + 1}]\n" for one, other in links)


def _graph(
    shape: str, count: int, rng: random.Random
) -> tuple[list[complex], list[tuple[int, int]]]:
    """Where the robots stand, about a metre apart, and the links."""
    circle = [cmath.rect(max(count / math.tau, 1), math.tau * n / count) for n in range(count)]
    chain = [(n, n + 1) for n in range(count - 1)]
    width = math.ceil(math.sqrt(count))
    if shape == "ring":
        return circle, chain + [(count - 1, 0)] * (count > 2)
    if shape == "line":
        return [complex(n) for n in range(count)], chain
    if shape == "star":
        return [0j, *circle[1:]], [(0, n) for n in range(1, count)]
    if shape == "complete":
        return circle, list(combinations(range(count), 2))
    if shape == "grid":
        links = [link for link in chain if link[1] % width]
        links += [(n, n + width) for n in range(count - width)]
        return [complex(n % width, n // width) for n in range(count)], sorted(links)
    points: list[complex] = []
    while len(points) < count:
        point = complex(rng.uniform(0, width), rng.uniform(0, width))
        if all(abs(point - other) > 0.5 for other in points):
            points.append(point)
    apart = distance.squareform(distance.pdist([(at.real, at.imag) for at in points]))
    reach = max(1.5, csgraph.minimum_spanning_tree(apart).max())  # so that all are connected
    return points, [(i, j) for i, j in np.argwhere(np.triu(apart <= reach, 1)).tolist()]
