"""How x travels, and what its users get back.

An angle travels as its cosine and sine. An input travels as (u v, u), where v is the reading and u
its weight: 1, less for an outlier, and 0 if there is no reading. The robots average that as they do
any vector, and divide at the end. The mean of u is the share of influence behind the answer.
"""

from __future__ import annotations

import math
import re
from collections.abc import Sequence
from contextlib import suppress
from functools import lru_cache
from typing import Any, NamedTuple

from .angles import Angles, cosines, fold, unfold
from .inputs import Input

NO_SHARE = 1e-9  # a share this small is rounding, and backs no answer
_UNJUDGED = 1e-100  # the weight of a reading that may be wild: it can be read, but moves no mean


class Block(NamedTuple):
    """One input's `parts` of x, its `sums` in what travels, and its own `angles`."""

    input: Input
    parts: slice
    sums: slice
    angles: Angles

    @property
    def weight(self) -> int:
        """Where its weight travels."""
        return int(self.sums.stop)

    @property
    def width(self) -> int:
        """How many sums it has."""
        return self.input.size + len(self.angles)

    def point(self, x: Sequence[float]) -> tuple[float, ...] | None:
        """Its part of x with the angles unfolded, or None if that is no reading."""
        own = x[self.parts]
        return unfold(own, self.angles) if self.input.admits(own) else None


class Standing(NamedTuple):
    """One input at one robot. The answer `x` and its own `reading` are None if there is none."""

    name: str
    x: list[float] | None
    reading: list[float] | None
    share: float
    far: bool  # the reading is further than outlier_distance from the answer


class Packing:
    """The form of one swarm's x. Without inputs, every robot has a value and no weight travels."""

    def __init__(self, angles: Angles = (), inputs: Sequence[Input] = ()) -> None:
        self.inputs, self.blocks = tuple(inputs), []
        self.size = self.travels = 0  # the inputs' lengths in x, and on the way
        for one in inputs:
            own = [n for n in range(1, one.size + 1) if one.angle or self.size + n in angles]
            parts = slice(self.size, self.size + one.size)
            sums = slice(self.travels, self.travels + one.size + len(own))
            self.blocks.append(Block(one, parts, sums, tuple(own)))
            self.size, self.travels = parts.stop, sums.stop + 1
        within = [block.parts.start + n for block in self.blocks for n in block.angles]
        self.angles = tuple(within) if inputs else angles
        self.cosines = [b.sums.start + at for b in self.blocks for at in cosines(b.angles)]
        self.cosines = self.cosines if inputs else cosines(angles)
        self.robust = [block for block in self.blocks if block.input.outlier_distance]

    @property
    def signature(self) -> str:
        """What `packing_of` reads back."""
        text = f" angles={','.join(map(str, self.angles))}" * bool(self.angles)
        inputs = (
            f"{one.name}:{one.size}" + (f":{float(far)}" if (far := one.outlier_distance) else "")
            for one in self.inputs
        )
        return text + f" inputs={','.join(inputs)}" * bool(self.inputs)

    def pack(
        self, x0: Sequence[float], centres: Sequence[Sequence[float] | None] = ()
    ) -> tuple[float, ...]:
        """A robot's x0 as it travels. Each `robust` input has a centre to judge from, or None."""
        if not self.blocks:
            return unfold(x0, self.angles)
        packed, remaining = [], iter(centres)
        for block in self.blocks:
            point, far = block.point(x0), block.input.outlier_distance
            centre, weight = next(remaining, ()) if far else (), float(bool(point))
            if centre is None:
                weight *= _UNJUDGED
            elif point and centre and far:
                weight = far / max(math.dist(point, centre), far)
            packed += [weight * part for part in point or (0.0,) * block.width] + [weight]
        return tuple(packed)

    def unpack(
        self, values: Sequence[float], strict: bool = False, least: float = NO_SHARE
    ) -> list[float]:
        """The x of a mean, with NaN where there is no answer. `strict` is as for `fold`."""
        if not self.blocks:
            return fold(values, self.angles, strict)
        x = []
        for block in self.blocks:
            share = weight if (weight := float(values[block.weight])) > least else math.nan
            x += fold([float(part) / share for part in values[block.sums]], block.angles, True)
        return x

    def readings(self, packed: Sequence[float]) -> list[float]:
        """The reverse of `pack`."""
        return self.unpack(packed, least=0.0)

    def shares(self, values: Sequence[float]) -> list[float]:
        """For each input, the share of the influence that backs a mean."""
        return [min(max(float(values[block.weight]), 0.0), 1.0) for block in self.blocks]

    def standings(
        self, x: Sequence[float], x0: Sequence[float], shares: Sequence[float]
    ) -> list[Standing]:
        """Each input as one robot sees it."""
        found = []
        for block, share in zip(self.blocks, shares, strict=True):
            one, answer, point = block.input, list(x[block.parts]), block.point(x0)
            known = not any(map(math.isnan, answer))
            off = math.dist(point, unfold(answer, block.angles)) if point and known else 0.0
            reading = list(x0[block.parts]) if point else None
            far = off > (one.outlier_distance or math.inf)
            found.append(Standing(one.name, answer if known else None, reading, share * known, far))
        return found


def packing_of(state: Any) -> Packing:
    """That of a State, from any source. It is a plain one if the settings do not fit its x."""
    return _parsed(state.settings, len(state.x))


@lru_cache(maxsize=64)
def _parsed(signature: str, travels: int) -> Packing:
    found = re.search(r" angles=(\d{1,4}(?:,\d{1,4})*)", signature)
    angles = tuple(sorted(set(map(int, found[1].split(","))))) if found else ()
    if found := re.search(r" inputs=(\S+)", signature):
        with suppress(ValueError):
            words = ([*one.split(":"), "0"][:3] for one in found[1].split(",")[:travels])
            inputs = [Input(n, size=int(s), outlier_distance=float(d) or None) for n, s, d in words]
            if (packing := Packing(angles, inputs)).travels == travels:
                return packing
        return Packing()
    return Packing(
        angles if angles and 0 < angles[0] <= angles[-1] <= travels - len(angles) else ()
    )
