"""One robot's ROS parameter file, which holds its configuration and nothing else."""

from __future__ import annotations

import os
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from ..protocol.errors import InputError
from ..swarm.file import yaml_tree
from ..swarm.file.fields import Fields
from ..swarm.file.yaml_tree import Node
from ..swarm.problems import Problems
from ..swarm.text import parse_number, read_text
from . import topics
from .motion_parameters import from_motion_parameters
from .parameters import INPUT_NAMES, PEERS, from_parameters, to_yaml
from .robot_plan import RobotPlan

_MARK = "ros__parameters"


def format_plan(plan: RobotPlan) -> str:
    """The text of a robot's parameter file."""
    lines = [f"# The configuration of robot {to_yaml(plan.label)}."]
    for node in plan.nodes:
        lines += [f"/{plan.namespace}/{node}:", f"  {_MARK}:"]
        lines += [f"    {name}: {to_yaml(value)}" for name, value in plan.parameters(node).items()]
    return "\n".join(lines) + "\n"


def read_plan(path: str | os.PathLike[str]) -> RobotPlan:
    """Read and check a robot's parameter file."""
    problems = Problems(os.fspath(path))
    root = yaml_tree.parse(read_text(Path(path)), problems)
    found: dict[str, dict[str, dict[str, Any]]] = {}
    for name, value in _flatten(Fields(problems), root, []):
        if _MARK in name:
            place = name.index(_MARK)
            space, _, node = "/".join(name[:place]).strip("/").rpartition("/")
            found.setdefault(space, {}).setdefault(node, {})[".".join(name[place + 1 :])] = value
    problems.check()
    if len(found) != 1 or topics.NODE not in next(iter(found.values())) or "" in found:
        raise problems.fatal(
            0, f"a robot's parameter file needs one robot's '/ROBOT/alpha_centrality: {_MARK}:'"
        )
    ((space, nodes),) = found.items()
    plan = RobotPlan(space, space, nodes)
    try:
        from_parameters(space.rpartition("/")[2], nodes[topics.NODE])
        from_motion_parameters(nodes.get(topics.MOTION_NODE, {}))
    except InputError as error:
        raise InputError(*(f"{path}: {problem}" for problem in error.problems)) from None
    if not isinstance(nodes[topics.NODE].get(PEERS, []), list):
        raise problems.fatal(0, f"{PEERS} must be a list")
    return plan


def _flatten(fields: Fields, node: Node, name: list[str]) -> Iterator[tuple[list[str], Any]]:
    if node.pairs is not None:
        for key, (_, value) in fields.named(node, "the file", "key").items():
            yield from _flatten(fields, value, [*name, key])
    elif node.items:
        names = {"neighbors", "others", INPUT_NAMES}.intersection(name[-1:])  # 010 stays a name
        yield name, [item.text if names else _typed(item) for item in node.items]
    elif node.text is not None:
        yield name, _typed(node)


def _typed(node: Node) -> bool | float | str:
    text = node.text or ""
    if not node.quoted and text.lower() in ("true", "false"):
        return text.lower() == "true"
    return text if node.quoted or (value := parse_number(text)) is None else value
