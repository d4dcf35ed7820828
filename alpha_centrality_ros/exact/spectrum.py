"""Sparse linear algebra on non-negative matrices.

Long, thin graphs defeat iteration but factorise cheaply, and well-connected ones are the reverse.
So each routine iterates briefly, and then factorises if the graph is thin.
"""

from __future__ import annotations

import math
from collections.abc import Callable

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph, linalg

from ..protocol.errors import InputError
from ..swarm.model import Floats, Indices, Sparse

_RADIUS_ACCURACY = 1e-13
_RESIDUAL = 2e-14
_SMALL = 1000


def _thin(matrix: Sparse) -> bool:
    """Whether the graph is no more tangled than a plane one, so that its factors stay sparse."""
    size = matrix.shape[0]
    if size <= _SMALL:
        return True
    pattern = (matrix + matrix.T).tocsr()
    degree = np.diff(pattern.indptr)
    keep = np.flatnonzero((degree > 1) & (degree < 10 * math.sqrt(size)))  # these fill nothing in
    core = pattern[keep][:, keep]
    if core.nnz <= 2.1 * len(keep):
        return True
    place = np.argsort(csgraph.reverse_cuthill_mckee(core, symmetric_mode=True))
    entries = core.tocoo()
    return bool(np.abs(place[entries.row] - place[entries.col]).max() <= 10 * math.sqrt(size))


def _inverse(matrix: Sparse) -> Callable[[Floats], Floats]:
    """A solver for I - matrix. Diagonal pivots keep small parts of its results accurate."""
    try:
        identity = sparse.identity(matrix.shape[0], format="csc")
        factors = linalg.splu(identity - matrix.tocsc(), diag_pivot_thresh=0)
    except RuntimeError:  # singular, or overflowed
        return lambda right: right * np.nan
    return lambda right: np.asarray(factors.solve(right))


def _chains(matrix: Sparse) -> Sparse:
    """The entries along chains of robots. They slow iteration most, and factorise for nothing."""
    inner = sparse.diags((np.diff((matrix + matrix.T).tocsr().indptr) <= 3).astype(float))
    chains = inner @ matrix @ inner
    return chains if _thin(chains) else chains * 0


def solve_shifted(matrix: Sparse, right: Floats) -> Floats:
    """Solve (I - matrix) x = right, where the spectral radius of `matrix` is below 1."""
    if matrix.shape[0] > _SMALL:
        x, done = _iterate(matrix, right, right, np.copy, cycles=5)
        if not done and not _thin(matrix):
            x, done = _iterate(matrix, right, x, _inverse(_chains(matrix)), cycles=2000)
            if not done:
                raise InputError("alpha is too near its limit to solve a graph this large")
        if done:
            return np.maximum(x, 0.0)
    return _inverse(matrix)(right)


@np.errstate(all="ignore")
def _iterate(
    matrix: Sparse, right: Floats, x: Floats, helper: Callable[[Floats], Floats], cycles: int
) -> tuple[Floats, bool]:
    """Improve x by BiCGSTAB on the relative error, and where that fails by plain rounds."""
    best = math.inf
    for _ in range(cycles):
        scale = np.abs(x) + 1e-9 * right.mean()
        wanted = (right + matrix @ x - x) / scale
        error = float(np.abs(wanted).max())
        if not error > _RESIDUAL or best <= error < 50 * _RESIDUAL:  # overflow, or rounding
            return x, True
        best = min(best, error)

        def effect(step: Floats, scale: Floats = scale) -> Floats:
            change = helper(scale * step.ravel())
            return np.asarray((change - matrix @ change) / scale)

        length = float(np.linalg.norm(wanted))
        operator = linalg.LinearOperator(matrix.shape, effect, dtype=float)
        step = linalg.bicgstab(operator, wanted / length, atol=1e-5, maxiter=40)[0] * length
        if np.linalg.norm(wanted - effect(step)) < length / 2:
            x = x + helper(scale * step)
        else:
            for _ in range(60):
                x = x + helper(right + matrix @ x - x)
    return x, False


def _cyclic_part(matrix: Sparse) -> tuple[Sparse, Indices]:
    """The positive entries that lie on a cycle, and each row's strongly connected block."""
    positive = matrix.tocsr(copy=True)
    positive.eliminate_zeros()
    block = csgraph.connected_components(positive, connection="strong")[1]
    positive.data *= np.repeat(block, np.diff(positive.indptr)) == block[positive.indices]
    positive.eliminate_zeros()
    return positive, block


class _Bracket:
    """Bounds on the spectral radius, from the row sums of a repeatedly rescaled matrix.

    Eigenvalue routines alone are unreliable here: rings and chains are far from normal matrices.
    """

    def __init__(self, matrix: Sparse) -> None:
        self.matrix, block = _cyclic_part(matrix)
        self._order = np.argsort(block, kind="stable")
        self._firsts = np.flatnonzero(np.diff(block[self._order], prepend=-1))
        self.ones = np.ones(matrix.shape[0])
        self.low, self.high = 0.0, math.inf
        self.rescale(self.ones)

    def rescale(self, vector: Floats) -> None:
        """Take a positive vector that is nearer to the eigenvector."""
        matrix = self.matrix
        matrix.data *= vector[matrix.indices] / np.repeat(vector, np.diff(matrix.indptr))
        sums = matrix @ self.ones
        self.high = min(self.high, float(sums.max()))
        smallest = np.minimum.reduceat(sums[self._order], self._firsts)
        self.low = max(self.low, float(smallest.max()))

    def iterate(self, steps: int) -> None:
        """Power iteration, with a shift so that a periodic graph converges too."""
        vector = self.ones
        for _ in range(steps):
            vector = self.matrix @ vector / self.high + 0.25 * vector
        self.rescale(vector)

    def refine(self) -> bool:
        """Inexact inverse iteration, which keeps the bounds true. False if it is stuck."""
        before = self.high
        scaled = self.matrix / (self.high + max(1e-3 * (self.high - self.low), 1e-9 * self.high))
        vector = _iterate(scaled, self.ones, self.ones, _inverse(_chains(scaled)), cycles=3)[0]
        if np.isfinite(vector).all():
            self.rescale(np.maximum(vector, 1.0))
        self.iterate(50)
        return before - self.high > 1e-12 * before

    def try_shift(self, shift: float) -> bool:
        """Inverse iteration. Its result is positive exactly if `shift` is above the radius."""
        vector = _inverse(self.matrix / shift)(self.ones)
        if not np.isfinite(vector).all():
            return False
        if vector.min() > 0:
            self.rescale(vector)
            self.high = min(self.high, shift)
        else:
            self.low = max(self.low, shift)
        return True


def spectral_radius(matrix: Sparse, below: float = 0.0) -> float:
    """The spectral radius, or any upper bound on it that is less than `below`."""
    for axis in (0, 1):
        if (largest := float(matrix.sum(axis).max())) < below:
            return largest
    bracket = _Bracket(matrix)

    def done() -> bool:
        return bracket.high < below or bracket.high - bracket.low <= _RADIUS_ACCURACY * bracket.high

    for _ in range(10):
        if done():
            return bracket.high
        bracket.iterate(10)
    if not _thin(bracket.matrix):
        for _ in range(60):
            if done() or not bracket.refine():
                break
        return bracket.high
    reach = 0.5  # how far down the bracket to try; less after an overflow
    for _ in range(500):
        if done():
            break
        solved = bracket.try_shift(bracket.high - reach * (bracket.high - bracket.low))
        reach = min(2 * reach, 0.5) if solved else reach / 8
    return bracket.high


def largest_laplacian_eigenvalue(adjacency: Sparse) -> float:
    """The largest eigenvalue of the graph's Laplacian."""
    laplacian = csgraph.laplacian(adjacency)
    if laplacian.shape[0] <= _SMALL:
        return float(np.linalg.eigvalsh(laplacian.toarray())[-1])
    return float(linalg.eigsh(laplacian, k=1, tol=1e-5, return_eigenvectors=False)[0])
