"""The paper's figures, drawn from a recorded run. The colours suit colour-blind readers."""

from __future__ import annotations

import io
import math
import warnings
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from ..exact.result import standings_of
from ..motion.geometry import Pose
from ..protocol.packing import Block
from ..swarm.layout import positions
from ..swarm.names import namespace
from . import outcome
from .floor_plan import ORDER_COLOR, draw_floor
from .fonts import font_for
from .formatting import input_lines, short_label
from .history import CHANGE, LINK, MOST_PARTS, ORDER, RESTART, STOP, History
from .observed import applied_weights, observed_swarm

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


def draw(history: History, form: str) -> bytes:
    """The whole figure, as a file in the format `form`."""
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph")  # a name in a script that no installed font has
        output = io.BytesIO()
        Sheet(history).figure().savefig(output, format=form, dpi=100)
    return output.getvalue()


class Sheet:
    """One panel for each thing that the run has to show."""

    def __init__(self, history: History) -> None:
        self._history = history
        self._tables = {name: history.tracks[name].table for name in history.labels}
        self._last = {name: history.tracks[name].last for name in history.labels}
        self._swarm = outcome.final_swarm(history)
        self._exact = outcome.exact_limits(history, self._swarm)
        self._blocks = self._swarm.settings.packing.blocks[:MOST_PARTS]
        self._parts = min(self._swarm.x0.shape[1], MOST_PARTS)
        self._sensed = bool(self._blocks or history.streamed)
        self._angles = self._swarm.settings.angles or ()
        ranked = sorted(self._last, key=lambda name: self._last[name].c)
        shades = mpl.colormaps["viridis"](np.linspace(0, 0.85, len(ranked)))
        self._colors = dict(zip(ranked, shades, strict=True))
        self._width = 1.4 if len(ranked) <= 20 else 0.6

    def figure(self) -> Figure:
        """Lay the panels out in two columns."""
        panels: list[Callable[[Any], None]] = [self._graph, self._c, self._c_bar]
        panels += [self._shares if self._blocks else self._y]
        panels += [
            partial(self._x, part) for part in range(self._parts)[: None if self._blocks else 3]
        ]
        panels += [self._error] * bool(self._exact)
        panels += [self._weights] * any(map(applied_weights, self._last.values()))
        moves = bool(self._history.motions)
        if not moves and any(len(set(path)) > 1 for path in self._history.paths.values()):
            panels.append(self._floor)
        heights = [1.5] * moves + [1.0] * math.ceil(len(panels) / 2)
        rows = len(heights)
        figure = Figure(figsize=(12, 3.7 * sum(heights) + 0.4), layout="constrained")
        grid = figure.add_gridspec(rows + 1, 2, height_ratios=[*heights, 0.08])
        if moves:  # whether they arrived matters most
            self._floor(figure.add_subplot(grid[0, :]))
        for place, panel in enumerate(panels, 2 * moves):
            panel(figure.add_subplot(grid[divmod(place, 2)]))
        keys = [Line2D([], [], label="exact limit", **_EXACT)] * bool(self._exact)
        keys += [Line2D([], [], label="paper's bound", **_BOUND)] * bool(self._exact)
        keys += [Line2D([], [], label="plain mean of x0", **_MEAN)] * (not self._sensed)
        keys += [Line2D([], [], label="a robot's reading", **_READING)] * self._sensed
        for kind, (color, marker) in _EVENTS.items():
            if any(event.kind == kind for event in self._history.events):
                keys.append(Line2D([], [], color=color, marker=marker, linestyle=":", label=kind))
        footer = figure.add_subplot(grid[rows, :])
        footer.legend(handles=keys, loc="center", ncol=len(keys), fontsize=9, frameon=False)
        footer.axis("off")
        return figure

    def _label(self, name: str) -> str:
        return short_label(self._history.labels[name])

    def _floor(self, axes: Any) -> None:
        draw_floor(axes, self._history, self._exact, self._colors, self._width)

    def _graph(self, axes: Any) -> None:
        swarm = observed_swarm(self._last, in_force=False, working=False)
        given = self._history.swarm.starts if self._history.swarm else {}
        starts = {namespace(name): pose for name, pose in given.items()}
        ranged = any(" range=" in state.settings for state in self._last.values())
        for name, path in self._history.paths.items():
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
            if name not in self._history.running:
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
            axes.plot(table[:, 0], values(table), color=self._colors[name], linewidth=self._width)
        finite = () if limits is None else limits[np.isfinite(limits)]
        levels = {f"{level:.5g}": level for level in finite}.values()
        axes.update_datalim([(0, level) for level in levels], updatex=False)
        # Many limits would hide the lines, so they then stand in the right margin.
        for level in levels:
            axes.axhline(level, xmin=0 if len(levels) <= 4 else 0.9, zorder=3, **_EXACT)
        self._finish(axes, title)

    def _finish(self, axes: Any, title: str) -> None:
        end = max(self._history.end, 1)
        marks = {
            (round(200 * event.round / end), event.kind): event for event in self._history.events
        }
        for event in marks.values():
            color, marker = _EVENTS[event.kind]
            axes.axvline(
                event.round, color=color, linestyle=":", linewidth=0.8, marker=marker,
                markevery=[0], markersize=6, clip_on=False,
            )  # fmt: skip
        first = min(table[0, 0] for table in self._tables.values())
        axes.set(
            title=title,
            xlabel="round",
            xlim=(first - 0.01 * (end - first), end + 0.1 * (end - first) + 0.1),
        )
        axes.grid(alpha=0.2)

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
                axes.plot(table[:, 0], 100 * shares, color=_NAMED[place], label=label)
        axes.set(ylim=(-3, 103), ylabel="%")
        axes.legend(fontsize=9)
        self._finish(axes, "Share of the influence that backs each answer")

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
            axes.axhline(mean, **_MEAN)
            return
        answers = np.concatenate([shown(t[:, 3 + part]) for t in self._tables.values()])
        for table in self._tables.values():
            axes.plot(table[:, 0], shown(table[:, 3 + self._parts + part]), **_READING)
        if block:
            self._note_readings(axes, block, answers[np.isfinite(answers)])

    def _note_readings(self, axes: Any, block: Block, answers: Any) -> None:
        """Say who has none or is far off, whom the axis leaves out so as to show the rest."""
        labels, estimates = self._history.labels, self._history.estimates
        held = {
            short_label(labels[name]): [
                one
                for one in standings_of(self._last[name], estimates.get(name))
                if one.name == block.input.name
            ]
            for name in self._history.running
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
        rounds, errors, sizes = outcome.error_norms(self._history, self._exact)
        floor = 1e-15 * (np.linalg.norm(self._exact.c) or 1)
        axes.semilogy(rounds, np.maximum(errors, floor), color=_BLUE)
        k = outcome.contraction(self._swarm.weights)
        upsets = (event.round for event in self._history.events if event.kind != ORDER)
        calm = max([self._history.relinked - 1, *upsets])
        first = min(int(np.searchsorted(rounds, calm)), len(rounds) - 1)
        if k < 1:
            size = max(sizes[first], float(np.linalg.norm(self._swarm.z)))
            bound = (2 - k) * k ** (rounds[first:] - rounds[first]) / (1 - k) * size
            shown = np.where(bound > floor, bound, np.nan)
            axes.semilogy(rounds[first:], shown, **_BOUND)
        self._finish(
            axes, r"Error $\|c - \rho\|_2$" + r": no bound, as $\alpha \|W\|_2 \geq 1$" * (k >= 1)
        )

    def _weights(self, axes: Any) -> None:
        running = {name: self._last[name] for name in self._history.running}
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
