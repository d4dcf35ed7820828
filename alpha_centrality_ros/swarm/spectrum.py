"""Sparse linear algebra on non-negative matrices."""

from __future__ import annotations

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph, linalg

from .model import Floats, Indices, Sparse

_RADIUS_ACCURACY = 1e-13


def cyclic_part(matrix: Sparse) -> tuple[Sparse, Indices]:
    """The positive entries that lie on a cycle, and each row's strongly connected block."""
    positive = matrix.tocsr(copy=True)
    positive.eliminate_zeros()
    block = csgraph.connected_components(positive, connection="strong")[1]
    entries = positive.tocoo()
    inner = block[entries.row] == block[entries.col]
    where = (entries.row[inner], entries.col[inner])
    return sparse.csr_matrix((entries.data[inner], where), shape=matrix.shape), block


def spectral_radius(matrix: Sparse) -> float:
    """The spectral radius, by Noda's iteration, which brackets it at every step.

    Eigenvalue routines are unreliable here: rings and chains are far from normal matrices.
    """
    cyclic, block = cyclic_part(matrix)
    size = cyclic.shape[0]
    rows = np.repeat(np.arange(size), np.diff(cyclic.indptr))
    identity, ones = sparse.identity(size, format="csc"), np.ones(size)
    high = np.inf
    for _ in range(300):
        sums = cyclic @ ones
        smallest = np.full(block.max() + 1, np.inf)
        np.minimum.at(smallest, block, sums)
        last, high, low = high, float(sums.max()), float(smallest.max())
        if min(high - low, last - high) <= _RADIUS_ACCURACY * high:
            break
        shifted = identity * (high * (1 + _RADIUS_ACCURACY)) - cyclic.tocsc()
        vector = linalg.splu(shifted, diag_pivot_thresh=0).solve(ones)
        # Rescaling the matrix, not a vector, keeps tiny parts of the eigenvector in range.
        cyclic.data *= vector[cyclic.indices] / vector[rows]
    return high


def solve_shifted(matrix: Sparse, right: Floats) -> Floats:
    """Solve (I - matrix) x = right, where the spectral radius of `matrix` is below 1."""
    shifted = sparse.identity(matrix.shape[0], format="csc") - matrix.tocsc()
    # Diagonal pivots keep every step free of cancellation, so small parts of x stay accurate.
    solution: Floats = linalg.splu(shifted, diag_pivot_thresh=0).solve(right)
    return solution


def largest_laplacian_eigenvalue(adjacency: Sparse) -> float:
    """The largest eigenvalue of the graph's Laplacian."""
    laplacian = csgraph.laplacian(adjacency)
    if laplacian.shape[0] <= 1000:
        return float(np.linalg.eigvalsh(laplacian.toarray())[-1])
    return float(linalg.eigsh(laplacian, k=1, tol=1e-6, return_eigenvectors=False)[0])
