"""Proof that a group has settled, from samples that need not be simultaneous.

Write A = alpha W^T, and take any samples c and h. Let r = z + A c - c and s = h - A h. If
|r| <= e s at every robot, then |rho - c| = |(I - A)^-1 r| <= e h at every robot. The robots
iterate h <- A h + c, which makes s close to c and the bound tight. The sums of c and c x0 then
give x* to a known accuracy, and the range of all x is compared with it.
"""

from __future__ import annotations

import math
from collections.abc import Sequence

from ..angles import CANCELLED
from ..control import deciding
from ..limits import MAX_C, MAX_ROBOTS
from ..messages import Report, Verdict
from ..outliers import add_totals, centres_in
from ..packing import NO_SHARE, Packing
from ..settings import Settings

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


def merge(packing: Packing, one: Report, other: Report) -> Report:
    """The report on two disjoint sets of robots."""
    return Report(
        robots=min(one.robots + other.robots, MAX_ROBOTS),
        waiting=one.waiting or other.waiting,
        column_sum=max(one.column_sum, other.column_sum),
        row_sum=max(one.row_sum, other.row_sum),
        z_sum=one.z_sum + other.z_sum,
        residual=max(one.residual, other.residual),
        reach=max(one.reach, other.reach),
        totals=add_totals(one.totals, other.totals, packing),
        lowest=list(map(min, one.lowest, other.lowest)),
        highest=list(map(max, one.highest, other.highest)),
        magnitudes=list(map(max, one.magnitudes, other.magnitudes)),
        ballot=deciding.merge(one.ballot, other.ballot),
    )


def means(report: Report) -> list[float]:
    """The mean c, and then the mean of each other total, weighted by c."""
    total = report.totals[0]
    if total <= 0:
        return [0.0] * len(report.totals)
    rest = [max(-MAX_C, min(MAX_C, part / total)) for part in report.totals[1:]]
    return [total / report.robots, *rest]


def c_bound(report: Report, steady: bool) -> float:
    """A bound on the relative error in c. `steady` says that alpha and the weights will stay."""
    known = steady and report.totals[0] > 0 and report.z_sum > 0
    return min(1.0, report.residual * report.reach) if known else 1.0


def x_bound(report: Report, reference: list[float], c_error: float, settings: Settings) -> float:
    """A bound on the relative error in every robot's c, c_bar and x."""
    error = c_error
    for mean, size, scale, low, high in zip(
        reference,
        (0.0, *report.magnitudes),
        scales(reference, report.magnitudes, settings),
        report.lowest,
        report.highest,
        strict=False,
    ):
        slack = c_error * (size + abs(mean))  # how far the reference may be from the limit
        error = max(error, ratio(max(high - mean, mean - low, 0.0) + slack, scale))
    return error


def agrees(values: Sequence[float], verdict: Verdict, settings: Settings) -> bool:
    """Whether a robot's present (c_bar, *x) is still within the tolerance of the verdict."""
    sizes = scales(verdict.reference, verdict.magnitudes, settings)
    return all(
        abs(value - mean) <= settings.tolerance * size
        for value, mean, size in zip(values, verdict.reference, sizes, strict=False)
    )


def scales(
    reference: Sequence[float], magnitudes: Sequence[float], settings: Settings
) -> list[float]:
    """The size against which an error in each part of (c_bar, *x) is measured, as x travels."""
    packing, x = settings.packing, reference[1:]
    floors = [X_FLOOR * size for size in magnitudes]
    sizes = [abs(mean) for mean, _ in zip(x, floors, strict=False)]
    for at in packing.cosines:  # so that an angle's tolerance is in radians
        sizes[at] = sizes[at + 1] = math.hypot(*x[at : at + 2]) / math.sqrt(2)
        floors[at] = floors[at + 1] = CANCELLED / math.sqrt(2)
    if not packing.blocks:
        return [abs(reference[0]), *map(max, sizes, floors)]
    centres = centres_in(reference, packing)
    for block in packing.blocks:
        share, centre = x[block.weight], block.input.outlier_distance and next(centres)
        if share <= NO_SHARE:  # it only matters that no robot thinks there is an answer
            sizes[block.sums] = [math.inf] * block.width
            sizes[block.weight] = (NO_SHARE - share) / 2 / settings.tolerance
            continue
        # A ratio has the errors of both its terms, and a flat cost magnifies them.
        part = (centre.curvature if centre else 1.0) / 2
        pairs = zip(sizes[block.sums], floors[block.sums], strict=True)
        sizes[block.sums] = [part * max(size, share * floor) for size, floor in pairs]
        sizes[block.weight] = part * share
    return [abs(reference[0]), *sizes]
