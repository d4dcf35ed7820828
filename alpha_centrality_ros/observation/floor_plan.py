"""The floor from above: the walls, the orders, and the robots' paths and places."""

from __future__ import annotations

import cmath
from collections.abc import Mapping, Sequence
from textwrap import fill
from typing import Any

import numpy as np
from matplotlib.collections import LineCollection
from matplotlib.patches import Circle
from numpy.typing import NDArray

from ..exact.result import Result
from ..motion.messages import GOAL, Order
from ..swarm.model import Swarm
from .fonts import font_for
from .journey import arrival_text
from .orders import meeting_point, order_text
from .recording import Recording
from .view import is_stuck

ORDER_COLOR, _ORANGE, _GREY = "#009E73", "#D55E00", "#777777"
PLACE: dict[str, Any] = {"marker": "s", "fillstyle": "none", "markersize": 9, "linestyle": ""}
_MOST_ORDERS = 20  # that are drawn
Points = NDArray[np.complex128]


def draw_walls(axes: Any, swarm: Swarm | None, points: Points) -> Points:
    """Give the `points` with as much of the walls as should be in view: a map may be vast."""
    points = points[np.isfinite(points)]
    points = points if len(points) else np.zeros(1, dtype=complex)
    if not (swarm and swarm.motion and swarm.motion.settings.walls):
        return points
    walls = np.reshape(swarm.motion.settings.walls, (-1, 2, 2))
    lines = LineCollection(list(walls), colors="black", linewidths=2.5, label="wall")
    axes.add_collection(lines, autolim=False)
    at = np.column_stack([points.real, points.imag])
    room = max(np.ptp(at, axis=0).max() / 4, 1.0)
    near = np.clip(walls.reshape(-1, 2), at.min(axis=0) - room, at.max(axis=0) + room)
    return np.concatenate([points, near[:, 0] + 1j * near[:, 1]])


def draw_order(axes: Any, order: Order, text: str = "") -> list[Any]:
    """A diamond at its point, with an arrow for a goal's heading. Gives what it has drawn."""
    if not order.point:
        return []
    drawn = axes.plot(*order.point, "D", color=ORDER_COLOR, markersize=7, label="order")
    style = {"textcoords": "offset points", "color": ORDER_COLOR}
    way = cmath.rect(1, order.heading)
    if order.kind == GOAL:
        arrow = {"arrowstyle": "<|-", "color": ORDER_COLOR, "shrinkA": 0}
        tip = (26 * way.real, 26 * way.imag)
        drawn.append(axes.annotate("", order.point, tip, arrowprops=arrow, **style))
    behind = (-11 * way.real, -11 * way.imag)
    return [*drawn, axes.annotate(text, order.point, behind, ha="center", va="center", **style)]


def caption(statuses: Sequence[str], order: Order | None, swarm: Swarm | None) -> list[str]:
    """The lines that say how many have arrived, and under which order."""
    text = order_text(order, swarm)
    lines = [arrival_text(statuses), *[f"order: {text}"] * bool(text)]
    return [fill(line, 56).replace("$", r"\$") for line in lines]


def draw_floor(
    axes: Any, recording: Recording, exact: Result | None, colors: Mapping[str, Any], width: float
) -> None:
    """The sheet's panel."""
    for name, points in recording.paths.items():
        path, color = np.array(points), colors.get(name, _GREY)
        # A jump is a reset of the world, and no part of the path.
        jumps = np.abs(np.diff(path, prepend=path[0])) > (0.5 if recording.driven else np.inf)
        drawn = np.where(jumps, np.nan, path)
        axes.plot(drawn.real, drawn.imag, color=color, linewidth=width)
        axes.plot(path[0].real, path[0].imag, "o", color=color, fillstyle="none", label="start")
        axes.plot(path[-1].real, path[-1].imag, "o", color=color, label="end")
    axes.set(title="Paths from ring to dot", xlabel="x (m)", ylabel="y (m)")
    axes.set_aspect("equal", adjustable="datalim")
    axes.grid(alpha=0.2)
    if recording.motions:
        _draw_motion(axes, recording, exact, colors)


def _draw_motion(
    axes: Any, recording: Recording, exact: Result | None, colors: Mapping[str, Any]
) -> None:
    journey, swarm, statuses = recording.journey, recording.swarm, list(recording.motions.values())
    for name, path in recording.paths.items():
        color, end = colors.get(name, _GREY), path[-1]
        if swarm and swarm.motion and cmath.isfinite(end):
            radius = swarm.motion.settings_of(recording.labels.get(name, name)).body
            axes.add_patch(Circle((end.real, end.imag), radius, color=color, alpha=0.2))
        if (place := journey.places.get(name)) is not None:
            axes.plot(place.real, place.imag, color=color, label="place", **PLACE)
            axes.plot([end.real, place.real], [end.imag, place.imag], ":", color=color, lw=0.8)
        if is_stuck(recording.motions.get(name, "")):
            axes.plot(end.real, end.imag, "x", color=_ORANGE, ms=10, mew=2, label="cannot drive")
    for number, order in list(enumerate(journey.orders.values(), 1))[-_MOST_ORDERS:]:
        draw_order(axes, order, str(number))
    in_force = journey.held.in_force()
    if exact and any(place is not None for place in journey.places.values()):
        state = recording.tracks[recording.running[0]].last
        found = {meeting_point(in_force, x, state, swarm) for x in exact.x.tolist()}
        for at in (one for one in found if one is not None):
            axes.plot(at.real, at.imag, "*", color="black", markersize=9, label="$x^*$")
    drawn = [complex(x, y) for line in axes.lines for x, y in line.get_xydata()]
    shown = draw_walls(axes, swarm, np.array(drawn, dtype=complex))
    axes.update_datalim(np.column_stack([shown.real, shown.imag]))
    axes.margins(0.1)
    title = "\n".join(caption(statuses, in_force, swarm))
    color = _ORANGE if any(map(is_stuck, statuses)) else "black"
    axes.set_title(title, color=color, font=font_for(title, 12))
    handles, labels = axes.get_legend_handles_labels()
    if keys := dict(zip(labels, handles, strict=True)):
        axes.legend(keys.values(), keys, fontsize=9, loc="upper left")
