"""Reads the values that `on_round` gives a robot."""

from __future__ import annotations

import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from ..protocol.config import RobotConfig
from ..protocol.errors import InputError
from ..protocol.specs import VALUE, Range
from ..swarm.problems import suggestion


def _labelled(value: Any) -> bool:
    return isinstance(value, Mapping) or (hasattr(value, "items") and hasattr(value, "index"))


def by_label(what: str, value: Any, key: str) -> dict[str, Any]:
    """A map or a pandas Series."""
    if not _labelled(value):
        raise InputError(f"{what} must be a map by {key}, not {value!r}")
    pairs = [(str(label), one) for label, one in value.items()]
    if len(found := dict(pairs)) < len(pairs):
        raise InputError(f"{what} names a {key} twice")
    return found


def _numbers(what: str, value: Any) -> list[float]:
    try:
        array = np.array(None if _labelled(value) else value, ndmin=1)
    except ValueError:
        array = np.array(None)
    if array.ndim != 1 or array.dtype.kind not in "iuf":
        raise InputError(f"{what} must be a number or a list of numbers, not {value!r}")
    return list(array.astype(float).tolist())


def _checked(what: str, values: list[float], size: int, allowed: Range | None) -> list[float]:
    if len(values) != size:
        raise InputError(f"{what} has length {len(values)}, not {size}")
    for value in values:
        if allowed and (problem := allowed.problem(what, value)):
            raise InputError(problem)
    return values


def number(what: str, value: Any, allowed: Range) -> float:
    """One number."""
    return _checked(what, _numbers(what, value), 1, allowed)[0]


def point(what: str, value: Any) -> complex:
    """An [x, y]."""
    return complex(*_checked(what, _numbers(what, value), 2, VALUE))


def readings(robot: str, value: Any, config: RobotConfig) -> tuple[float, ...]:
    """A robot's whole x0, after `value`."""
    what, x0 = f"x0 of {robot}", list(config.x0)
    parts = {block.input.name: block.parts for block in config.settings.packing.blocks}
    if value is None and not parts:
        raise InputError(f"{what} can be None only in a swarm with inputs, such as {{'x': {{}}}}")
    if value is None:
        return (math.nan,) * len(x0)
    if not (parts and _labelled(value)):
        return tuple(_checked(what, _numbers(what, value), len(x0), None if parts else VALUE))
    for name, one in by_label(what, value, "input").items():
        if name not in parts:
            raise InputError(f"{what} names {name!r}, which is no input{suggestion(name, parts)}")
        size, title = len(x0[parts[name]]), f"{name} of {robot}"
        reading = [math.nan] * size if one is None else _numbers(title, one)
        x0[parts[name]] = _checked(title, reading, size, None)
    return tuple(x0)
