"""Reads the values that `on_round` gives a robot, by the rules of `make_swarm`."""

from __future__ import annotations

import math
from typing import Any

from ..loading.values import Labelled, number, plain, shown
from ..protocol.config import RobotConfig
from ..protocol.errors import InputError
from ..protocol.specs import AMOUNT, VALUE
from ..swarm.problems import suggestion


def weights(robot: str, value: Any) -> dict[str, float]:
    """The weights that a robot gives, by name."""
    given = plain(f"weights of {robot}", value)
    if not isinstance(given, dict):
        raise InputError(f"weights of {robot} must be a map by robot, not {shown(value)}")
    return {
        name: number(f"the weight that {robot} gives {name}", weight, AMOUNT)
        for name, weight in given.items()
    }


def point(what: str, value: Any) -> complex:
    """An [x, y], or a map of those two."""
    given = plain(what, value)
    if isinstance(given, dict) and sorted(map(str.lower, given)) == ["x", "y"]:
        given = [given[axis] for axis in sorted(given, key=str.lower)]
    return complex(*_vector(what, given, 2))


def readings(robot: str, value: Any, config: RobotConfig) -> tuple[float, ...]:
    """A robot's whole x0, once it has been given `value`."""
    what, x0 = f"x0 of {robot}", list(config.x0)
    parts = {block.input.name: block.parts for block in config.settings.packing.blocks}
    given = plain(what, value)
    if given is None and not parts:
        raise InputError(f"{what} can be None only in a swarm with inputs, such as {{'x': {{}}}}")
    if not (parts and isinstance(given, dict)) or _unlabelled(given):
        return tuple(_vector(what, given, len(x0), optional=bool(parts)))
    for name, reading in given.items():
        if name not in parts:
            raise InputError(f"{what} names {name!r}, which is no input{suggestion(name, parts)}")
        size = len(x0[parts[name]])
        x0[parts[name]] = _vector(f"{name} of {robot}", reading, size, optional=True)
    return tuple(x0)


def _unlabelled(given: Any) -> bool:
    return isinstance(given, Labelled) and given.numbered


def _vector(what: str, given: Any, size: int, optional: bool = False) -> list[float]:
    """If it is `optional`, None and what is not finite are no reading, as from a sensor."""
    if given is None and optional:
        return [math.nan] * size
    if _unlabelled(given):  # its labels are its places
        given = list(given.values())
    parts = given if isinstance(given, list) else [given]
    values = [math.nan if one is None and optional else number(what, one) for one in parts]
    if len(values) != size:
        raise InputError(f"{what} has length {len(values)}, not {size}")
    for value in values:
        if (math.isfinite(value) or not optional) and (problem := VALUE.problem(what, value)):
            raise InputError(problem)
    return values
