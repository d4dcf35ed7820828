"""Proof that a group has settled, from samples that need not be simultaneous.

Write A = alpha W^T, and take any samples c and h. Let r = z + A c - c and s = h - A h. If
|r| <= e s at every robot, then |rho - c| = |(I - A)^-1 r| <= e h at every robot. The robots
iterate h <- A h + c, which makes s close to c and the bound tight. The sums of c and c x0 then
give x* to a known accuracy, and the range of all x is compared with it.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from operator import add

from ..angles import CANCELLED, Angles, cosines
from ..control import deciding
from ..limits import MAX_C, MAX_ROBOTS
from ..messages import Decision, Report, Verdict

# "Relative" needs a floor where the limit is zero: a part of the mean c, or of the largest |x0|.
C_FLOOR = 1e-9
X_FLOOR = 1e-3


def c_scale(c: float, verdict: Verdict | None) -> float:
    """The size against which an error in `c` is measured."""
    return c + C_FLOOR * abs(verdict.reference[0]) if verdict else c


def ratio(part: float, whole: float) -> float:
    """`part / whole` for a bound: 0 if there is no part, and huge if there is no whole."""
    if part == 0 and whole >= 0:
        return 0.0
    return min(part / whole, MAX_C) if whole > 0 else MAX_C


def merge(one: Report, other: Report) -> Report:
    """The report on two disjoint sets of robots."""
    return Report(
        robots=min(one.robots + other.robots, MAX_ROBOTS),
        waiting=one.waiting or other.waiting,
        column_sum=max(one.column_sum, other.column_sum),
        row_sum=max(one.row_sum, other.row_sum),
        z_sum=one.z_sum + other.z_sum,
        residual=max(one.residual, other.residual),
        reach=max(one.reach, other.reach),
        totals=list(map(add, one.totals, other.totals)),
        lowest=list(map(min, one.lowest, other.lowest)),
        highest=list(map(max, one.highest, other.highest)),
        magnitudes=list(map(max, one.magnitudes, other.magnitudes)),
        ballot=deciding.merge(one.ballot, other.ballot),
    )


def judge(
    report: Report, steady: bool, diverging: bool, decision: Decision | None, angles: Angles
) -> Verdict:
    """The verdict on a whole group. `steady` says that alpha and the weights will stay."""
    total = report.totals[0]
    c_error = 1.0
    reference = [0.0] * len(report.totals)
    if total > 0:
        reference = [total / report.robots]
        reference += [max(-MAX_C, min(MAX_C, part / total)) for part in report.totals[1:]]
        if steady and report.z_sum > 0:
            c_error = min(1.0, report.residual * report.reach)
    error = c_error
    for mean, size, scale, low, high in zip(
        reference,
        (0.0, *report.magnitudes),
        scales(reference, report.magnitudes, angles),
        report.lowest,
        report.highest,
        strict=True,
    ):
        slack = c_error * (size + abs(mean))  # how far the reference may be from the limit
        error = max(error, ratio(max(high - mean, mean - low, 0.0) + slack, scale))
    return Verdict(
        robots=report.robots,
        waiting=report.waiting,
        column_sum=report.column_sum,
        row_sum=report.row_sum,
        z_sum=report.z_sum,
        diverging=diverging,
        c_error=c_error,
        error=min(error, 1.0),
        reference=reference,
        magnitudes=report.magnitudes,
        decision=decision,
    )


def agrees(values: Sequence[float], verdict: Verdict, tolerance: float, angles: Angles) -> bool:
    """Whether a robot's present (c_bar, *x) is still within the tolerance of the verdict."""
    sizes = scales(verdict.reference, verdict.magnitudes, angles)
    return all(
        abs(value - mean) <= tolerance * size
        for value, mean, size in zip(values, verdict.reference, sizes, strict=True)
    )


def scales(reference: Sequence[float], magnitudes: Sequence[float], angles: Angles) -> list[float]:
    """The size against which an error in each part of (c_bar, *x) is measured."""
    sizes = [
        max(abs(mean), X_FLOOR * size)
        for mean, size in zip(reference, (0.0, *magnitudes), strict=True)
    ]
    for place in cosines(angles):  # so that an angle's tolerance is in radians
        length = math.hypot(*reference[place + 1 : place + 3])
        sizes[place + 1] = sizes[place + 2] = max(length, CANCELLED) / math.sqrt(2)
    return sizes
