"""The swarm as markers for RViz and Foxglove."""

from __future__ import annotations

import cmath
import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from textwrap import wrap
from typing import Any

from geometry_msgs.msg import Point
from std_msgs.msg import ColorRGBA
from visualization_msgs.msg import Marker, MarkerArray

from ...exact.result import x_of
from ...interface import topics
from ...motion.messages import GOAL, HANDED_OVER, IDLE, Order
from ...observation.observed import applied_weights, observed_swarm
from ...observation.orders import meeting_point
from ...observation.view import SILENT, UNHEARD, RobotView, SwarmView
from ...protocol.messages import CONVERGING, SETTLED, STARTING
from ...swarm.layout import positions
from ...swarm.names import namespace

# From the Okabe-Ito palette, which colour-blind viewers can tell apart.
BLUE, SKY, VERMILION = (0.0, 0.45, 0.7), (0.34, 0.71, 0.91), (0.84, 0.37, 0.0)
YELLOW, GREY, WHITE = (0.94, 0.89, 0.26), (0.6, 0.6, 0.6), (1.0, 1.0, 1.0)
GREEN = (0.0, 0.62, 0.45)
_COLORS = {SETTLED: BLUE, CONVERGING: SKY, STARTING: GREY}


class Painter:
    """Robots stand at their poses, or else in a drawing of the graph."""

    def __init__(self, seen: SwarmView) -> None:
        self._seen = seen
        drawn = positions(seen.swarm) if seen.swarm else {}
        self._layout = {namespace(name): at for name, at in drawn.items()}

    def paint(self, now: float) -> MarkerArray:
        """All the markers, after one that clears the old."""
        seen = self._seen
        if seen.states.keys() - self._layout.keys():
            flat = {
                name: replace(state, x=[0.0], x0=[0.0], settings="")
                for name, state in seen.states.items()
            }
            self._layout |= positions(observed_swarm(flat, in_force=False, working=False))
        said = {
            n: complex(*one.position)
            for n, one in seen.announcements.items()
            if len(one.position) == 2
        }
        at = self._layout | said | {name: complex(one.x, one.y) for name, one in seen.poses.items()}
        robots = [
            one for one in seen.robots(now) if one.name in at and cmath.isfinite(at[one.name])
        ]
        markers = [*_robots(robots, at), *_links(robots, at), *self._meeting_points(robots)]
        markers += [*self._walls(), *self._places(robots, at), *self._order(robots, at)]
        for number, marker in enumerate(markers, 1):
            marker.id = number
        clear = Marker(action=Marker.DELETEALL)
        clear.header.frame_id = topics.WORLD_FRAME
        return MarkerArray(markers=[clear, *markers])

    def _walls(self) -> Iterator[Any]:
        motion = self._seen.swarm.motion if self._seen.swarm else None
        if motion and (ends := motion.settings.walls):
            lines = _marker("walls", Marker.LINE_LIST, WHITE, 0j, 0.03, 0.1)
            lines.points = [Point(x=x, y=y) for x, y in zip(ends[::2], ends[1::2], strict=True)]
            yield lines

    def _meeting_points(self, robots: Sequence[RobotView]) -> Iterator[Any]:
        """Each robot's estimate. They become one when the swarm agrees."""
        seen = self._seen
        for one in robots:
            if one.state and one.health in (SETTLED, CONVERGING):
                held = seen.estimates.get(one.name)
                x = held.x if held else x_of(one.state)
                at = meeting_point(seen.orders.of(one.name), x, one.state, seen.swarm)
                if at is not None:
                    yield _marker("meeting_point", Marker.CYLINDER, YELLOW, at, 0.15, 0.01)

    def _places(self, robots: Sequence[RobotView], at: dict[str, complex]) -> Iterator[Any]:
        """A disc as large as the robot, and a line from the robot to it."""
        motion = self._seen.swarm.motion if self._seen.swarm else None
        for one in robots:
            if one.place is not None:
                radius = motion.settings_of(one.label).body if motion else 0.1
                disc = _marker("places", Marker.CYLINDER, GREEN, one.place, 2 * radius, 0.0)
                line = _marker("to_places", Marker.LINE_LIST, GREEN, 0j, 0.008, 0.02)
                line.points = [Point(x=end.real, y=end.imag) for end in (at[one.name], one.place)]
                disc.color.a = 0.5
                yield from (disc, line)

    def _order(self, robots: Sequence[RobotView], at: dict[str, complex]) -> Iterator[Any]:
        """An arrow for a goal, and a text that stands clear of the robots' labels."""
        order = self._seen.orders.in_force() or Order()
        if order.kind == GOAL:
            arrow = _marker("goal", Marker.ARROW, GREEN, complex(*order.point), 0.06, 0.05)
            arrow.scale.x, arrow.scale.y, turn = 0.5, 0.06, arrow.pose.orientation
            turn.z, turn.w = math.sin(order.heading / 2), math.cos(order.heading / 2)
            yield arrow
        if robots and (lines := self._seen.order_lines()):
            points = [at[one.name] for one in robots]
            middle = sum(one.real for one in points) / len(points)
            below = complex(middle, min(one.imag for one in points) - 0.6)
            text = _marker("order", Marker.TEXT_VIEW_FACING, WHITE, below, 0.2, 0.4)
            text.text = "\n".join(lines)
            yield text


def _marker(
    space: str, form: int, color: Sequence[float], at: complex, size: float, z: float
) -> Any:
    marker = Marker(ns=space, type=form, color=ColorRGBA(r=color[0], g=color[1], b=color[2], a=1.0))
    marker.header.frame_id = topics.WORLD_FRAME
    marker.pose.position = Point(x=at.real, y=at.imag, z=z)
    marker.scale.x = 0.0 if form == Marker.TEXT_VIEW_FACING else size
    marker.scale.y = size if form in (Marker.SPHERE, Marker.CYLINDER, Marker.CUBE) else 0.0
    marker.scale.z = 0.02 if form == Marker.CYLINDER else 0.0 if form == Marker.LINE_LIST else size
    return marker


def _robots(robots: Sequence[RobotView], at: dict[str, complex]) -> Iterator[Any]:
    largest = max((one.state.c for one in robots if one.state), default=0.0) or 1.0
    for one in robots:
        size = 0.08 + 0.27 * (one.state.c / largest if one.state else 0.0)
        gone = one.health in (SILENT, UNHEARD)
        color = VERMILION if one.stuck else _COLORS.get(one.health, VERMILION)
        yield _marker(
            "robots", Marker.CUBE if gone else Marker.SPHERE, color, at[one.name], size, 0.1
        )
        label = _marker("labels", Marker.TEXT_VIEW_FACING, WHITE, at[one.name] + 0.3j, 0.16, 0.4)
        label.text = one.label if one.health in _COLORS else f"{one.label}\n{one.health}"
        if one.stuck and not gone:
            label.text += "".join(f"\n{line}" for line in (one.motion, *wrap(one.reason, 40)))
        elif one.motion in (IDLE, HANDED_OVER):
            label.text += f"\n{one.motion}"
        yield label


def _links(robots: Sequence[RobotView], at: dict[str, complex]) -> Iterator[Any]:
    """Half a line for each direction: the half at a robot shows the weight that it gives."""
    known, halves = {one.name for one in robots}, []
    states = {one.name: one.state for one in robots if one.state}
    applied = {name: applied_weights(state) for name, state in states.items()}
    gone = {one.name for one in robots if one.health in (SILENT, UNHEARD)}
    for giver, state in states.items():
        links = state.links
        for taker, weight, boot in zip(links.neighbors, links.weights, links.boots, strict=True):
            if taker in known:
                working = boot and gone.isdisjoint((giver, taker))
                halves.append((giver, taker, applied.get(taker, {}).get(giver, weight), working))
    largest = max((weight for _, _, weight, _ in halves), default=0.0) or 1.0
    for giver, taker, weight, working in halves:
        space, color = ("links", GREY) if working else ("broken_links", VERMILION)
        line = _marker(space, Marker.LINE_LIST, color, 0j, 0.008 + 0.04 * weight / largest, 0.1)
        ends = (at[giver], (at[giver] + at[taker]) / 2)
        line.points = [Point(x=end.real, y=end.imag) for end in ends]
        yield line
