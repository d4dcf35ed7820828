"""Inputs and typed readings from Python objects."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np

from ..protocol.errors import InputError
from ..protocol.inputs import Input
from ..protocol.messages import NONE
from ..protocol.specs import VALUE, NumberOr, Range, specs_of
from ..swarm.file.keys import INPUT, advice
from ..swarm.model import Floats
from ..swarm.problems import suggestion
from .by_robot import UNSET
from .values import plain

_SPECS = specs_of(Input)


def described(inputs: Any) -> dict[str, dict[str, Any]]:
    """Each input's settings, as `Input` takes them."""
    if inputs is None:
        return {}
    inputs = plain("inputs", inputs)
    maps = isinstance(inputs, Mapping) and all(
        isinstance(one or {}, Mapping) for one in inputs.values()
    )
    if not maps:
        raise InputError("inputs must map each name to its settings, as in {'heat': {'min': 0}}")
    return {
        str(name): {key: _setting(name, key, value) for key, value in (keys or {}).items()}
        for name, keys in inputs.items()
    }


def _setting(name: str, key: str, value: Any) -> Any:
    if key not in _SPECS:
        raise InputError(f"unknown key {key!r} in input {name}{advice(key, INPUT)}")
    spec = _SPECS[key]
    if key == "field":
        return tuple(value) if isinstance(value, list | tuple) else (value,)
    if value is None or (isinstance(value, str) and value == spec.word):
        return None if spec.optional else NONE if key == "timeout" else spec.default
    if isinstance(value, bool) and isinstance(spec.kind, Range | NumberOr):
        raise InputError(f"input {name}: {key} must be a number, not {value}")
    wanted = (int, float) if isinstance(spec.kind, Range) else (int, float, str)
    if not isinstance(value, str if key == "topic" else wanted):
        raise InputError(f"input {name}: {key} cannot be {value!r}")
    return spec.kind.typed(float(value)) if isinstance(spec.kind, Range) else value


def typed_readings(
    inputs: Mapping[str, dict[str, Any]], x0: Mapping[str, Any]
) -> tuple[tuple[Input, ...], Floats]:
    """The inputs, and a row for each robot. Without `inputs`, x is the one input."""
    names = list(inputs) or ["x"]
    by_robot = [_by_input(robot, value, names) for robot, value in x0.items()]
    made, columns = [], []
    for name in names:
        keys, entries = inputs.get(name, {}), zip(x0, by_robot, strict=True)
        vectors = [_vector(f"{name} of {robot}", own.get(name)) for robot, own in entries]
        size = 0 if "field" in keys else max(map(len, vectors))
        try:
            one = Input(name, **{"size": size, **keys})
        except InputError as error:
            raise InputError(*(f"input {name}: {text}" for text in error.problems)) from None
        column = np.full((len(x0), one.size), np.nan)
        for row, (robot, vector) in enumerate(zip(x0, vectors, strict=True)):
            if len(vector) not in (0, one.size):
                raise InputError(f"{name} of {robot} has length {len(vector)}, not {one.size}")
            if not np.isfinite(vector).all():  # as from a sensor, that is no reading
                continue
            if problem := VALUE.problem(f"{name} of {robot}", max(vector, key=abs, default=0)):
                raise InputError(problem)
            if len(vector) or (x0[robot] is UNSET and not inputs):  # as in a file, that means 0
                column[row] = vector or 0.0
        made.append(one)
        columns.append(column)
    return tuple(made), np.hstack(columns)


def _by_input(robot: str, value: Any, names: list[str]) -> Mapping[str, Any]:
    if value is None or value is UNSET:
        return {}
    if not isinstance(value, Mapping):
        if len(names) > 1:
            raise InputError(f"x0 of {robot} must name its inputs, as in {{{names[0]!r}: 1}}")
        return {names[0]: value}
    for name in value.keys() - names:
        raise InputError(
            f"x0 of {robot} names {name!r}, which is no input{suggestion(str(name), names)}"
        )
    return value


def _vector(what: str, value: Any) -> list[float]:
    try:
        array = np.array(() if value is None else value, dtype=float, ndmin=1)
    except (TypeError, ValueError):
        array = None
    if array is None or array.ndim > 1:
        raise InputError(f"{what} must be a number, a list of numbers or None, not {value!r}")
    return list(array.tolist())
