"""A recorded run as a GIF: the robots and their links, beside their estimates."""

from __future__ import annotations

import io
from typing import Any, NamedTuple

import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from PIL import Image

from ..protocol.messages import CONVERGING, SETTLED, STARTING
from .floor_plan import ORDER_COLOR, PLACE, caption, draw_order, draw_walls
from .fonts import font_for
from .formatting import short_label
from .frames import Film, Frame
from .panels import NAMES, choose, parts_by_name
from .view import is_stuck

_BLUE, _SKY, _GREY, _ORANGE, _YELLOW = "#0072B2", "#56B4E9", "#999999", "#D55E00", "#E69F00"
_COLORS = {SETTLED: _BLUE, CONVERGING: _SKY, STARTING: _GREY}
_OCTREE: Any = 2  # Pillow 9.0 has no enums for these two
_NO_DITHER: Any = 0
_MOST_LABELS = 20
_MILLISECONDS, _LAST = 100, 2000  # that a frame is shown for
_PART_COLORS = (_BLUE, _ORANGE, _GREY, "#009E73", "#CC79A7", _SKY, _YELLOW, "black")
_HEIGHT = 4.2
_FLOOR_ROOM, _CHART_ROOM = (0.44, 4.4, 0.15), (0.64, 3.0, 0.17)  # inches left of, in and right of


class _Shown(NamedTuple):
    """What a panel shows: a field of the frames, and which of its parts."""

    field: str
    parts: range = range(1)


def animate(film: Film) -> bytes:
    """The file's contents."""
    stage = _Stage(film)
    images = [stage.draw(number) for number in range(len(film.frames))]
    # One palette for all frames lets the file hold only what changes.
    samples = [np.asarray(images[(len(images) - 1) * n // 4]) for n in range(5)]
    palette = Image.fromarray(np.vstack(samples)).quantize(64, _OCTREE)
    first, *rest = (image.quantize(palette=palette, dither=_NO_DITHER) for image in images)
    output, durations = io.BytesIO(), [_MILLISECONDS] * len(rest) + [_LAST]
    timing = durations if rest else _LAST
    first.save(output, "GIF", save_all=True, append_images=rest, duration=timing, loop=0)
    return output.getvalue()


class _Stage:
    """The panels, side by side."""

    def __init__(self, film: Film) -> None:
        floor = _Shown("positions")
        offered = {"graph": [floor], "c": [_Shown("c")], "c_bar": [_Shown("c_bar")]}
        for name, parts in parts_by_name(film.blocks, film.parts).items():
            offered[name] = [_Shown("x", parts)]
        offered["floor"] = [floor]
        lacks = dict.fromkeys(NAMES, "only a still picture draws that")
        panels = choose(film.panels, offered, "an animation of this recording", lacks)
        rooms = [_FLOOR_ROOM if one == floor else _CHART_ROOM for one in panels]
        edges = np.cumsum([0, *np.ravel(rooms)])
        figure = Figure(figsize=(edges[-1], _HEIGHT), dpi=90)
        self._canvas: Any = FigureCanvasAgg(figure)
        self._panels: list[_Floor | _Chart] = []
        for one, left, right in zip(panels, edges[1::3], edges[2::3], strict=True):
            height = 0.7 if one == floor and film.frames[-1].motions else 0.78  # a longer title
            axes = figure.add_axes((left / edges[-1], 0.12, (right - left) / edges[-1], height))
            self._panels.append(_Floor(axes, film) if one == floor else _Chart(axes, film, one))

    def draw(self, number: int) -> Image.Image:
        for panel in self._panels:
            panel.draw(number)
        self._canvas.draw()
        return Image.fromarray(np.array(self._canvas.buffer_rgba())[:, :, :3])


class _Chart:
    """Each robot's curve, up to the present frame."""

    def __init__(self, axes: Any, film: Film, shown: _Shown) -> None:
        self._rounds = np.array([frame.round for frame in film.frames])
        values = np.array([getattr(frame, shown.field) for frame in film.frames])
        self._values = np.atleast_3d(values)[:, :, shown.parts]  # by frame, robot and part
        self._lines = [
            axes.plot(self._rounds, self._values[:, :, place], color=color, linewidth=0.8)
            for place, color in enumerate(_PART_COLORS[: len(shown.parts)])
        ]
        if shown.field == "x" and film.parts > 1:
            labels = [f"part {part + 1}" for part in shown.parts]
            axes.legend([lines[0] for lines in self._lines], labels, loc=1, fontsize=8)
        titles = {"c": "Centrality $c$", "c_bar": r"Mean centrality $\bar{c}$"}
        axes.set_title(titles.get(shown.field, "Each robot's estimate"))
        film.axis.apply(axes, margin=0.03, ticks=4)
        if film.axis.lulls:
            axes.set_xlabel("round (grey: compressed)")
        axes.autoscale_view()
        axes.autoscale(False)

    def draw(self, number: int) -> None:
        for part, lines in enumerate(self._lines):
            for robot, line in enumerate(lines):
                line.set_data(self._rounds[: number + 1], self._values[: number + 1, robot, part])


class _Floor:
    """The robots and their links: where they stand, or else in a drawing of the graph."""

    def __init__(self, axes: Any, film: Film) -> None:
        self._floor, self._film, count = axes, film, len(film.labels)
        self._moves = bool(film.frames[-1].motions)
        self._size = min(150, 3000 / count)
        self._links = LineCollection([], colors="#BBBBBB", linewidths=0.8, zorder=1)
        self._floor.add_collection(self._links)
        self._points = self._floor.scatter([], [], 70, _YELLOW, marker="x", zorder=3)
        self._robots = self._floor.scatter([], [], zorder=2)
        (self._places,) = self._floor.plot([], [], color=ORDER_COLOR, **PLACE)
        self._order: list[Any] = []
        self._names = [
            self._floor.annotate(
                short_label(label),
                (0, 0),
                (0, 7),
                textcoords="offset points",
                ha="center",
                font=font_for(short_label(label), 7),
            )
            for label in film.labels[: count * (count <= _MOST_LABELS)]
        ]
        shown = [points for frame in film.frames for points in (frame.positions, frame.places)]
        shown += [
            np.array([complex(*one.order.point)])
            for one in film.frames
            if one.order and one.order.point
        ]
        self._set_floor(draw_walls(self._floor, film.swarm, np.concatenate(shown)))

    def _set_floor(self, points: Any) -> None:
        low = complex(points.real.min(), points.imag.min())
        span = complex(points.real.max(), points.imag.max()) - low
        middle, shape = low + span / 2, self._floor.bbox.width / self._floor.bbox.height
        half = 0.58 * max(span.imag, span.real / shape, 1.0)
        self._floor.set_xlim(middle.real - shape * half, middle.real + shape * half)
        self._floor.set_ylim(middle.imag - half, middle.imag + half)
        if not self._film.located:
            self._floor.set(xticks=[], yticks=[])

    def draw(self, number: int) -> None:
        frame = self._film.frames[number]
        at = np.column_stack([frame.positions.real, frame.positions.imag])
        self._links.set_segments([at[list(link)] for link in frame.links])
        self._robots.set_offsets(at)
        c = np.nan_to_num(frame.c)
        self._robots.set_sizes(self._size * (0.25 + 0.75 * c / (c.max() or 1)))
        colors = [_COLORS.get(status, _ORANGE) for status in frame.statuses]
        for place, motion in enumerate(frame.motions[: len(at)]):
            colors[place] = _ORANGE if is_stuck(motion) else colors[place]
        self._robots.set_color(colors)
        for name, point in zip(self._names, at, strict=False):
            name.xy = tuple(point)
        settled = f"{frame.statuses.count(SETTLED)} of {len(at)} settled"
        lines = [f"{frame.time:.0f} s: {len(frame.links)} links, {settled}"]
        if frame.motions:
            self._draw_motion(frame)
            lines += caption(frame.motions, frame.order, self._film.swarm)
        elif self._film.swarm and self._film.swarm.motion:
            lines[0] += "; no motion recorded"
        title = "\n".join(lines)
        self._floor.set_title(title, font=font_for(title, 10 if self._moves else 11))

    def _draw_motion(self, frame: Frame) -> None:
        points = frame.meeting_points
        self._points.set_offsets(np.column_stack([points.real, points.imag]))
        self._places.set_data(frame.places.real, frame.places.imag)
        for artist in self._order:
            artist.remove()
        self._order = draw_order(self._floor, frame.order) if frame.order else []
