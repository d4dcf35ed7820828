"""Says how the agreed value differs from the plain mean of the readings, and why."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from ...exact.result import Result
from ...observation.formatting import brief, vector
from ...swarm.model import Floats, Swarm

_SAME = 1e-6  # relative differences below this are rounding


def comparison(exact: Result, swarm: Swarm) -> Iterator[str]:
    """Lines for x, or for each input. Separate groups have no one answer, and so get none."""
    if np.ptp(swarm.group_of):
        return
    packing = swarm.settings.packing
    angles = np.isin(np.arange(exact.x.shape[1]) + 1, packing.angles)
    inputs = [(block.input.name, block.parts) for block in packing.blocks]
    for place, (name, parts) in enumerate(inputs or [("", slice(None))]):
        rows = np.flatnonzero(~np.isnan(exact.readings[:, parts]).any(axis=1))
        readings, agreed = exact.readings[rows, parts], exact.x[0, parts]
        if np.isnan(agreed).any() or (readings == readings[:1]).all():
            continue
        mean, gap = _mean_and_gap(readings, agreed, angles[parts])
        if np.isnan(mean).any():
            continue
        subject = f"The agreed {name or 'value'}, {vector(agreed.tolist())},"
        plain = f"the plain mean of {'the readings' if name else 'x0'}"
        shares = exact.c[rows] / exact.c[rows].sum()
        equal = np.ptp(shares) <= _SAME * shares.max()
        if (np.abs(gap) <= _SAME * np.ptp(readings, axis=0)).all():
            yield f"{subject} is {plain}{', as all count equally' if equal else ''}."
            continue
        yield f"{subject} is {_distance(gap)} {plain}, {vector(mean.tolist())}."
        if not equal:
            most, least = (
                f"{exact.names[rows[row]]} ({name or 'x0'} {brief(readings[row].tolist())}) "
                f"has {100 * shares[row]:.3g}%"
                for row in (int(shares.argmax()), int(shares.argmin()))
            )
            yield f"Central robots count for more: {most} of the influence, {least}."
        if any(held[place].far for held in exact.standings):
            yield "Readings that are far off count for less."


def _mean_and_gap(
    readings: Floats, agreed: Floats, angles: NDArray[np.bool_]
) -> tuple[Floats, Floats]:
    """Angles are averaged as directions, which may cancel."""
    mean, way = readings.mean(axis=0), np.exp(1j * readings[:, angles]).mean(axis=0)
    mean[angles] = np.where(np.abs(way) > _SAME, np.angle(way), np.nan)
    gap = agreed - mean
    gap[angles] = np.angle(np.exp(1j * gap[angles]))
    return mean, gap


def _distance(gap: Floats) -> str:
    side = "from" if len(gap) > 1 else "above" if gap[0] > 0 else "below"
    return f"{vector([float(np.hypot.reduce(np.abs(gap)))])} {side}"
