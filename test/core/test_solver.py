"""The sparse solver and the spectral radius, on the graphs that defeat one method or another."""

import numpy as np
import pytest
from scipy import sparse

from alpha_centrality_ros.api import InputError, make_swarm, solve
from alpha_centrality_ros.exact.spectrum import spectral_radius


def cycle(size, rng):
    return sparse.csr_matrix((np.ones(size), (np.arange(size), (np.arange(size) + 1) % size)))


def tangle(size, rng):
    """Well connected, with every row summing to 1."""
    where = (np.repeat(np.arange(size), 4), rng.integers(size, size=4 * size))
    return 0.5 * cycle(size, rng) + sparse.csr_matrix(
        (np.full(4 * size, 0.125), where), (size, size)
    )


def two_parts(size, rng):
    """Not strongly connected: a weaker tangle feeds a ring."""
    half = size // 2
    feed = sparse.identity(half) * 1e-3
    return sparse.bmat([[0.9 * tangle(half, rng), feed], [None, cycle(half, rng)]])


def tangle_with_a_long_loop(size, rng):
    half, matrix = (
        size // 2,
        sparse.block_diag([tangle(size // 2, rng), cycle(size // 2, rng)]).tolil(),
    )
    matrix[[0, half]] = matrix[[half, 0]]  # each part now leads into the other
    return matrix


SHAPES = [
    cycle,
    lambda n, rng: (cycle(n, rng) + cycle(n, rng).T) / 2,
    tangle,
    two_parts,
    tangle_with_a_long_loop,
]


@pytest.mark.parametrize("size", [40, 8000])
@pytest.mark.parametrize("shape", SHAPES, ids=["cycle", "ring", "tangle", "two parts", "loop"])
def test_accuracy_near_the_limit(shape, size):
    # Each shape has radius 1. Rescaling keeps that, but hides it from the row sums.
    rng = np.random.default_rng(0)
    scale = rng.uniform(0.3, 3, size)
    matrix = sparse.diags(scale) @ shape(size, rng).tocsr() @ sparse.diags(1 / scale)
    assert spectral_radius(matrix.tocsr()) == pytest.approx(1, rel=1e-9)

    c = solve(make_swarm(matrix, alpha=0.999)).c
    # A residual below e * z at every robot proves a relative error below e.
    entries, residual = matrix.tocoo(), 1 - c.astype(np.longdouble)
    gains = np.longdouble(0.999) * entries.data * c[entries.row]
    np.add.at(residual, entries.col, gains)
    assert np.abs(residual).max() < 1e-9
    with pytest.raises(InputError, match=r"largest usable alpha is 0\.999999"):
        make_swarm(matrix, alpha=1.001)


@pytest.mark.parametrize("size", [30, 5000])
def test_the_radius_of_a_directed_ring_is_the_geometric_mean(size):
    matrix = cycle(size, None)
    matrix.data = np.random.default_rng(1).uniform(0.2, 2, size)
    assert spectral_radius(matrix) == pytest.approx(np.exp(np.log(matrix.data).mean()), rel=1e-9)


def test_the_radius_of_small_random_matrices():
    rng = np.random.default_rng(2)
    for _ in range(40):
        dense = rng.uniform(0, 5, (9, 9)) * (rng.random((9, 9)) < rng.uniform(0.05, 0.5))
        wanted = max(abs(np.linalg.eigvals(dense)))
        assert spectral_radius(sparse.csr_matrix(dense)) == pytest.approx(wanted, abs=1e-9)
