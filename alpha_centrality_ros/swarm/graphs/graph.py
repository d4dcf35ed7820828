"""What every graph reader takes and gives."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from ...protocol.errors import InputError
from ..model import Sparse, listing, weight_matrix
from ..problems import suggestion
from .options import GraphOptions

WEIGHT_NAMES = ("weight", "weights", "edgeweight", "linkweight", "w", "wt", "value", "strength")


@dataclass
class Graph:
    """Edges as a file gives them. `both_ways` is one flag, or one for each edge."""

    kind: str
    names: Sequence[str]
    sources: ArrayLike
    targets: ArrayLike
    weights: ArrayLike
    both_ways: ArrayLike
    weighted_by: str
    notes: list[str] = field(default_factory=list)

    def matrix(self) -> tuple[Sparse, str]:
        """W, and a sentence on how the file was understood."""
        sources, targets = (np.asarray(v, dtype=np.int32) for v in (self.sources, self.targets))
        weights = np.asarray(self.weights, dtype=float)
        both = np.broadcast_to(np.asarray(self.both_ways, dtype=bool), weights.shape)
        size, back = len(self.names), both & (sources != targets)
        low = np.where(both, np.minimum(sources, targets), sources).astype(np.int64)
        keys = np.sort(low * size + (sources + targets - low))
        merged = int(np.count_nonzero(keys[1:] == keys[:-1]))
        del low, keys
        if back.any():
            sources, targets = np.r_[sources, targets[back]], np.r_[targets, sources[back]]
            weights = np.r_[weights, weights[back]]
        matrix = weight_matrix(size, sources, targets, weights)
        loops = len(np.unique(sources[sources == targets]))
        direction = (
            "directed" if not both.any() else "undirected" if both.all() else "partly directed"
        )
        parts = [
            count(size, "robot"),
            count((matrix.nnz - loops) // 2, "link"),
            *([count(loops, "self-weight")] if loops else []),
            direction,
            self.weighted_by,
        ]
        notes = [f"{count(merged, 'parallel edge')} added up"] if merged else []
        return matrix, "; ".join([f"{self.kind}: {', '.join(parts)}", *notes, *self.notes])


def count(number: int, noun: str) -> str:
    """A number with its noun."""
    return f"{number:,} {noun}{'s' * (number != 1)}"


def folded(name: str) -> str:
    """A column's or an attribute's name without case, spacing, punctuation or a unit."""
    return re.sub(r"[(\[].*|[\W_]", "", name.casefold())


def weight_name(names: Iterable[str], options: GraphOptions, what: str) -> str | None:
    """Which of these columns or attributes holds the weights, if any."""
    names = [name for name in names if name]
    if options.unweighted:
        return None
    for wanted in [options.weight] if options.weight else WEIGHT_NAMES:
        found = [name for name in names if options.weight == name]
        found = found or [name for name in names if folded(name) == folded(wanted)]
        if len(found) > 1:
            raise InputError(f"more than one {what} could be the weight: {listing(found)}")
        if found:
            return found[0]
    if options.weight:
        hint = suggestion(options.weight, names) or f"; there are: {listing(names) or 'none'}"
        raise InputError(f"no {what} is named {options.weight!r}{hint}")
    return None


def unweighted(unused: Sequence[str]) -> str:
    """The words for a graph without weights, which name the numbers that might have been."""
    hint = f" (--weight could pick {listing(list(map(repr, unused)))})" if unused else ""
    return f"every weight 1{hint}"
