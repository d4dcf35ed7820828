"""What may go wrong under `range` once the robots have moved."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from ..exact.spectrum import spectral_radius
from ..swarm.model import Swarm, listing
from ..swarm.ranging import linked_at
from .checks import just_below
from .places import places_of


def range_warnings(swarm: Swarm) -> Iterator[str]:
    """One sentence for each risk."""
    settings = swarm.settings
    if settings.range is None:
        return
    # Any number of robots may join under `any`.
    degree = min(settings.max_neighbors, len(swarm.names) - 1 if settings.metres else 10**9)
    radius = degree + spectral_radius(swarm.configured)
    when = "close in" if settings.metres else "join"
    if settings.alpha and settings.alpha * radius >= 1:
        yield (
            f"alpha {settings.alpha:g} could diverge as robots {when}, when each may have {degree} "
            f"neighbours. Up to {just_below(1 / radius):g} is safe, and so is 'auto'"
        )
    if (
        settings.epsilon
        and settings.epsilon * (degree + np.diff(swarm.configured.indptr).max()) > 1
    ):
        yield f"epsilon {settings.epsilon:g} could diverge as robots {when}; leave it out"
    if swarm.motion and settings.metres:
        there = linked_at(swarm, places_of(swarm))
        parts = set(zip(swarm.group_of.tolist(), there.group_of.tolist(), strict=True))
        if len(parts) > swarm.group_of.max() + 1:
            groups = listing([f"[{listing(group)}]" for group in there.groups()])
            yield (
                f"at their places the robots would be out of range, and split into {groups}; "
                "bring the offsets closer, or add links"
            )
