"""A recorded run as a tidy CSV: one row for each state that a robot published."""

from __future__ import annotations

import csv
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any, TextIO

from ..exact.result import standings_of, x_of
from ..protocol.errors import InputError
from ..protocol.messages import UNDEFINED
from ..protocol.packing import Packing, packing_of
from ..swarm.names import namespace
from .bags import types
from .bags.reader import read_messages
from .recording import described_swarm

_KINDS = (types.STATE, types.ESTIMATE, types.ROBOT_POSE, types.ANNOUNCEMENT)
# What a spreadsheet would take for a formula, a number, a date or a truth value.
_NOT_TEXT = re.compile(
    r"[=+\-@'\d.(#$\s]|(true|false)$|(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*\W*\d+$",
    re.I,
)


def as_text(name: str) -> str:
    """A name that a spreadsheet leaves alone."""
    return f"'{name}" if _NOT_TEXT.match(name) else name


def write_csv(bag: Path, output: TextIO, plain_names: bool) -> None:
    """Write the table."""
    csv.writer(output).writerows(_rows(bag, plain_names))


def _rows(bag: Path, plain_names: bool) -> Iterator[list[Any]]:
    labels: dict[str, str] = {}
    size, kinds, began, packing = 0, set(), None, Packing()
    for _, kind, stamp, message in read_messages(bag, _KINDS):  # a first pass finds the columns
        kinds.add(kind)
        if kind == types.STATE:
            size, began = max(size, len(_x(message))), min(stamp, began or stamp)
            packing = packing if packing.inputs else packing_of(message)
        elif kind == types.STRING and (swarm := described_swarm(bag, message.data)):
            labels = {namespace(name): name for name in swarm.names}
    if began is None:
        raise InputError(f"{bag} holds no {types.STATE} messages")
    place = ["position_x", "position_y", "yaw"] * bool(
        {types.ROBOT_POSE, types.ANNOUNCEMENT} & kinds
    )
    estimate = _parts("estimate", size) * (types.ESTIMATE in kinds)
    first = ["time", "robot", "boot", "round", "c", "c_bar", *_parts("x", size)]
    inputs = [
        title
        for one in packing.inputs
        for title in (
            *_parts(f"reading_{one.name}", one.size),
            f"share_{one.name}",
            f"far_{one.name}",
        )
    ]
    yield [*first, "settled", "status", "alpha", "heard", *place, *estimate, *inputs]

    poses: dict[str, list[float]] = {}
    estimates: dict[str, Any] = {}  # by the topics' common stem
    for topic, kind, stamp, one in read_messages(bag, _KINDS):
        stem = topic.rpartition("/")[0]
        if kind == types.ROBOT_POSE:
            poses[one.robot] = [one.x, one.y, one.yaw]
        elif kind == types.ANNOUNCEMENT and len(one.position) == 2:
            if types.ROBOT_POSE not in kinds:
                poses[one.robot] = one.position.tolist()
        elif kind == types.ESTIMATE:
            estimates[stem] = one
        elif kind == types.STATE:
            name, held = labels.get(one.robot, one.robot), estimates.get(stem)
            row = [f"{(stamp - began) * 1e-9:.6f}", name if plain_names else as_text(name)]
            row += [one.boot, one.round, one.c, one.c_bar, *_padded(_x(one, held), size)]
            heard = int((one.links.boots != 0).sum())
            yield [
                *row,
                *(int(one.settled), as_text(one.status), one.alpha, heard),
                *_padded(poses.get(one.robot, []), len(place)),
                *_padded(held.x.tolist() if held else [], len(estimate)),
                *_padded(list(_inputs(one, held)), len(inputs)),
            ]


def _x(state: Any, estimate: Any = None) -> list[float]:
    if (packing := packing_of(state)).inputs:
        return x_of(state, estimate)
    return packing.unpack(state.x.tolist(), state.status == UNDEFINED)


def _inputs(state: Any, estimate: Any) -> Iterator[Any]:
    for one, standing in zip(packing_of(state).inputs, standings_of(state, estimate), strict=False):
        yield from (*_padded(standing.reading or [], one.size), standing.share, int(standing.far))


def _parts(title: str, size: int) -> list[str]:
    return [title] if size == 1 else [f"{title}_{n + 1}" for n in range(size)]


def _padded(values: list[Any], size: int) -> list[Any]:
    return [*values, *[""] * size][:size]
