"""The swarm's markers, laid flat on Gazebo's floor, where no lidar sees them."""

from __future__ import annotations

import base64
import cmath
import io
import queue
import time
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import Any

from visualization_msgs.msg import Marker

from ...gazebo import drawing
from ...gazebo.link import Link
from ...gazebo.world import CAMERA, PICTURE_TOPIC
from ...host.signals import Shutdown
from ...interface.sensor_messages import yaw_of
from ...motion.messages import Order
from ...observation.view import SwarmView
from .markers import Painter

_LINK = (0.4, 0.4, 0.4)
_LAYERS = {"places": 1, "robots": 3, "meeting_point": 4}
_WINDOW, _CAMERA = (1.5, 1.0), (1.0, 1.6)  # the radians that each shows across, and its aspect
_STROKES = 200  # in one marker
_PICTURE_PATIENCE = 120.0


class Scenery:
    """Names, centrality as the size of a disc under each robot, links, places and the order."""

    def __init__(self, seen: SwarmView, link: Link, world: str) -> None:
        self._seen, self._link, self._world, self._painter = seen, link, world, Painter(seen)
        self._window = drawing.Canvas(link, "/marker_array")
        motion = seen.swarm.motion if seen.swarm else None
        self._body = motion.settings.body if motion else 0.1
        self._letters = self._letters_for(self._markers())

    def _markers(self) -> list[Any]:
        now = self._seen.while_running(time.monotonic())
        return [one for one in self._painter.paint(now).markers[1:] if one.ns != "walls"]

    def _letters_for(self, markers: Sequence[Any]) -> float:
        points = _points(markers)
        return max(0.13, max(abs(one - points[0]) for one in points) / 32)

    def draw(self) -> bool:
        """Bring the window up to date. False if it does not answer, as before it has drawn."""
        return self._window.show(dict(self._shapes(self._markers(), self._letters)))

    def frame(self) -> bool:
        """Point the window's camera at the swarm, and at about where it will end up."""
        points, motion = _points(self._markers()), self._seen.swarm and self._seen.swarm.motion
        middle = sum(points) / len(points)
        points += [middle + offset for offset in motion.offsets.values()] if motion else []
        view = drawing.view_of(points, *_WINDOW)
        return self._link.call("/gui/move_to/pose", "GUICamera", f"pose{{{view}}}")

    def unpause(self) -> bool:
        """Let the world run."""
        return self._link.call(f"/world/{self._world}/control", "WorldControl", "pause:false")

    def picture(self, form: str, stop: Shutdown) -> bytes | None:
        """What the world's camera sees of the swarm, as an image file. None if it shows nothing."""
        from PIL import Image

        link, markers, deadline = self._link, self._markers(), time.monotonic() + _PICTURE_PATIENCE
        shapes = dict(self._shapes(markers, self._letters_for(markers)))
        canvas, pose = (
            drawing.Canvas(link, "/sensors/marker_array"),
            f"/world/{self._world}/set_pose",
        )
        view = f'name:"{CAMERA}" {drawing.view_of(_points(markers), *_CAMERA)}'
        while not (canvas.show(shapes) and link.call(pose, "Pose", view)):
            if time.monotonic() > deadline or stop or not link.alive:
                return None
            stop.sleep_until(time.monotonic() + 0.5)
        frames: queue.SimpleQueue[Any] = queue.SimpleQueue()
        link.subscribe(PICTURE_TOPIC, "Image", lambda *frame: frames.put(frame))
        with suppress(queue.Empty):
            for _ in range(3):  # the first may be from before the markers and the move
                width, height, data = frames.get(timeout=_PICTURE_PATIENCE)
            output = io.BytesIO()
            Image.frombytes("RGB", (width, height), base64.b64decode(data)).save(output, form)
            return output.getvalue()
        return None

    def _shapes(
        self, markers: Sequence[Any], letters: float
    ) -> Iterator[tuple[str, drawing.Shape]]:
        lines: defaultdict[tuple[str, drawing.Color], list[Any]] = defaultdict(list)
        counts, above = Counter[str](), 0j
        for one in markers:
            at, color = _at(one.pose.position), (one.color.r, one.color.g, one.color.b)
            counts[one.ns] += 1
            name = f"{one.ns} {counts[one.ns]}"
            if one.type == Marker.LINE_LIST:
                ends = [_at(point) for point in one.points]
                width = one.scale.x * (0.6 if one.ns == "links" else 1)
                lines[one.ns, _LINK if one.ns == "links" else color].append((*ends, width))
            elif one.type == Marker.ARROW:
                way = cmath.rect(one.scale.x, yaw_of(one.pose.orientation))
                barbs = (way * complex(0.65, side) for side in (0.25, -0.25))
                lines[one.ns, color] += [(at + end, at + way, 0.04) for end in (0, *barbs)]
            elif one.type == Marker.TEXT_VIEW_FACING:  # a name and a status; a reason is too long
                rows = [row[:40] for row in one.text.split("\n")[:2]]
                at = above if one.ns == "labels" else at - 0.1j
                if one.ns == "labels" or self._seen.orders.in_force() not in (None, Order()):
                    shapes = drawing.lettering("\n".join(rows), at, letters, 5)
                    yield from zip((name, f"{name} plate"), shapes, strict=True)
            else:
                radius = one.scale.x / 2 + self._body * 0.7 * (one.ns == "robots")
                above = at + max(radius - 0.05, self._body) * 1j  # its label comes next
                yield name, drawing.disc(at, radius, color, _LAYERS[one.ns])
        for (space, color), found in lines.items():
            for first in range(0, len(found), _STROKES):
                yield f"{space} {first}", drawing.strokes(found[first : first + _STROKES], color, 2)


def _at(point: Any) -> complex:
    return complex(point.x, point.y)


def _points(markers: Sequence[Any]) -> list[complex]:
    shown = ("robots", "places", "meeting_point")
    return [_at(one.pose.position) for one in markers if one.ns in shown] or [0j]
