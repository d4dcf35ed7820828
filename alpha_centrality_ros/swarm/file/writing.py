"""A Swarm as the text of a swarm file that needs no other file."""

from __future__ import annotations

import json
from typing import Any

import numpy as np

from ...motion.settings import MEETING_POINT
from ...protocol.packing import Block
from ...protocol.specs import Numbers, specs_of
from ..model import Swarm
from .reading import VERSION


def swarm_text(swarm: Swarm) -> str:
    """JSON, which is YAML too, with one robot a line."""
    control = swarm.control
    top: dict[str, Any] = {"version": VERSION}
    top |= _keys(swarm.settings)
    if blocks := _typed_blocks(swarm):
        top["inputs"] = {block.input.name: _keys(block.input) for block in blocks}
    if swarm.settings.range is None:
        del top["max_neighbors"]
    bounds = dict(zip(("min_weight", "max_weight"), control.default_bounds, strict=True))
    top["control"] = {"target": control.target, **bounds}
    if swarm.motion:
        top["motion"] = _keys(swarm.motion.settings)
        if swarm.motion.by_majority:
            del top["min_robots"]
    elif swarm.settings.metres:
        top |= _keys(swarm.pose)
    robots = (f"  {_json(name)}: {_json(_robot(swarm, n))}" for n, name in enumerate(swarm.names))
    return _json(top)[:-1] + ',\n "robots": {\n' + ",\n".join(robots) + "}}\n"


def _typed_blocks(swarm: Swarm) -> list[Block]:
    """The inputs, without the one that `motion` adds."""
    blocks = swarm.settings.packing.blocks
    return [one for one in blocks if not (swarm.motion and one.input.name == MEETING_POINT)]


def _keys(settings: object) -> dict[str, Any]:
    keys = {}
    for key, spec in specs_of(type(settings)).items():
        if (value := getattr(settings, key)) is not None:
            if isinstance(spec.kind, Numbers) and spec.kind.many:
                value = np.reshape(value, (-1, len(spec.kind.names))).tolist()
            keys[key] = value
    return keys


def _json(value: Any) -> str:
    return json.dumps(value, ensure_ascii=False)


def _robot(swarm: Swarm, place: int) -> dict[str, Any]:
    name, row = swarm.names[place], swarm.configured[place]
    weights: dict[str, Any] = {}
    for column, weight in zip(row.indices.tolist(), row.data.tolist(), strict=True):
        if swarm.is_unweighted(place, column, weight):
            continue
        other = swarm.names[column]
        pair = swarm.control.bounds.get(other, {}).get(name)
        weights[other] = {"weight": weight, "min": pair[0], "max": pair[1]} if pair else weight
    robot: dict[str, Any] = {"z": float(swarm.z[place]), "weights": weights}
    if start := swarm.starts.get(name):
        robot["start"] = [start.position.real, start.position.imag, start.yaw]
    if swarm.motion:
        robot["offset"] = [swarm.motion.offsets[name].real, swarm.motion.offsets[name].imag]
        if own := swarm.motion.own.get(name):
            common, keys = _keys(swarm.motion.settings), _keys(own)
            differ = (key for key in common | keys if common.get(key) != keys.get(key))
            robot["motion"] = {
                key: keys.get(key, specs_of(type(own))[key].word or None) for key in differ
            }
    if blocks := _typed_blocks(swarm):
        typed = {block.input.name: swarm.x0[place, block.parts] for block in blocks}
        robot["x0"] = {key: one.tolist() for key, one in typed.items() if np.isfinite(one).all()}
    elif not swarm.motion:
        robot["x0"] = swarm.x0[place].tolist()
    return robot | ({"host": swarm.hosts[name]} if name in swarm.hosts else {})
