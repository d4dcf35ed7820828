"""The paper's equations, as the functions that the robots call. docs/algorithm.md derives them.

Robot i is the caller, j runs over its neighbours, and v stands for (c_bar, *x).
"""

from collections.abc import Iterable, Sequence
from math import fsum, sqrt
from operator import mul

Numbers = Iterable[float]


def centrality(alpha: float, weights: Numbers, c: Numbers, z: float) -> float:
    """c_i = alpha sum_j w_ji c_j + z_i, where j includes i."""
    return alpha * sum(map(mul, weights, c)) + z


def radius_bound(column_sum: float, row_sum: float) -> float:
    """No eigenvalue of W is larger, given its largest column sum and its largest row sum."""
    return sqrt(column_sum * row_sum)


def metropolis(degree_i: int, degree_j: int) -> float:
    """q_ij = 1 / (1 + max(degree_i, degree_j))."""
    return 1 / (1 + max(degree_i, degree_j))


def flow(f_ij: Numbers, f_ji: Numbers, q: float, v_i: Numbers, v_j: Numbers) -> list[float]:
    """f_ij = (f_ij - f_ji) / 2 + q_ij (v_j - v_i): the step v = Q v, kept as a total per link."""
    parts = zip(f_ij, f_ji, v_i, v_j, strict=True)
    return [(ours - theirs) * 0.5 + q * (other - own) for ours, theirs, own, other in parts]


def mean_centrality(c: float, inflow: float) -> float:
    """c_bar_i = c_i + sum_j f_ij."""
    return c + inflow


def agreed_value(ratio: float, x0: Numbers, inflow: Numbers) -> list[float]:
    """x_i = x0_i + y_i + sum_j f_ij, where y_i = (ratio - 1) x0_i and ratio = c_i / c_bar_i."""
    return [ratio * own + rest for own, rest in zip(x0, inflow, strict=True)]


def column_cost(weights: Numbers, configured: Numbers) -> float:
    """Control minimises 1/2 sum_j (w_ji - configured_ji)^2, with each w_ji within its bounds..."""
    return fsum((new - old) ** 2 for new, old in zip(weights, configured, strict=True)) / 2


def column_excess(alpha: float, weights: Numbers, targets: Numbers, z: float, own: float) -> float:
    """...subject to (alpha sum_j w_ji target_j + z_i) / target_i - 1 = 0."""
    return (z + alpha * fsum(map(mul, weights, targets))) / own - 1


def column_weights(multiplier: float, parts: Iterable[Sequence[float]]) -> tuple[float, ...]:
    """The optimum is w_ji = clip(configured_ji + multiplier target_j, min_ji, max_ji)."""
    return tuple(min(max(old + multiplier * t, low), high) for old, t, low, high in parts)
