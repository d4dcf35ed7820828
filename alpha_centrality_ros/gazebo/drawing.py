"""Flat shapes and lettering on Gazebo's floor, as its markers. Gazebo has no marker for text."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import lru_cache
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from .link import Link

Color: TypeAlias = tuple[float, float, float]
_INK, _PAPER = (0.0, 0.0, 0.0), (0.92, 0.92, 0.92)  # a user's floor may be of any colour
_PIXELS = 20  # of a line of text
_LONGEST = 100_000  # characters of one request, which may have to fit a command line
_PITCH = 1.1  # radians by which the camera looks down


class Shape(NamedTuple):
    """A marker. `body` is all of it but its place, and is sent only when it changes."""

    body: str
    at: complex
    layer: int  # higher ones lie on top


def _material(color: Color) -> str:
    """Mostly its own light, as a flat marker has no normals to be lit by."""
    red, green, blue = (round(part**2.2, 3) for part in color)
    return f"material{{diffuse{{a:1}} emissive{{r:{red} g:{green} b:{blue} a:1}} lighting:true}}"


def _triangles(quads: Iterable[Sequence[complex]], color: Color, size: float = 1.0) -> str:
    """Each quad's corners run anticlockwise."""
    corners = (quad[n] for quad in quads for n in (0, 1, 2, 0, 2, 3))
    points = "".join(f"point{{x:{round(at.real, 3):g} y:{round(at.imag, 3):g}}}" for at in corners)
    return f"type:TRIANGLE_LIST scale{{x:{size:.5f} y:{size:.5f} z:1}} {_material(color)} {points}"


def disc(at: complex, radius: float, color: Color, layer: int) -> Shape:
    """A filled circle."""
    scale = f"scale{{x:{2 * radius:.2f} y:{2 * radius:.2f} z:0.0005}}"
    return Shape(f"type:CYLINDER {scale} {_material(color)}", at, layer)


def strokes(lines: Iterable[tuple[complex, complex, float]], color: Color, layer: int) -> Shape:
    """Straight lines, each with its two ends and its width."""
    sides = ((a, b, 0.5j * width * (b - a) / (abs(b - a) or 1)) for a, b, width in lines)
    quads = ((a - side, b - side, b + side, a + side) for a, b, side in sides)
    return Shape(_triangles(quads, color), 0j, layer)


def lettering(text: str, at: complex, height: float, layer: int) -> tuple[Shape, Shape]:
    """Centred lines of text, each `height` high, that stand on `at`; and a plate beneath them."""
    letters, plate = _lettering(text, round(height, 2))
    return Shape(letters, at, layer + 1), Shape(plate, at, layer)


@lru_cache(maxsize=500)
def _lettering(text: str, height: float) -> tuple[str, str]:
    from matplotlib.font_manager import findfont
    from PIL import Image, ImageDraw, ImageFont

    from ..observation.fonts import font_for

    font = ImageFont.truetype(findfont(font_for(text, _PIXELS)), _PIXELS)
    rows = text.split("\n")
    image = Image.new("1", (_PIXELS * (max(map(len, rows)) + 2), _PIXELS * len(rows) + 6))
    middle, pen = image.width // 2, ImageDraw.Draw(image)
    for number, row in enumerate(rows):
        pen.text((middle, _PIXELS * number), row, 1, font, "ma")
    left, top, right, bottom = image.getbbox() or (0, 0, 0, 0)

    def quad(x0: int, x1: int, y0: int, y1: int) -> list[complex]:
        corners = ((x0, y1), (x1, y1), (x1, y0), (x0, y0))
        return [complex(x - middle, image.height - y) for x, y in corners]

    letters, size = (quad(*block) for block in _blocks(np.asarray(image))), height / _PIXELS
    plate = [quad(left - 2, right + 2, top - 2, bottom + 2)]
    return _triangles(letters, _INK, size), _triangles(plate, _PAPER, size)


def _blocks(pixels: NDArray[np.bool_]) -> Iterator[tuple[int, int, int, int]]:
    """Rectangles that cover the set pixels: each row's runs, joined to equal ones above."""
    since: dict[tuple[int, int], int] = {}
    for y, row in enumerate(np.pad(pixels.astype(int), 1)[1:]):
        edges = np.flatnonzero(np.diff(row)).tolist()
        runs = set(zip(edges[::2], edges[1::2], strict=True))
        yield from ((*run, since.pop(run), y) for run in sorted(since.keys() - runs))
        since = dict.fromkeys(runs, y) | since


def view_of(points: Sequence[complex], field: float, aspect: float) -> str:
    """A camera's pose, from the south, that has these points in its `field` of view."""
    xs, ys = np.real(points), np.imag(points)
    middle = complex(xs.min() + xs.max(), ys.min() + ys.max()) / 2
    away = max(np.ptp(xs) + 1.2, aspect * (0.9 * np.ptp(ys) + 1.0)) / 2 / math.tan(field / 2)
    away += np.ptp(ys) / 5  # the near side is larger
    x, y, z = middle.real, middle.imag - away * math.cos(_PITCH), away * math.sin(_PITCH)
    sine, cosine = math.sin(_PITCH / 2) / 2**0.5, math.cos(_PITCH / 2) / 2**0.5
    turn = f"x:{-sine} y:{sine} z:{cosine} w:{cosine}"
    return f"position{{x:{x} y:{y} z:{z}}} orientation{{{turn}}}"


class Canvas:
    """Keeps the markers of one of Gazebo's scenes up to date, by its service for arrays of them."""

    def __init__(self, link: Link, service: str) -> None:
        self._link, self._service = link, service
        self._shown: dict[str, Shape] = {}

    def show(self, shapes: Mapping[str, Shape]) -> bool:
        """Show just these, by their names. Say whether Gazebo has taken them."""
        shown, requests = self._shown, [""]
        changes = [(name, "action:DELETE_MARKER") for name in shown.keys() - shapes.keys()]
        for name, (body, at, layer) in shapes.items():
            old = shown.get(name)
            if not old or old.body != body or abs(old.at - at) > 0.005:
                pose = f"pose{{position{{x:{at.real:.3f} y:{at.imag:.3f} z:{0.002 * layer}}}}}"
                kind = body.partition(" ")[0]
                changes.append((name, f"{pose} {kind if old and old.body == body else body}"))
                shown[name] = shapes[name]
        for name, change in changes:
            marker = f'marker{{ns:"{name}" id:1 visibility:ALL {change}}}'
            requests += [""] * (len(requests[-1]) + len(marker) > _LONGEST)
            requests[-1] += marker
        taken = all(self._link.call(self._service, "Marker_V", one) for one in requests if one)
        # After a failure, nothing can be taken as shown, but what may be there must still go.
        lost = dict.fromkeys(shown, Shape("", 0j, 0))
        self._shown = {name: shown[name] for name in shapes} if taken else lost
        return taken
