"""The paper's figures, drawn from a recorded run. The colours suit colour-blind readers."""

from __future__ import annotations

import io
import math
import warnings
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from ..exact.result import standings_of
from ..motion.geometry import Pose
from ..protocol.errors import InputError
from ..protocol.packing import Block
from ..swarm.layout import positions
from ..swarm.names import namespace
from . import outcome
from .floor_plan import ORDER_COLOR, draw_floor
from .fonts import font_for
from .formatting import input_lines, short_label
from .observed import applied_weights, observed_swarm
from .panels import NAMES, choose, parts_by_name
from .recording import CHANGE, LINK, MOST_PARTS, ORDER, RESTART, STOP, Recording
from .round_axis import LULL, Curve, RoundAxis, Span

_ORANGE, _BLUE, _GREY = "#D55E00", "#0072B2", "#777777"
_NAMED = (_BLUE, _ORANGE, "#009E73", "#CC79A7", "#56B4E9", "#E69F00", _GREY, "black")
_EXACT: dict[str, Any] = {"color": "black", "linestyle": "--", "linewidth": 1.0}
_BOUND: dict[str, Any] = {"color": "black", "linestyle": ":", "linewidth": 1.6}
_MEAN: dict[str, Any] = {"color": _ORANGE, "linestyle": "-.", "linewidth": 1.2}
_READING: dict[str, Any] = {"color": "#AAAAAA", "linewidth": 0.8, "zorder": 1}
_EVENTS = {
    STOP: (_ORANGE, "x"),
    RESTART: (_BLUE, "^"),
    LINK: ("#CC79A7", "s"),
    CHANGE: (_GREY, "o"),
    ORDER: (ORDER_COLOR, "D"),
}
_MOST_LABELS = 30
_MOST_KEYS = 15  # robots that a legend names
_LACKS = {
    "y": "its swarm has inputs",
    "shares": "its swarm has no inputs",
    "error": "the exact answer is unknown",
    "weights": "control changed no weights",
    "floor": "no robot moved",
}
Panel = Callable[[Any], None]


def draw(
    recording: Recording, form: str, panels: Sequence[str] = (), span: Span | None = None
) -> bytes:
    """The whole figure, as a file in the format `form`."""
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph")  # a name in a script that no installed font has
        output = io.BytesIO()
        Sheet(recording, span).figure(panels).savefig(output, format=form, dpi=100)
    return output.getvalue()


class Sheet:
    """One panel for each thing that the run has to show."""

    def __init__(self, recording: Recording, span: Span | None = None) -> None:
        self._recording, self._span = recording, span
        self._axis = RoundAxis.of(recording, span)
        self._tables = {
            name: self._axis.crop(recording.tracks[name].table) for name in recording.labels
        }
        # The limits are those of the run's end, which may have little to do with an earlier span.
        self._outdated = self._axis.last < recording.end and (
            recording.streamed or any(event.round > self._axis.last for event in recording.events)
        )
        self._curves: dict[Any, list[Curve]] = {}  # of each panel that has an axis of rounds
        self._apart: list[Any] = []  # panels that do not share that axis
        self._keys: dict[str, Any] = {}
        self._last = {name: recording.tracks[name].last for name in recording.labels}
        self._swarm = outcome.final_swarm(recording)
        self._exact = outcome.exact_limits(recording, self._swarm)
        self._blocks = self._swarm.settings.packing.blocks[:MOST_PARTS]
        self._parts = min(self._swarm.x0.shape[1], MOST_PARTS)
        self._sensed = bool(self._blocks or recording.streamed)
        self._angles = self._swarm.settings.angles or ()
        ranked = sorted(self._last, key=lambda name: self._last[name].c)
        shades = mpl.colormaps["viridis"](np.linspace(0, 0.85, len(ranked)))
        self._colors = dict(zip(ranked, shades, strict=True))
        self._width = 1.4 if len(ranked) <= 20 else 0.6

    def figure(self, names: Sequence[str] = ()) -> Figure:
        """Lay out the named panels, or else all, in two columns."""
        offered = self._offered()
        if not names:  # whether moving robots arrived matters most
            names = ["floor"] * bool(self._recording.motions)
            names += [name for name in offered if name in NAMES]
        panels = choose(names, offered, "this recording", _LACKS)
        wide = self._floor if self._recording.motions else None
        rows: list[list[Panel]] = []
        for panel in panels:
            if rows and len(rows[-1]) == 1 and wide not in (panel, rows[-1][0]):
                rows[-1].append(panel)
            else:
                rows.append([panel])
        heights = [1.5 if row == [wide] else 1.0 for row in rows]
        width, columns = (12, 6) if len(panels) > 1 else (7, 2)
        figure = Figure(figsize=(width, 3.7 * sum(heights) + 0.6), layout="constrained")
        grid = figure.add_gridspec(len(rows) + 1, 2, height_ratios=[*heights, 0.08])
        self._curves, self._apart, self._keys = {}, [], {}
        for number, row in enumerate(rows):
            for column, panel in enumerate(row):
                panel(figure.add_subplot(grid[number, column if row[1:] else slice(None)]))
        if self._span and not self._curves:
            raise InputError(f"there are no rounds to choose in {' or '.join(names)}")
        self._set_rounds([axes for axes in self._curves if axes not in self._apart])
        for axes in self._apart:
            self._set_rounds([axes])
        footer = figure.add_subplot(grid[len(rows), :])
        footer.axis("off")
        if {"graph", "floor"}.isdisjoint(names) and len(self._tables) <= _MOST_KEYS:
            for name in self._tables:  # no other panel says which colour is which robot
                self._keys[self._label(name)] = Line2D([], [], color=self._colors[name])
        if keys := self._keys:
            footer.legend(
                keys.values(), keys, loc="center", ncol=columns, fontsize=9, frameon=False
            )
        return figure

    def _offered(self) -> dict[str, list[Panel]]:
        recording = self._recording
        parts = [partial(self._x, part) for part in range(self._parts)]
        moved = bool(recording.motions) or any(
            len(set(path)) > 1 for path in recording.paths.values()
        )
        offered: dict[str, list[Panel]] = {
            "graph": [self._graph],
            "c": [self._c],
            "c_bar": [self._c_bar],
            "y": [] if self._blocks else [self._y],
            "shares": [self._shares] * bool(self._blocks),
            **{
                name: [parts[part] for part in chosen]
                for name, chosen in parts_by_name(self._blocks, self._parts).items()
            },
            "error": [self._error] * bool(self._exact),
            "weights": [self._weights] * any(map(applied_weights, self._last.values())),
            "floor": [self._floor] * moved,
        }
        return {name: panels for name, panels in offered.items() if panels}

    def _set_rounds(self, panels: Sequence[Any]) -> None:
        """Give these panels one axis of rounds, with the events on it."""
        axis = self._axis
        events = [one for one in self._recording.events if axis.first <= one.round <= axis.last]
        if not self._span:
            axis = axis.compressed(
                [self._curves[axes] for axes in panels], [one.round for one in events]
            )
        marks = {(round(200 * axis.place(one.round) / axis.width), one.kind): one for one in events}
        for axes in panels:
            for event in marks.values():
                color, marker = _EVENTS[event.kind]
                style: dict[str, Any] = {"color": color, "linestyle": ":", "marker": marker}
                axes.axvline(
                    event.round, linewidth=0.8, markevery=[0], markersize=6, clip_on=False, **style
                )
                self._key(event.kind, style)
            axis.apply(axes, margin=0.1)
            axes.grid(alpha=0.2)
            if axis.lulls:
                self._keys["quiet rounds, compressed"] = Patch(**LULL)

    def _key(self, label: str, style: dict[str, Any]) -> None:
        self._keys[label] = Line2D([], [], **style)

    def _plot(self, axes: Any, rounds: Any, values: Any, **style: Any) -> None:
        axes.plot(rounds, values, **style)
        self._curves.setdefault(axes, []).append((rounds, values))

    def _level(self, axes: Any, level: float, label: str, style: dict[str, Any], at: float) -> None:
        """A horizontal line from `at`. One that is outdated must not stretch the axis."""
        if self._outdated:
            low, high = axes.get_ylim()
            if not low <= level <= high:
                return
        else:
            axes.update_datalim([(self._axis.first, level)], updatex=False)
        axes.axhline(level, xmin=at, zorder=3, **style)
        self._key(label + " at the end of the run" * self._outdated, style)

    def _label(self, name: str) -> str:
        return short_label(self._recording.labels[name])

    def _floor(self, axes: Any) -> None:
        draw_floor(axes, self._recording, self._exact, self._colors, self._width)

    def _graph(self, axes: Any) -> None:
        swarm = observed_swarm(self._last, in_force=False, working=False)
        given = self._recording.swarm.starts if self._recording.swarm else {}
        starts = {namespace(name): pose for name, pose in given.items()}
        ranged = any(" range=" in state.settings for state in self._last.values())
        for name, path in self._recording.paths.items():
            if ranged or name not in starts:
                starts[name] = Pose(path[-1 if ranged else 0], 0.0)
        at = np.array(list(positions(replace(swarm, starts=starts)).values()))
        if not starts and len(at) > 1:  # lie along the panel
            at = (at - at.mean()) * np.exp(-0.5j * np.angle(((at - at.mean()) ** 2).sum()))
        ends = at[np.transpose(swarm.adjacency.nonzero())]
        links = list(np.stack([ends.real, ends.imag], -1))
        axes.add_collection(LineCollection(links, colors="#BBBBBB", linewidths=0.8, zorder=1))
        c = np.array([state.c for state in self._last.values()])
        sizes = min(260, 7000 / len(c)) * (0.25 + 0.75 * c / (c.max() or 1))
        axes.scatter(
            at.real, at.imag, sizes, [self._colors[name] for name in swarm.names], zorder=2
        )
        for name, point, size in zip(swarm.names, at, sizes, strict=True):
            if name not in self._recording.running:
                axes.plot(
                    point.real, point.imag, "x", color=_ORANGE, markersize=13, markeredgewidth=2
                )
            if len(c) <= _MOST_LABELS:
                axes.annotate(
                    self._label(name), (point.real, point.imag), (0, math.sqrt(size) / 2 + 2),
                    textcoords="offset points", ha="center", font=font_for(self._label(name), 8),
                    bbox={"facecolor": "white", "alpha": 0.7, "linewidth": 0, "pad": 0.3},
                )  # fmt: skip
        axes.set(title="The graph: larger is more central", xticks=[], yticks=[])
        room = 0.12 * max(np.ptp(at.real), np.ptp(at.imag), 1)  # for the labels
        left, right = at.real.min() - room, at.real.max() + room
        axes.update_datalim([(left, at.imag.min()), (right, at.imag.max() + room / 2)])
        axes.set_aspect("equal", adjustable="datalim")

    def _lines(self, axes: Any, title: str, values: Callable[[Any], Any], limits: Any) -> None:
        for name, table in self._tables.items():
            color = self._colors[name]
            self._plot(axes, table[:, 0], values(table), color=color, linewidth=self._width)
        finite = () if limits is None else limits[np.isfinite(limits)]
        levels = {f"{level:.5g}": level for level in finite}.values()
        # Many limits would hide the lines, so they then stand in the right margin.
        for level in levels:
            self._level(axes, level, "exact limit", _EXACT, 0 if len(levels) <= 4 else 0.9)
        axes.autoscale_view()
        axes.set_title(title)

    def _c(self, axes: Any) -> None:
        self._lines(axes, "Centrality $c$", lambda t: t[:, 1], self._exact and self._exact.c)

    def _c_bar(self, axes: Any) -> None:
        self._lines(
            axes, r"Mean centrality $\bar{c}$", lambda t: t[:, 2], self._exact and self._exact.c_bar
        )

    def _y(self, axes: Any) -> None:
        def y(c: Any, c_bar: Any, x0: Any) -> Any:
            carried = np.cos(x0) if 1 in self._angles else x0
            return (c / np.where(c_bar > 0, c_bar, np.nan) - 1) * carried

        exact, title = self._exact, r"Correction $y = (c / \bar{c} - 1)\, x_0$"
        limits = exact and y(exact.c, exact.c_bar, self._swarm.x0[:, 0])
        title += ", part 1" * (self._parts > 1) + ", by its cosine" * (1 in self._angles)
        self._lines(axes, title, lambda t: y(t[:, 1], t[:, 2], t[:, 3 + self._parts]), limits)

    def _shares(self, axes: Any) -> None:
        for place, block in enumerate(self._blocks):
            for number, table in enumerate(self._tables.values()):
                label, shares = (
                    None if number else block.input.name,
                    table[:, 3 + 2 * self._parts + place],
                )
                self._plot(axes, table[:, 0], 100 * shares, color=_NAMED[place], label=label)
        axes.set(ylim=(-3, 103), ylabel="%")
        axes.legend(fontsize=9)
        axes.set_title("Share of the influence that backs each answer")

    def _x(self, part: int, axes: Any) -> None:
        block = next((one for one in self._blocks if part < one.parts.stop), None)
        title, first, size = "Agreed value $x$", 0, self._parts
        if block:
            title, first, size = f"Agreed {block.input.name}", block.parts.start, block.input.size
        angle = part + 1 in self._angles
        title += f", part {part + 1 - first}" * (size > 1) + " (radians)" * angle
        x0 = self._swarm.x0[:, part]
        mean = float(np.angle(np.nansum(np.exp(1j * x0))) if angle else x0.mean())

        def shown(values: Any) -> Any:
            """The cut of a circle lies opposite the mean, so that no line jumps there."""
            return mean + np.angle(np.exp(1j * (values - mean))) if angle else values

        limits = self._exact and shown(self._exact.x[:, part])
        self._lines(axes, title, lambda t: shown(t[:, 3 + part]), limits)
        if not self._sensed:
            self._level(axes, mean, "plain mean of x0", _MEAN, 0)
            return
        answers = np.concatenate([shown(t[:, 3 + part]) for t in self._tables.values()])
        for table in self._tables.values():
            axes.plot(table[:, 0], shown(table[:, 3 + self._parts + part]), **_READING)
        self._key("a robot's reading", _READING)
        if block:
            self._note_readings(axes, block, answers[np.isfinite(answers)])

    def _note_readings(self, axes: Any, block: Block, answers: Any) -> None:
        """Say who has none or is far off, whom the axis leaves out so as to show the rest."""
        labels, estimates = self._recording.labels, self._recording.estimates
        held = {
            short_label(labels[name]): [
                one
                for one in standings_of(self._last[name], estimates.get(name))
                if one.name == block.input.name
            ]
            for name in self._recording.running
        }
        note = "\n".join(input_lines(held)).partition(": ")[2].replace("; ", "\n")
        box = {"facecolor": "white", "alpha": 0.8, "linewidth": 0}
        axes.text(
            0.99, 0.02, note, transform=axes.transAxes, ha="right", font=font_for(note, 8), bbox=box
        )
        if (far := block.input.outlier_distance) and len(answers):
            low, high = axes.get_ylim()
            least, most = np.percentile(answers, [5, 95]) + np.array([-2, 2]) * far
            axes.set_ylim(max(low, least), min(high, most))

    def _error(self, axes: Any) -> None:
        assert self._exact is not None
        rounds, errors, sizes = outcome.error_norms(self._recording, self._exact)
        floor = 1e-15 * (np.linalg.norm(self._exact.c) or 1)
        curves: list[Any] = [(rounds, np.maximum(errors, floor), {"color": _BLUE})]
        k = outcome.contraction(self._swarm.weights)
        upsets = (event.round for event in self._recording.events if event.kind != ORDER)
        calm = max([self._recording.relinked - 1, *upsets])
        first = min(int(np.searchsorted(rounds, calm)), len(rounds) - 1)
        if k < 1:
            size = max(sizes[first], float(np.linalg.norm(self._swarm.z)))
            bound = (2 - k) * k ** (rounds[first:] - rounds[first]) / (1 - k) * size
            curves.append((rounds[first:], np.where(bound > floor, bound, np.nan), _BOUND))
        # On a logarithmic scale the error keeps falling long after the other curves look flat.
        self._apart.append(axes)
        self._curves[axes] = []
        for *curve, style in curves:
            at, values = self._axis.crop(np.column_stack(curve)).T
            axes.semilogy(at, values, **style)
            self._curves[axes].append((at, np.log(values)))
            if style is _BOUND and np.isfinite(values).any():
                self._key("paper's bound", _BOUND)
        title = r"Error $\|c - \rho\|_2$" + r", with the final $\rho$" * self._outdated
        axes.set_title(title + r": no bound, as $\alpha \|W\|_2 \geq 1$" * (k >= 1))

    def _weights(self, axes: Any) -> None:
        running = {name: self._last[name] for name in self._recording.running}
        before, after = (
            observed_swarm(running, in_force=flag, working=True).weights for flag in (False, True)
        )
        rows, columns = (before + after).nonzero()
        old, new = (np.asarray(weights[rows, columns]).ravel() for weights in (before, after))
        axes.set_title("Weights before and after control")
        if len(old) > _MOST_LABELS:
            axes.axline((0, 0), slope=1, color=_GREY, linewidth=0.8)
            axes.scatter(old, new, 10, _BLUE)
            axes.set(xlabel="before", ylabel="after")
            return
        names, at = [self._label(name) for name in running], np.arange(len(old))
        axes.bar(at - 0.2, old, 0.4, color="#BBBBBB", label="before")
        axes.bar(at + 0.2, new, 0.4, color=_BLUE, label="after")
        links = [
            f"{names[i]} \N{RIGHTWARDS ARROW} {names[j]}"
            for i, j in zip(rows, columns, strict=True)
        ]
        axes.set_xticks(at, links, rotation=90, font=font_for("".join(links), 8))
        axes.margins(y=0.2)
        axes.legend(loc="upper right", ncol=2, fontsize=9)
