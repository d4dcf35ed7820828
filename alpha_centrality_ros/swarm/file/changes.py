"""Values from `--set` or from Python, laid over a swarm file's tree before it is read."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from ..problems import Problems
from . import yaml_tree
from .yaml_tree import Node

_PART = r""""[^"]+"|'[^']+'|[^.="']+"""
_ASSIGNMENT = re.compile(rf"((?:{_PART})(?:\.(?:{_PART}))*)=(.*)", re.S)


class Change(NamedTuple):
    """A part of a swarm file, and what messages call it."""

    label: str
    tree: Node

    @classmethod
    def of(cls, label: str, path: Sequence[str], value: Any) -> Change:
        """The change that puts a node, or plain Python data, at a path of keys."""
        for key in reversed(path):
            value = {key: value}
        return cls(label, yaml_tree.node_of(value))

    @classmethod
    def typed(cls, text: str) -> Change:
        """The change that `--set KEY=VALUE` asks for."""
        problems = Problems(f"--set {text}", lines=False)
        if not (found := _ASSIGNMENT.fullmatch(text)):
            raise problems.fatal(0, "write KEY=VALUE, as in rate=20 or motion.max_speed=0.5")
        pairs = yaml_tree.parse(f"value: {found[2]}", problems).pairs or []
        if len(pairs) != 1 or (pairs[0][1].null and not pairs[0][1].text):
            problems.add(0, "give one value; null stands for the default")
        problems.check()
        path = [part.strip().strip("\"'") for part in re.findall(_PART, found[1])]
        return cls.of(problems.source, path, pairs[0][1])


def changed(root: Node, changes: Sequence[Change]) -> Node:
    """The tree with the changes made in turn. The nodes of change n are on line -n, from 1."""
    for number, change in enumerate(changes, 1):
        if root.pairs is not None:  # or else the file is at fault, whatever is set
            root = _merged(root, _on_line(change.tree, -number), ())
    return root


def _on_line(node: Node, line: int) -> Node:
    items = node.items and [_on_line(item, line) for item in node.items]
    pairs = node.pairs and [(_on_line(k, line), _on_line(v, line)) for k, v in node.pairs]
    return Node(line, node.text, items, pairs, node.quoted, node.verbatim)


def _merged(old: Node | None, new: Node, path: tuple[str, ...]) -> Node:
    """Maps merge key by key, and all else is replaced. Aliases share nodes, so none is altered."""
    if new.pairs is None:
        if new.null and len(path) == 2 and path[0] in ("robots", "inputs"):
            return old or new  # as in a file, that only names it
        return replace(new, removed=new.null and _removable(path))
    if old is None or old.pairs is None:
        short = _short_form(path)
        kept = [(Node(old.line, short), old)] if old and short and not old.null else []
        old = Node(new.line, pairs=kept)
    pairs = list(old.pairs or ())
    places = {key.name: place for place, (key, _) in enumerate(pairs)}
    for key, value in new.pairs:
        place = places.setdefault(key.name, len(pairs))
        first, before = pairs[place] if place < len(pairs) else (key, None)
        pairs[place : place + 1] = [(first, _merged(before, value, (*path, key.name)))]
    return replace(old, pairs=pairs)


def _removable(path: tuple[str, ...]) -> bool:
    """Whether null means the default. Of a reading, or a robot's own topic, it means none."""
    return path[0] != "robots" or (len(path) in (1, 3) and path[-1] != "x0")


def _short_form(path: tuple[str, ...]) -> str | None:
    """The key for which a bare value stands, where a map may take its place."""
    if len(path) == 4 and path[::2] == ("robots", "weights"):
        return "weight"
    return "file" if path == ("graph",) else None
