"""Solves a column with OSQP, which is imported at the first solve."""

from __future__ import annotations

import importlib.util
import signal
from collections.abc import Callable
from concurrent.futures import Future
from math import fsum, isfinite
from typing import Any

from ..equations import column_weights
from ..errors import InputError
from .column import EDGE, Column, Solution

Solver = Callable[[Column], "Future[Solution]"]
_ACCURACY = 1e-11


class SolverError(RuntimeError):
    """OSQP gave no answer that meets the constraints."""


def require_osqp() -> None:
    """Raise InputError if OSQP is missing. This does not import it."""
    try:
        found = importlib.util.find_spec("osqp")
    except ImportError:
        found = None
    if found is None:
        raise InputError("this needs OSQP, which is not installed; run 'pip install osqp'")


def run_osqp(problem: Any) -> Any:
    """OSQP's result, whatever its status. The caller checks the numbers themselves."""
    import osqp

    # OSQP takes SIGINT over while it solves. Held back, the signal reaches Python afterwards.
    mask = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
    try:
        old = osqp.__version__.startswith("0.")
        return problem.solve() if old else problem.solve(raise_error=False)
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, mask)


def solve_now(column: Column) -> Future[Solution]:
    """A Solver that works in the caller's thread."""
    future: Future[Solution] = Future()
    try:
        future.set_result(solve_column(column))
    except (SolverError, ArithmeticError, ValueError) as error:
        future.set_exception(error)
    return future


def solve_column(column: Column) -> Solution:
    """The solution of a feasible column, checked against its constraints."""
    for bound, pick, sign in ((column.lower, min, 1), (column.upper, max, -1)):
        if sign * column.excess(bound) >= -EDGE:
            # The feasible set is one point, which leaves nothing to optimise.
            parts = zip(bound, column.configured, column.targets, strict=True)
            multiplier = pick(((new - old) / target for new, old, target in parts), default=0.0)
            return Solution(column, bound, multiplier)
    solution = _polish(column, _osqp_multiplier(column))
    # Clipping has enforced the bounds, so the target is all that is left to check.
    if not abs(column.excess(solution.weights)) <= _ACCURACY:
        raise SolverError("OSQP gave no answer that meets the constraints")
    return solution


def _osqp_multiplier(column: Column) -> float:
    """The dual variable of the target constraint, from which all the weights follow."""
    require_osqp()
    import numpy as np
    import osqp
    from scipy import sparse

    targets, configured = np.array(column.targets), np.array(column.configured)
    length = float(np.linalg.norm(targets))
    needed = (column.target - column.z) / column.alpha
    lower = np.array(column.lower)
    upper = np.minimum(column.upper, [2 * needed / target for target in column.targets])
    # The unknown is the step from the nearest weights within bounds, in units of the gap left.
    start = np.clip(configured, lower, upper)
    gap = (needed - float(targets @ start)) / length
    unit = max(abs(gap), float(np.abs(start - configured).max()) * 1e-3)
    if unit == 0:
        return 0.0
    size = len(targets)
    problem: Any = osqp.OSQP()
    # Only options that OSQP 0.6 and 1.x name alike. Its own polishing is off: it prints.
    problem.setup(
        P=sparse.identity(size, format="csc"),
        q=(start - configured) / unit,
        A=sparse.csc_matrix(np.vstack([targets / length, np.eye(size)])),
        l=np.concatenate([[gap], lower - start]) / unit,
        u=np.concatenate([[gap], upper - start]) / unit,
        verbose=False,
        eps_abs=1e-9,
        eps_rel=1e-9,
        eps_prim_inf=1e-15,
        eps_dual_inf=1e-15,
        adaptive_rho_interval=25,  # the default depends on timing
        max_iter=20_000,
    )
    dual = run_osqp(problem).y[0]
    if dual is None or not isfinite(dual):
        raise SolverError("OSQP gave no answer")
    return -float(dual) * unit / length


def _polish(column: Column, multiplier: float) -> Solution:
    """Take OSQP's answer from its own tolerance to rounding error.

    The miss is piecewise linear in the multiplier, with a corner wherever a weight meets a bound.
    Each pass moves to the root of the present piece, or to its end if the root lies beyond.
    """
    parts = list(zip(column.configured, column.targets, column.lower, column.upper, strict=True))
    spans = [((low - old) / t, (high - old) / t, t) for old, t, low, high in parts]
    corners = [corner for span in spans for corner in span[:2]]
    weights: tuple[float, ...] = ()
    for _ in range(len(corners) + 3):
        weights = column_weights(multiplier, parts)
        miss = -column.excess(weights) * column.target / column.alpha
        ahead = [corner for corner in corners if (corner - multiplier) * miss > 0]
        if not ahead:
            break
        end = min(ahead) if miss > 0 else max(ahead)
        left, right = sorted((multiplier, end))
        slope = fsum(t * t for first, last, t in spans if first <= left and right <= last)
        multiplier = min(max(multiplier + miss / slope, left), right) if slope else end
    return Solution(column, _rebalance(column, weights), multiplier)


def _rebalance(column: Column, weights: tuple[float, ...]) -> tuple[float, ...]:
    """Remove the rounding error that is left where a large weight has become a small one."""
    parts = list(zip(weights, column.targets, column.lower, column.upper, strict=True))
    slope = fsum(t * t for weight, t, low, high in parts if low < weight < high)
    step = -column.excess(weights) * column.target / column.alpha / slope if slope else 0.0
    return tuple(
        min(max(weight + step * t, low), high) if low < weight < high else weight
        for weight, t, low, high in parts
    )
