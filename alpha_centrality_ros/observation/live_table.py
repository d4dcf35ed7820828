"""The live table that `watch` and `run` share."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from typing import TextIO

from rich.console import Console, Group, RenderableType
from rich.live import Live
from rich.table import Table
from rich.text import Text

from ..exact.result import x_of
from ..motion.settings import MEETING_POINT
from ..protocol.errors import printable
from ..protocol.links.duplicates import DUPLICATE, duplicate_text
from ..protocol.messages import CONVERGING, SETTLED, STARTING
from ..protocol.packing import Standing
from ..swarm.model import listing
from .formatting import brief, input_lines, metres, number, vector
from .view import SILENT, UNHEARD, RobotView

# Blue and orange, which colour-blind readers can tell apart. The words say it all anyway.
_STYLES = {SETTLED: "deep_sky_blue1", CONVERGING: "", STARTING: "dim"}
_TROUBLE = "bold dark_orange"
_MOST_PARTS = 3


def _sensed(robot: RobotView) -> list[Standing]:
    """The user's own inputs. That robots lack a reading of the meeting point is no news."""
    return [one for one in robot.inputs if not (robot.motion and one.name == MEETING_POINT)]


def _cells(robot: RobotView) -> dict[str, str]:
    state = robot.state
    cells = {
        "robot": printable(robot.label),
        **dict.fromkeys(("round", "c", "c_bar", "x", "heard"), "-"),
    }
    if state:
        x = x_of(state)
        more = len(x) - _MOST_PARTS
        cells |= {
            "round": str(state.round),
            "c": number(state.c),
            "c_bar": number(state.c_bar),
            "x": vector(x[:_MOST_PARTS]) + f" +{more} more" * (more > 0),
            "heard": f"{robot.heard}/{len(state.links.neighbors)}",
        }
    for one in _sensed(robot):
        cells.pop("x", None)
        cells[f"{one.name} (own)"] = f"{brief(one.x)} ({brief(one.reading)}{' far' * one.far})"
    cells["error"] = "-" if robot.error is None else f"{robot.error:.0e}"
    cells["health"] = robot.health + f" {robot.age:.0f}s" * (robot.health == SILENT)
    cells["motion"] = robot.motion or "-"
    if robot.place is not None:
        cells["to_go"] = f"{robot.to_go:.2f}"
        cells["place"] = metres((robot.place.real, robot.place.imag))
    return cells


def summary(robots: Sequence[RobotView], elapsed: float) -> str:
    """One line on the whole swarm."""
    states = [robot.state for robot in robots if robot.state]
    heard = sum(robot.health != SILENT for robot in robots if robot.state)
    parts = [f"{elapsed:4.0f} s: {heard} of {len(robots)} robots heard"]
    parts += [f"round {max(state.round for state in states)}"] if states else []
    if errors := [robot.error for robot in robots if robot.error is not None]:
        parts.append(f"error {max(errors):.1e}")
    counts = Counter(robot.health for robot in robots if robot.state)
    counts.update(robot.motion for robot in robots if robot.motion not in ("", SILENT, UNHEARD))
    return ", ".join([*parts, *(f"{count} {health}" for health, count in sorted(counts.items()))])


def _reasons(robots: Sequence[RobotView]) -> list[str]:
    """One line for each name that two robots use, each reason to stand, and each input."""
    labels: dict[tuple[str, str], list[str]] = {}
    for robot in sorted(robots, key=lambda one: not one.stuck):
        if robot.reason and robot.state:
            labels.setdefault((robot.motion, robot.reason), []).append(robot.label)
    duplicates = [duplicate_text(robot.label) for robot in robots if robot.health == DUPLICATE]
    stands = [f"{listing(who, 3)} {status}: {why}" for (status, why), who in labels.items()]
    live = {one.label: _sensed(one) for one in robots if one.health != SILENT}
    return list(map(printable, duplicates + stands + input_lines(live)))


def _in_trouble(robot: RobotView) -> bool:
    lacking = robot.state and robot.heard < len(robot.state.links.neighbors)
    stray = robot.stuck or any(one.far for one in robot.inputs)
    return stray or robot.health not in _STYLES or bool(lacking and robot.health != STARTING)


def screen(
    robots: Sequence[RobotView], elapsed: float, console: Console, order: Sequence[str] = ()
) -> RenderableType:
    """As many robots as fit the terminal. If not all do, those in trouble come first."""
    errors = any(robot.error is not None for robot in robots)
    names = dict.fromkeys(f"{one.name} (own)" for robot in robots for one in _sensed(robot))
    moving = any(robot.motion for robot in robots)
    inputs = list(names)[:_MOST_PARTS]
    ranked, count = (
        sorted(robots, key=lambda one: not _in_trouble(one)),
        min(len(robots), console.height),
    )
    while True:
        shown = robots if count == len(robots) else ranked[:count]
        table = Table(box=None, pad_edge=False, padding=(0, 0, 0, 1), header_style="bold")
        values = ["c", *(inputs or ["x"])] if inputs or moving else ["round", "c", "c_bar", "x"]
        titles = ["robot", *values, "heard", *["error"] * errors, "health"]
        titles += ["motion", "to_go"] * moving
        for title in titles:
            left, wraps = title in ("robot", "health", "motion"), title in ("robot", "x", *inputs)
            table.add_column(
                title, justify="left" if left else "right", no_wrap=not wraps, overflow="fold"
            )
        for robot in shown:
            cells = _cells(robot)
            style = _TROUBLE if _in_trouble(robot) else _STYLES[robot.health]
            table.add_row(*(Text(cells.get(title, "-")) for title in titles), style=style)
        rest = [Text(f"... and {len(robots) - count} more")] * (count < len(robots))
        whole = Group(
            table,
            *rest,
            *map(Text, _reasons(robots)[: 3 + len(names)]),
            *map(Text, order),
            Text(summary(robots, elapsed).strip()),
        )
        excess = len(console.render_lines(whole)) - (console.height - 1)
        if excess <= 0 or count <= 1:
            return whole
        count = max(count - (excess + 2) // 3, 1)


class Display:
    """A live table on a terminal. Elsewhere, plain lines every `interval` seconds."""

    def __init__(self, stream: TextIO, interval: float, each_robot: bool) -> None:
        self._stream, self._each_robot = stream, each_robot
        self._console = Console(file=stream)
        live = stream.isatty() and not self._console.is_dumb_terminal
        self._interval = 0.5 if live else interval
        self._next = 0.0
        self._live = (
            Live(
                console=self._console,
                auto_refresh=False,
                transient=not each_robot,
                redirect_stdout=False,
            )
            if live
            else None
        )

    def due(self, elapsed: float) -> bool:
        """Whether it is time for `show`."""
        return elapsed >= self._next

    def show(self, robots: Sequence[RobotView], elapsed: float, order: Sequence[str]) -> None:
        """Draw or print the robots, and the lines on their `order`."""
        self._next = elapsed + self._interval
        if self._live:
            self._live.update(screen(robots, elapsed, self._console, order), refresh=True)
            return
        lines = [summary(robots, elapsed), *(f"  {line}" for line in order)]
        for cells in map(_cells, robots if self._each_robot else ()):
            label = cells.pop("robot")
            lines.append(
                f"  {label}: "
                + "  ".join(f"{key} {text}" for key, text in cells.items() if text != "-")
            )
        lines += [f"  {line}" for line in _reasons(robots if self._each_robot else ())]
        print("\n".join(lines), file=self._stream, flush=True)

    def __enter__(self) -> Display:
        if self._live:
            self._live.start()
        return self

    def __exit__(self, *_: object) -> None:
        if self._live:
            self._live.stop()
