"""Where moving robots will end up."""

from __future__ import annotations

import cmath

from ..exact.answer import solve
from ..protocol.errors import InputError
from ..swarm.file.motion_section import close_pairs, too_close
from ..swarm.model import Swarm


def check_places(swarm: Swarm) -> None:
    """Raise InputError if the places of robots are too close, across separate groups too."""
    if swarm.motion is None or swarm.group_of.max() == 0:
        return
    points = zip(swarm.names, solve(swarm).x.tolist(), strict=True)
    places = {name: complex(*x) + swarm.motion.offsets[name] for name, x in points}
    clearance = swarm.motion.settings.clearance
    pairs = close_pairs({n: at for n, at in places.items() if cmath.isfinite(at)}, clearance - 1e-9)
    if pairs:
        raise InputError(*(too_close("places", *pair, clearance) for pair in pairs[:20]))
