"""The swarm file's `inputs` key, and each robot's `x0`."""

from __future__ import annotations

from collections.abc import Mapping
from contextlib import suppress

import numpy as np

from ...protocol.errors import InputError
from ...protocol.inputs import Input
from ...protocol.messages import NONE
from ...protocol.packing import Packing
from .. import limits
from ..model import Floats
from .fields import Fields
from .keys import INPUT
from .yaml_tree import Node


def read_values(
    fields: Fields, node: Node | None, typed: Mapping[str, Node], places: Mapping[str, int]
) -> tuple[tuple[Input, ...], Floats]:
    """The inputs, and a row of x0 for each robot. `typed` holds the x0 that are given."""
    described = fields.named(node, "inputs", "input")
    given = {robot: value for robot, value in typed.items() if not _is_none(value)}
    if not described:
        vectors = _vectors(fields, given, "x0")
        x0 = _rows(fields, len(places), max(map(len, vectors.values()), default=1), 0.0)
        for robot in typed:
            x0[places[robot]] = vectors.get(robot, np.nan)
        return (Input("x", size=x0.shape[1]),) * (len(given) < len(typed)), x0

    by_input: dict[str, dict[str, Node]] = {name: {} for name in described}
    for robot, value in given.items():
        if value.pairs is None and len(described) > 1:
            text = f"x0 of {robot} must name its inputs, as in {{{next(iter(described))}: 1}}"
            fields.problems.add(value.line, text)
            continue
        bare = value.pairs is None and dict.fromkeys(described, value)
        for name, one in (bare or fields.keys(value, f"x0 of {robot}", described)).items():
            if not (_is_none(one) or one.null):
                by_input[name][robot] = one
    inputs, readings = [], []
    for name, (line, value) in described.items():
        vectors = _vectors(fields, by_input[name], name)
        with suppress(InputError):
            inputs.append(_input(fields, name, line, value, vectors))
            readings.append(vectors)
    packing = Packing((), inputs)
    x0 = _rows(fields, len(places), packing.size or 1, np.nan)
    for block, vectors in zip(packing.blocks, readings, strict=True):
        name, size = block.input.name, block.input.size
        for robot, vector in vectors.items():
            if len(vector) == size:
                x0[places[robot], block.parts] = vector
            else:
                text = f"{name} of {robot} has length {len(vector)}, but that input has {size}"
                fields.problems.add(by_input[name][robot].line, text)
    return tuple(inputs), x0


def _input(
    fields: Fields, name: str, line: int, node: Node, typed: Mapping[str, list[float]]
) -> Input:
    keys = fields.keys(node, f"input {name}", INPUT)
    values = fields.values(Input, keys)
    if "field" not in keys:
        values.setdefault("size", max(map(len, typed.values()), default=1))
    try:
        return Input(name, **values)
    except InputError as error:
        for problem in error.problems:
            at = keys.get(problem.split()[0])
            fields.problems.add(at.line if at else line, f"input {name}: {problem}")
        raise


def _is_none(node: Node) -> bool:
    return (node.text or "").strip().lower() in (NONE, "null", "~")


def _vectors(fields: Fields, nodes: Mapping[str, Node], what: str) -> dict[str, list[float]]:
    """Each robot's numbers, which must be equally many."""
    found: dict[str, list[float]] = {}
    for robot, node in nodes.items():
        if vector := fields.vector(node, f"{what} of {robot}"):
            first, size = next(((n, len(v)) for n, v in found.items()), (robot, len(vector)))
            if len(vector) == size:
                found[robot] = vector
            else:
                text = f"{what} of {robot} has length {len(vector)}, but that of {first} has {size}"
                fields.problems.add(node.line, text)
    return found


def _rows(fields: Fields, robots: int, length: int, filler: float) -> Floats:
    if length * robots > limits.VALUES:
        raise fields.problems.fatal(0, f"all x0 together exceed the limit of {limits.VALUES:,}")
    return np.full((robots, length), filler)
