"""Swarms of any size at one density."""

import math

import numpy as np

from alpha_centrality_ros.api import make_swarm

from .swarms import names


def lattice(size, **settings):
    """Robots in a square, each within 0.1 m of a point of a 1 m grid."""
    rng, width = np.random.default_rng(0), math.ceil(math.sqrt(size))
    starts = np.c_[np.divmod(np.arange(size), width)] + rng.uniform(-0.07, 0.07, (size, 2))
    settings = {"mixing": "accelerated", **settings}
    return make_swarm(names=names(size), start=starts, x0=rng.uniform(0, 30, size), **settings)
