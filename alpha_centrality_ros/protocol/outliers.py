"""The Huber estimate of an input with an outlier_distance d, and the proof that it has been found.

Each verdict names a centre, and in the next wave a reading v has the weight u = min(1, d / |v -
centre|). The answer is the weighted mean, and it is the Huber estimate once it equals the centre.

A small step from the centre to the mean proves nothing by itself, since the cost is flat between
two camps. So the wave also sums the cost's curvature. The step divided by the least curvature
bounds the distance that is left, if no reading crosses d on the way, which `margin` ensures.

Steps from a centre among wild readings are short. So each wave also holds a Boyer-Moore majority
vote. Its winner is the first centre, and later a rival that takes over if its cost is lower.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from itertools import combinations_with_replacement
from operator import add, mul, sub
from typing import NamedTuple

from .packing import Block, Packing

_FLAT = 1e-9  # of the curvature that the same readings would have as inliers
_TIE = 1e-8  # camps whose shares differ by less are equal


class Centre(NamedTuple):
    """A verdict's word on one input. It travels after the means, in `reference`."""

    point: Sequence[float]
    rival: Sequence[float]
    margin: float  # how far inside d a reading must be to count as curvature
    curvature: float  # the least, from 0 to 1
    tied: bool  # two camps seem equal, so every point between them is as good

    def numbers(self) -> list[float]:
        """As it travels."""
        return [*self.point, *self.rival, self.margin, self.curvature, float(self.tied)]


def centres_in(reference: Sequence[float], packing: Packing) -> Iterator[Centre | None]:
    """Those in a verdict, for each robust input. One that nobody reads has none."""
    at = packing.travels + 1
    for block in packing.robust:
        *points, margin, curvature, tied = reference[at : (at := at + 2 * block.width + 3)]
        point, rival, curvature = points[: block.width], points[block.width :], abs(curvature)
        yield Centre(point, rival, margin, min(curvature, 1.0), bool(tied)) if margin > 0 else None


@lru_cache(maxsize=64)
def extra_numbers(packing: Packing) -> tuple[int, int]:
    """How many the robust inputs add to a report's totals, and to a verdict's reference."""
    return sum(map(_count, packing.robust)), sum(2 * one.width + 3 for one in packing.robust)


def _count(block: Block) -> int:
    return 3 + block.width * (block.width + 3) // 2


def wave_terms(block: Block, x0: Sequence[float], centre: Centre | None) -> list[float]:
    """What one robot adds to a report.

    That is its vote (the reading and 1), 1 for a reading, what the rival would save it, and the
    upper half of its Hessian.
    """
    point, far = block.point(x0), block.input.outlier_distance or 0.0
    if not (point and centre):
        terms = [*point, 1.0, 1.0] if point else []
        return terms + [0.0] * (_count(block) - len(terms))
    off, other = math.dist(point, centre.point), math.dist(point, centre.rival)
    # The difference of two distances, in a form that a huge reading does not round away.
    sums = (
        2 * own - at - to for own, at, to in zip(point, centre.point, centre.rival, strict=True)
    )
    nearer = _dot(map(sub, centre.rival, centre.point), sums) / (off + other or 1.0)
    saving = far * nearer + (max(far - off, 0.0) ** 2 - max(far - other, 0.0) ** 2) / 2
    # An outlier's pull does not grow along the line to it, but it turns with a step across that.
    outside = off > max(far - centre.margin, 0.0)
    line = [way / off if outside else 0.0 for way in map(sub, point, centre.point)]
    pairs = combinations_with_replacement(range(block.width), 2)
    hessian = [((i == j) - line[i] * line[j]) * far / max(off, far) for i, j in pairs]
    return [*point, 1.0, 1.0, saving, *hessian]


def add_totals(one: Sequence[float], other: Sequence[float], packing: Packing) -> list[float]:
    """The totals of two reports. Votes for points that are far apart cancel, and all else adds."""
    totals, at = list(map(add, one, other)), packing.travels + 1
    for block in packing.robust:
        vote, at = slice(at, at + block.width + 1), at + _count(block)
        less, more = sorted((one[vote], other[vote]), key=lambda sums: sums[-1])
        if less[-1] > 0:
            apart = math.dist(*([part / sums[-1] for part in sums] for sums in (less, more)))
            if apart > 2 * (block.input.outlier_distance or 0.0):
                totals[vote] = [part * (1 - less[-1] / more[-1]) for part in more]
    return totals


class _Trial(NamedTuple):
    point: Sequence[float]
    step: Sequence[float]  # from there to the mean
    fence: Sequence[float] | None  # the last point that lay beyond the answer


class Search:
    """The leader's part, for one input: the secant rule, kept within a bracket by bisection."""

    def __init__(self, block: Block, tolerance: float) -> None:
        self._block, self._tolerance, self.terms = block, tolerance, _count(block)
        self._far = block.input.outlier_distance or math.inf
        self._last: _Trial | None = None

    def judge(
        self,
        means: Sequence[float],
        terms: Sequence[float],
        centre: Centre | None,
        floor: float,
        c_error: float,
        calm: bool,
    ) -> tuple[Centre, float]:
        """The next centre, and a bound on the relative error of the answer that `centre` gave.

        `means` are of what travels, and `terms` of `wave_terms`. An error is relative to at
        least `floor`. `calm` says that no reading has changed since the wave before.
        """
        block, far = self._block, self._far
        votes, mass, saving, *upper = terms[block.width :]
        last, self._last, weight = self._last if calm else None, None, means[block.weight]
        if weight <= 0 or mass <= 0:
            return Centre([0.0] * block.width, [0.0] * block.width, 0.0, 1.0, False), 0.0
        answer = [part / weight for part in means[block.sums]]
        rival = [part / votes for part in terms[: block.width]] if votes > _TIE * mass else answer
        scale, rounding = max(min(map(abs, answer)), floor), 4e-16 * max(map(abs, answer))
        least = min(max(_TIE * far, 100 * rounding), far / 10)
        usual = max(min(self._tolerance * scale, far / 10), least)
        if centre is None:
            return Centre(rival, answer, usual, 1.0, False), math.inf
        lead = math.dist(answer, centre.rival)
        if saving > _TIE * far * mass * lead and lead > 2 * (far + math.dist(rival, centre.rival)):
            return Centre(centre.rival, rival, usual, 1.0, False), math.inf
        step, margin = list(map(sub, answer, centre.point)), max(centre.margin, least)
        slope, slack = weight * (math.hypot(*step) + rounding), 2 * c_error * far * mass
        curvature, valley = _flattest([term / weight for term in upper], block.width)
        error, tied = math.inf, False
        if curvature > _FLAT:
            left = (slope + slack) / (curvature * weight)
            error = left / scale if left <= margin else math.inf
            margin = margin if calm else usual
        else:
            curvature, tied = 0.0, slope <= min(slack + 4 * margin * mass, far * mass / 50)
            if slope + slack <= 4 * margin * mass and margin > 2 * least:
                # The readings that decide may lie within the margin.
                return Centre(answer, rival, max(margin / 1000, least), 0.0, tied), math.inf
            if slope + slack <= 4 * _TIE * far * mass:
                return Centre(centre.point, rival, margin, 1.0, True), 0.0
        # Only one direction can be flat, and single steps would crawl along that.
        along, gain, fence = _dot(step, valley), 1.0, None
        if last and along and (before := _dot(last.step, valley)):
            moved = abs(_dot(map(sub, centre.point, last.point), valley))
            shrinkage = abs(before) - math.copysign(along, along * before)
            gain = min(moved / shrinkage if shrinkage > 0 else math.inf, 4 * moved / abs(along))
            fence = last.point if along * before < 0 else last.fence
        if fence and (room := _dot(map(sub, fence, centre.point), valley) / along) > 1:
            gain = min(gain, room / 2)
        else:
            fence = None
        self._last = _Trial(centre.point, step, fence)
        more = (max(min(gain, 1 / max(curvature, _FLAT)), 1.0) - 1) * along
        point = [at + more * part for at, part in zip(answer, valley, strict=True)]
        return Centre(point, rival, margin, curvature, tied), error


def _dot(one: Iterable[float], other: Iterable[float]) -> float:
    return float(sum(map(mul, one, other)))


def _flattest(upper: Sequence[float], size: int) -> tuple[float, list[float]]:
    """The least eigenvalue of a symmetric matrix, and its direction."""
    if size == 1:
        return upper[0], [1.0]
    import numpy as np

    matrix = np.zeros((size, size))
    matrix[np.triu_indices(size)] = upper
    values, vectors = np.linalg.eigh(matrix, "U")
    return float(values[0]), vectors[:, 0].tolist()
