"""The Huber estimate of an input with an outlier_distance d, and the proof that it has been found.

Each verdict names a centre, and in the next wave a reading v has the weight u = min(1, d / |v -
centre|). The answer is the weighted mean, and it is the Huber estimate once it equals the centre.

A small step from the centre to the mean proves nothing by itself, since the cost is flat between
two camps. So the wave also sums the cost's curvature. The step divided by the least curvature
bounds the distance that is left, if no reading crosses d on the way, which `margin` ensures.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from itertools import combinations_with_replacement
from operator import mul, sub
from typing import NamedTuple

from .packing import Block, Packing

_FLAT = 1e-9  # of the curvature that the same readings would have as inliers
_TIE = 1e-8  # camps whose shares differ by less are equal


class Centre(NamedTuple):
    """A verdict's word on one input. It travels after the means, in `reference`."""

    point: Sequence[float]
    margin: float  # how far inside d a reading must be to count as curvature
    curvature: float  # the least, from 0 to 1
    tied: bool  # two camps are equal, so every point between them is as good

    def numbers(self) -> list[float]:
        """As it travels."""
        return [*self.point, self.margin, self.curvature, float(self.tied)]


def centres_in(reference: Sequence[float], packing: Packing) -> Iterator[Centre | None]:
    """Those in a verdict, for each robust input. One that nobody reads has none."""
    at = packing.travels + 1
    for block in packing.robust:
        *point, margin, curvature, tied = reference[at : (at := at + block.width + 3)]
        yield Centre(point, margin, min(abs(curvature), 1.0), bool(tied)) if margin > 0 else None


@lru_cache(maxsize=64)
def extra_numbers(packing: Packing) -> tuple[int, int]:
    """How many the robust inputs add to a report's totals, and to a verdict's reference."""
    return sum(map(_count, packing.robust)), sum(block.width + 3 for block in packing.robust)


def _count(block: Block) -> int:
    return 1 + block.width * (block.width + 1) // 2


def curvature_terms(block: Block, x0: Sequence[float], centre: Centre | None) -> list[float]:
    """What one robot adds to a report: 1 for a reading, and the upper half of its Hessian."""
    point, far = block.point(x0), block.input.outlier_distance
    if not (point and centre and far):
        return [float(bool(point))] + [0.0] * (_count(block) - 1)
    off = math.dist(point, centre.point)
    # An outlier's pull does not grow along the line to it, but it turns with a step across that.
    outside = off > max(far - centre.margin, 0.0)
    line = [way / off if outside else 0.0 for way in map(sub, point, centre.point)]
    pairs = combinations_with_replacement(range(block.width), 2)
    return [1.0, *[((i == j) - line[i] * line[j]) * far / max(off, far) for i, j in pairs]]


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

        `means` are of what travels, and `terms` of `curvature_terms`. An error is relative to at
        least `floor`. `calm` says that no reading has changed since the wave before.
        """
        block, far, (mass, *upper) = self._block, self._far, terms
        last, self._last, weight = self._last if calm else None, None, means[block.weight]
        if weight <= 0:
            return Centre([0.0] * block.width, 0.0, 1.0, False), 0.0
        answer = [part / weight for part in means[block.sums]]
        scale = max(min(map(abs, answer)), floor)
        least = max(_TIE * far, 1e-13 * max(map(abs, answer)))
        usual = max(min(self._tolerance * scale, far / 10), least)
        if centre is None:
            return Centre(answer, usual, 1.0, False), math.inf
        step, margin = list(map(sub, answer, centre.point)), max(centre.margin, least)
        slope = weight * math.hypot(*step) + 2 * c_error * far * mass
        curvature, valley = _flattest([term / weight for term in upper], block.width)
        if curvature > _FLAT:
            left = slope / (curvature * weight)
            error = left / scale if left <= margin else math.inf
            margin = margin if calm else usual
        elif slope > 4 * min(margin, far / 10) * mass:
            error, curvature = math.inf, 0.0
        elif margin > 2 * least:  # the readings that decide may lie within the margin
            return Centre(answer, max(margin / 1000, least), 0.0, False), math.inf
        elif slope <= 4 * _TIE * far * mass:
            return Centre(centre.point, margin, 1.0, True), 0.0
        else:
            error, curvature = math.inf, 0.0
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
        return Centre(point, margin, curvature, False), error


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
