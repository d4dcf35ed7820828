"""Which robots in range a robot links with, when there are too many.

It takes the nearest, but first each one to which no third robot offers a way of two shorter links.
Those links alone connect all that the range connects, and both of their ends know them as such.
Where all in range hear each other, a robot has at most six of them.
"""

from __future__ import annotations

import hashlib
from collections.abc import Callable, Container, Mapping
from functools import lru_cache

from ..settings import Settings

_SCATTER = 1e-5  # of the range
_LOYALTY = 0.9  # a link that exists counts as this much of its length


@lru_cache(maxsize=4096)
def tag(name: str) -> int:
    """A robot's name in 32 bits."""
    return int.from_bytes(hashlib.blake2s(name.encode(), digest_size=4).digest(), "little")


def spot(name: str, position: complex | None, settings: Settings) -> complex:
    """Where a robot counts as being. No two robots count as equally far, even in one place."""
    high, low = divmod(tag(name), 2**16)
    own = complex(high, low) / 2**16
    metres = settings.metres
    return own if metres is None or position is None else position + _SCATTER * metres * own


def choose(
    here: complex,
    others: Mapping[str, complex],
    relays: Callable[[str, str], bool],
    most: int,
    favored: Container[str] = (),
) -> list[str]:
    """At most `most` of `others`, unless more are needed to keep the swarm connected.

    `relays(third, other)` says whether the way through `third` to `other` works.
    """
    ranked = sorted((abs(at - here), name) for name, at in others.items())
    vital, rest = [], []
    for rank, (length, name) in enumerate(ranked):
        there = others[name]
        for step in range(rank):
            third = ranked[step][1]
            if abs(others[third] - there) < length and relays(third, name):
                rest.append((length * (_LOYALTY if name in favored else 1), name))
                break
        else:
            vital.append(name)
    return vital + [name for _, name in sorted(rest)[: max(most - len(vital), 0)]]
