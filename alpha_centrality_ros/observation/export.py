"""A recorded run as a tidy CSV: one row for each state that a robot published."""

from __future__ import annotations

import csv
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any, TextIO

from ..protocol.errors import InputError
from ..swarm.names import namespace
from .bags import types
from .bags.reader import read_messages
from .history import described_swarm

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
    poses: dict[str, list[float]] = {}
    size, moving, began = 0, False, None
    for kind, stamp, message in read_messages(bag):  # a first pass finds the columns
        if kind == types.STATE:
            size, began = max(size, len(message.x)), min(stamp, began or stamp)
        elif kind == types.ROBOT_POSE:
            moving = True
        elif swarm := described_swarm(bag, message.data):
            labels = {namespace(name): name for name in swarm.names}
    if began is None:
        raise InputError(f"{bag} holds no {types.STATE} messages")
    parts = ["x"] if size == 1 else [f"x_{n + 1}" for n in range(size)]
    place = ["position_x", "position_y", "yaw"] * moving
    yield [
        "time",
        "robot",
        "boot",
        "round",
        "c",
        "c_bar",
        *parts,
        "settled",
        "status",
        "alpha",
        "heard",
        *place,
    ]
    for kind, stamp, one in read_messages(bag):
        if kind == types.ROBOT_POSE:
            poses[one.robot] = [one.x, one.y, one.yaw]
        elif kind == types.STATE:
            name = labels.get(one.robot, one.robot)
            yield [
                f"{(stamp - began) * 1e-9:.6f}", name if plain_names else as_text(name), one.boot,
                one.round, one.c, one.c_bar, *one.x.tolist(), *[""] * (size - len(one.x)),
                int(one.settled), as_text(one.status), one.alpha, int((one.links.boots != 0).sum()),
                *poses.get(one.robot, [""] * len(place)),
            ]  # fmt: skip
