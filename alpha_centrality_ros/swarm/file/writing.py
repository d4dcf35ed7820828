"""A Swarm as a swarm file that needs no other file."""

from __future__ import annotations

import json
from collections.abc import Collection
from dataclasses import fields
from typing import Any

import numpy as np
import yaml

from ...motion.settings import MEETING_POINT
from ...protocol.inputs import Input
from ...protocol.messages import NONE
from ...protocol.settings import Settings
from ...protocol.specs import Numbers, specs_of
from ..model import Control, Swarm
from ..text import clean
from .control_section import AUTO
from .reading import VERSION
from .yaml_tree import VERBATIM

Document = dict[str, Any]


def swarm_text(swarm: Swarm) -> str:
    """JSON, which is YAML too, with one robot a line. It holds every value that is in force."""
    top = document(swarm, complete=True)
    robots = (f"  {_json(name)}: {_json(robot)}" for name, robot in top.pop("robots").items())
    return _json(top)[:-1] + ',\n "robots": {\n' + ",\n".join(robots) + "}}\n"


def yaml_text(swarm: Swarm) -> str:
    """YAML for people to read and edit."""
    return yaml.dump(
        document(swarm),
        Dumper=_Dumper,
        sort_keys=False,
        allow_unicode=True,
        default_flow_style=None,
        width=100,
    )


def document(swarm: Swarm, complete: bool = False, links: bool = True) -> Document:
    """The keys of the swarm's file.

    Unless it is `complete`, it leaves out defaults and what follows from other keys, so that these
    follow a change. Without `links`, it leaves out what a graph file could give.
    """
    return _Writer(swarm, complete, links).document()


class _Writer:
    def __init__(self, swarm: Swarm, complete: bool, links: bool) -> None:
        self._swarm, self._complete, self._links = swarm, complete, links
        blocks = swarm.settings.packing.blocks
        self._blocks = [b for b in blocks if not (swarm.motion and b.input.name == MEETING_POINT)]
        known = np.isfinite(swarm.x0).all(axis=1)
        only_x = swarm.settings.inputs == (Input("x", size=swarm.x0.shape[1]),)
        if only_x and known.any() and not (known.all() or complete or swarm.motion):
            self._blocks = []  # 'x0: none' made that input
        blank = swarm.x0.shape[1] == 1 and not swarm.x0.any()
        self._untyped = set(() if complete else swarm.names if blank else swarm.untyped)
        self._given: dict[str, list[str]] = {}
        for name, key in swarm.motion.given if swarm.motion else ():
            self._given.setdefault(name, []).append(key)
        self._beyond_graph = {giver for giver, _ in swarm.given_zeros}
        self._beyond_graph.update(*swarm.control.bounds.values())

    def document(self) -> Document:
        swarm = self._swarm
        top: Document = {"version": VERSION}
        if not self._complete:
            top["alpha"] = "auto"  # early on, it marks a swarm file of any suffix
        top |= self._keys(swarm.settings)
        if swarm.settings.range is None and top.get("max_neighbors") == Settings.max_neighbors:
            del top["max_neighbors"]
        if self._blocks:
            top["inputs"] = {
                one.input.name: self._input(one.input, one.parts) for one in self._blocks
            }
        if control := self._control():
            top["control"] = control
        if swarm.motion:
            top["motion"] = self._keys(swarm.motion.settings, self._given.get("", ()))
            top["min_robots"] = swarm.settings.min_robots
            if swarm.motion.by_majority:
                del top["min_robots"]
        elif swarm.settings.metres:
            top |= self._keys(swarm.pose)
        robots = ((name, self._robot(place)) for place, name in enumerate(swarm.names))
        return top | {"robots": {name: robot for name, robot in robots if robot or self._links}}

    def _keys(self, settings: Any, given: Collection[str] | None = None) -> Document:
        if self._complete:
            given = [key for key in specs_of(type(settings)) if getattr(settings, key) is not None]
        elif given is None:
            given = [f.name for f in fields(settings) if getattr(settings, f.name) != f.default]
        return _values(settings, given)

    def _input(self, one: Input, parts: slice) -> Document:
        keys = self._keys(one)
        read = np.isfinite(self._swarm.x0[:, parts]).all(axis=1).any()
        implied = one.size == len(one.field) or (read and "field" not in keys)
        if implied and not self._complete:
            del keys["size"]
        return keys

    def _control(self) -> Document:
        control, names = self._swarm.control, ("target", "min_weight", "max_weight")
        values, usual = (control.target, *control.default_bounds), (None, *Control().default_bounds)
        rows = zip(names, values, usual, strict=True)
        return {key: value for key, value, default in rows if self._complete or value != default}

    def _robot(self, place: int) -> Document:
        swarm, name = self._swarm, self._swarm.names[place]
        robot: Document = {}
        if self._complete or swarm.z[place] != 1:
            robot["z"] = float(swarm.z[place])
        if self._blocks:
            typed = {block.input.name: swarm.x0[place, block.parts] for block in self._blocks}
            robot["x0"] = {
                k: self._vector(one) for k, one in typed.items() if np.isfinite(one).all()
            }
        elif not swarm.motion and (name not in self._untyped or any(swarm.x0[place])):
            row = swarm.x0[place]
            robot["x0"] = self._vector(row) if np.isfinite(row).all() else NONE
        if self._links or name in self._beyond_graph:
            robot["weights"] = self._weights(place)
        if start := swarm.starts.get(name):
            robot["start"] = [start.position.real, start.position.imag, start.yaw]
        if swarm.motion:
            robot |= self._motion(name)
        if name in swarm.hosts:
            robot["host"] = swarm.hosts[name]
        return {key: value for key, value in robot.items() if self._complete or value != {}}

    def _vector(self, values: Any) -> Any:
        return values.tolist() if self._complete or len(values) > 1 else float(values[0])

    def _weights(self, place: int) -> Document:
        swarm, weights = self._swarm, {}
        name, matrix = swarm.names[place], swarm.configured
        row = slice(*matrix.indptr[place : place + 2])
        for column, weight in zip(
            matrix.indices[row].tolist(), matrix.data[row].tolist(), strict=True
        ):
            other = swarm.names[column]
            pair = swarm.control.bounds.get(other, {}).get(name)
            given = weight or column == place or (name, other) in swarm.given_zeros
            value = weight if given or (self._complete and swarm.settings.range is None) else AUTO
            if (
                value == AUTO
                and not pair
                and (matrix[column, place] or (other, name) in swarm.given_zeros)
            ):
                continue  # the other direction makes the link
            bounds = {
                key: bound
                for key, bound in zip(("min", "max"), pair or (), strict=False)
                if self._complete or (name, other, key) not in swarm.control.inherited
            }
            weights[other] = {"weight": value, **bounds} if pair else value
        return weights

    def _motion(self, name: str) -> Document:
        motion, keys = self._swarm.motion, {}
        assert motion is not None
        given = self._given.get(name, [])
        if self._complete or "offset" in given:
            keys["offset"] = [motion.offsets[name].real, motion.offsets[name].imag]
        if own := motion.own.get(name):
            differ = [k for k, value in vars(own).items() if value != getattr(motion.settings, k)]
            return keys | {"motion": _values(own, {*differ, *given})}
        return keys


def _values(settings: object, keys: Collection[str]) -> Document:
    values = {}
    for key, spec in specs_of(type(settings)).items():
        if key in keys:
            value = getattr(settings, key)
            if value and isinstance(spec.kind, Numbers) and spec.kind.many:
                value = np.reshape(value, (-1, len(spec.kind.names))).tolist()
            values[key] = (spec.word or None) if value is None else value
    return values


def _json(value: Any) -> str:
    return json.dumps(value, ensure_ascii=False)


class _Dumper(yaml.SafeDumper):
    def ignore_aliases(self, data: Any) -> bool:
        return True

    def represent_str(self, data: str) -> yaml.ScalarNode:
        tag = "tag:yaml.org,2002:str" if clean(data) == data else VERBATIM
        return self.represent_scalar(tag, data, style=None if data.isprintable() else '"')


_Dumper.add_representer(str, _Dumper.represent_str)
