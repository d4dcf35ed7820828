"""What every graph reader takes and gives."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from ...protocol.errors import InputError
from ..model import Floats, Sparse, listing, weight_matrix
from ..problems import suggestion
from .options import GraphOptions

WEIGHT_NAMES = ("weight", "weights", "edgeweight", "linkweight", "w", "wt", "value", "strength")
SIGNAL_NAMES = ("rssi", "rssidbm", "dbm", "rss", "signal", "signaldbm", "signalstrength", "rxpower")


@dataclass
class Graph:
    """Edges as a file gives them. `both_ways` is one flag, or one for each edge.

    `lines` holds each edge's line in the file, in batches, where that is known.
    """

    kind: str
    names: Sequence[str]
    sources: ArrayLike
    targets: ArrayLike
    weights: ArrayLike
    both_ways: ArrayLike
    weighted_by: str
    notes: list[str] = field(default_factory=list)
    lines: Sequence[Iterable[int]] = ()

    def matrix(self, weights: Floats, average: bool) -> tuple[Sparse, str]:
        """W, and a sentence on how the file was understood. Parallel edges add up, or `average`."""
        sources, targets = (np.asarray(v, dtype=np.int32) for v in (self.sources, self.targets))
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
        if average:
            edges = weight_matrix(size, sources, targets, np.ones(len(sources)))
            matrix.data /= np.maximum(edges.data, 1)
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
        merging = "averaged" if average else "added up"
        notes = [f"{count(merged, 'parallel edge')} {merging}"] if merged else []
        return matrix, "; ".join([f"{self.kind}: {', '.join(parts)}", *notes, *self.notes])


def count(number: int, noun: str) -> str:
    """A number with its noun."""
    return f"{number:,} {noun}{'s' * (number != 1)}"


def folded(name: str) -> str:
    """A column's or an attribute's name without case, punctuation, a unit or rostopic's prefix."""
    return re.sub(r"^field\.|[(\[].*|[\W_]", "", name.casefold())


def pick(names: Iterable[str], wanted: str, what: str) -> str:
    """The column or attribute that an option names."""
    names = [name for name in names if name]
    found = [name for name in names if name == wanted]
    found = found or [name for name in names if folded(name) == folded(wanted)]
    if len(found) > 1:
        raise InputError(f"more than one {what} could be meant by {wanted!r}: {listing(found)}")
    if not found:
        hint = suggestion(wanted, names) or f"; there are: {listing(names) or 'none'}"
        raise InputError(f"no {what} is named {wanted!r}{hint}")
    return found[0]


def weight_name(names: Collection[str], options: GraphOptions, what: str) -> str | None:
    """Which of these columns or attributes holds the weights, if any."""
    known = set(map(folded, names))
    usual = [name for name in SIGNAL_NAMES * bool(options.dbm) + WEIGHT_NAMES if name in known]
    wanted = options.weight or next(iter(usual), None)
    return pick(names, wanted, what) if wanted and not options.unweighted else None


def weighted_by(chosen: str | None, unused: Sequence[str], options: GraphOptions) -> str:
    """The words for where the weights come from, which name the other numbers that were there."""
    hint = f" (--weight could pick {listing(unused)})" if unused and not options.weight else ""
    return f"weights from {chosen}{hint}" if chosen else f"every weight 1{hint}"


def attribute_words(chosen: str | None, numeric: Iterable[str], options: GraphOptions) -> str:
    """The same for edge attributes, of which these are numbers."""
    unused = [repr(key) for key in numeric if key != chosen and folded(key) not in ("id", "key")]
    return weighted_by(chosen and repr(chosen), unused, options)
