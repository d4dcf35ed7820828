"""The names by which a user chooses the panels of a plot."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import TypeVar

from ..protocol.errors import InputError
from ..protocol.packing import Block

NAMES = ("graph", "c", "c_bar", "y", "shares", "x", "error", "weights", "floor")
_T = TypeVar("_T")


def parts_by_name(blocks: Sequence[Block], size: int) -> dict[str, range]:
    """The parts of x that each name stands for: `x`, an input's name, or `x_2` as in the CSV."""
    parts = range(size)
    names = {"x": parts if blocks else parts[:3]}
    names |= {one.input.name: parts[one.parts] for one in blocks if one.input.name not in NAMES}
    names |= {f"x_{part + 1}": parts[part : part + 1] for part in parts if size > 1}
    return {name: chosen for name, chosen in names.items() if chosen}


def choose(
    names: Sequence[str], offered: Mapping[str, Sequence[_T]], whose: str, lacks: Mapping[str, str]
) -> list[_T]:
    """What the names stand for, each once. `lacks` says why a panel may not be on offer."""
    for name in names:
        if name not in offered:
            why = f", because {lacks[name]}" if name in lacks else ""
            raise InputError(
                f"{whose} has no panel {name!r}{why}. Its panels are {', '.join(offered)}"
            )
    return list(dict.fromkeys(one for name in names for one in offered[name]))
