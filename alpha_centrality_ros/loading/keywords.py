"""Python keywords as changes to a swarm file."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

from ..protocol.errors import InputError
from ..protocol.messages import NONE
from ..protocol.specs import ANY
from ..swarm.file.changes import Change
from ..swarm.file.keys import CONTROL, TOP, advice, home
from ..swarm.graphs.options import FLAGS, HELP, GraphOptions
from ..swarm.problems import nearest
from .by_robot import UNSET, by_robot, poses, vectors
from .values import flag, in_any_order, plain, shown

_BY_ROBOT = ("z", "x0", "start", "target")
_FAULTS = ("loss", "delay", "duplicates", "seed", "stop", "cut", "cut_one_way", "mend")


def change_of(key: str, value: Any) -> Change:
    """The change that one keyword asks for."""
    path = ["control", key] if key in CONTROL else key.split(".")
    if path[0] not in TOP:
        raise unknown(key)
    given = in_any_order(value) if key in ("angles", "links") else value
    return Change.of(f"{key}={shown(value)}", path, plain(key, given))


def unknown(key: str) -> InputError:
    """The error for a keyword that is no setting."""
    if key in _FAULTS:
        return InputError(f"unknown setting {key!r}; give simulate Faults({key}=...)")
    near = nearest(key, (*TOP, *_BY_ROBOT, *CONTROL, *HELP), shortened=False)
    hint = f"; did you mean {near!r}?" if near and not home(key) else advice(key, TOP)
    return InputError(f"unknown setting {key!r}{hint}")


def sort_keywords(keywords: Mapping[str, Any]) -> tuple[list[Change], dict[str, Any]]:
    """The changes that any swarm can take, and the keywords that need its robots' names."""
    later = {
        key: value
        for key, value in keywords.items()
        if key in _BY_ROBOT and not (key == "target" and isinstance(value, str | None))
    }
    return [change_of(key, value) for key, value in keywords.items() if key not in later], later


def robot_change(
    key: str, value: Any, names: Sequence[str], inputs: Sequence[str], gaps: bool
) -> Change:
    """The change that one of those keywords asks for. With `gaps`, NaN is no reading."""
    rows, label = by_robot(key, value, names), f"{key}={shown(value)}"
    rows = poses(rows) if key == "start" else vectors(key, rows, inputs if key == "x0" else ())
    given = {
        name: _as_in_a_file(key, row, gaps)
        for name, row in zip(names, rows, strict=True)
        if row is not UNSET
    }
    if key == "target":
        return Change.of(label, ["control", key], given)
    if key == "z" and value is not None and None in given.values():
        raise InputError(f"z of {next(n for n in given if given[n] is None)} is missing")
    return Change.of(label, ["robots"], {name: {key: row} for name, row in given.items()})


def _as_in_a_file(key: str, value: Any, inputs: bool) -> Any:
    """Truth values as 0 and 1, a column as numbers, and a gap in the readings as none."""
    if isinstance(value, dict):
        return {label: _as_in_a_file(key, one, inputs) for label, one in value.items()}
    parts = [
        int(p) if isinstance(p, bool) else p
        for p in (value if isinstance(value, list) else [value])
    ]
    if key == "x0" and parts and all(p is None or (inputs and p != p) for p in parts):
        return None
    return parts[0] if len(parts) == 1 else parts


def described(changes: Sequence[Change], later: Mapping[str, Any]) -> str:
    """All that was changed, for a message."""
    labels = [one.label for one in changes] + [f"{k}={shown(one)}" for k, one in later.items()]
    return ", ".join(labels)


def take_graph_options(keywords: dict[str, Any]) -> GraphOptions:
    """Remove the keywords that say how to read a graph file. `range` is one if it is a number."""
    options = {}
    for key in [key for key in keywords if key in (*HELP, "from_")]:
        if callable(keywords[key]):
            raise InputError(f"{key} cannot be a function here; make_swarm takes one as weight")
        value = plain(key, keywords[key])
        if key == "range" and value in (ANY, NONE):
            continue
        del keywords[key]
        if isinstance(value, list | dict) or (
            key == "encoding" and not isinstance(value, str | None)
        ):
            raise InputError(f"{key} cannot be {shown(value)}")
        if key == "header" and isinstance(value, bool):
            value = "yes" if value else "no"
        options[key] = flag(key, value) if key in FLAGS and value is not None else value
    return GraphOptions.of(options)
