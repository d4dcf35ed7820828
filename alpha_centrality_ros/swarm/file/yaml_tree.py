"""YAML as a tree of text with line numbers.

No scalar is given a type here, because YAML's own guesses turn a robot `no` into false and `010`
into 8. Tags are never acted on, so a file cannot run code.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import yaml

from ..limits import YAML_DEPTH, YAML_NODES
from ..problems import Problems
from ..text import clean

VERBATIM = "!verbatim"  # the tag of a name that keeps its padding and its spelling of accents
_NULLS = frozenset(("", "~", "null", "Null", "NULL"))


@dataclass(slots=True)
class Node:
    """A scalar has `text`, a list has `items`, and a map has `pairs`."""

    line: int
    text: str | None = None
    items: list[Node] | None = None
    pairs: list[tuple[Node, Node]] | None = None
    quoted: bool = False
    verbatim: bool = False
    removed: bool = False  # a change has taken its key away

    @property
    def null(self) -> bool:
        """Whether the user left this value out."""
        return self.text in _NULLS and not self.quoted

    @property
    def name(self) -> str:
        """The text, as a name or a key."""
        return (self.text or "") if self.verbatim else clean(self.text or "")

    def get(self, key: str) -> Node | None:
        """The value that a map has for a key, unless it is left out."""
        return next((v for k, v in self.pairs or () if k.name == key and not v.null), None)


def node_of(value: Any) -> Node:
    """The tree of plain Python data. It is on no line."""
    if isinstance(value, Node):
        return value
    if isinstance(value, dict):
        return Node(0, pairs=[(node_of(key), node_of(one)) for key, one in value.items()])
    if isinstance(value, list | tuple):
        return Node(0, items=list(map(node_of, value)))
    if isinstance(value, str):
        return Node(0, value, quoted=True, verbatim=True)
    return Node(0, "null" if value is None else str(value))


def parse(text: str, problems: Problems) -> Node:
    """The one document in `text`."""
    loader = getattr(yaml, "CBaseLoader", yaml.BaseLoader)
    try:
        documents = _Builder(yaml.parse(text, Loader=loader), problems).documents()
    except yaml.MarkedYAMLError as error:
        line = error.problem_mark.line + 1 if error.problem_mark else 0
        rows = text.splitlines()[line - 1 : line]
        hint = "; indent with spaces, not tabs" if rows and "\t" in rows[0] else ""
        context = f" {error.context}" if error.context else ""
        raise problems.fatal(line, f"not valid YAML: {error.problem}{context}{hint}") from None
    except yaml.YAMLError as error:
        raise problems.fatal(0, f"not valid YAML: {str(error).splitlines()[0]}") from None
    if not documents:
        raise problems.fatal(0, "the file is empty")
    if len(documents) > 1:
        raise problems.fatal(documents[1].line, "a second YAML document starts here")
    return documents[0]


class _Builder:
    def __init__(self, events: Iterator[yaml.Event], problems: Problems) -> None:
        self._events = events
        self._problems = problems
        self._anchors: dict[str, tuple[Node, int]] = {}
        self._size = 0

    def documents(self) -> list[Node]:
        nodes = (self._node(e, 0) for e in self._events if isinstance(e, yaml.NodeEvent))
        return [node for node in nodes if not node.null]

    def _node(self, event: yaml.NodeEvent, depth: int) -> Node:
        line = event.start_mark.line + 1 if event.start_mark else 0
        if depth > YAML_DEPTH:
            raise self._problems.fatal(line, f"YAML nested deeper than the limit of {YAML_DEPTH}")
        if isinstance(event, yaml.AliasEvent):
            if event.anchor not in self._anchors:
                raise self._problems.fatal(line, f"the alias *{event.anchor} has no anchor above")
            node, size = self._anchors[event.anchor]
            self._count(size, line)
            return node
        before = self._size
        self._count(1, line)
        tag = getattr(event, "tag", None)
        if tag and "python" in tag:
            self._problems.add(line, f"the tag {tag} is not supported; write a plain value")
        if isinstance(event, yaml.ScalarEvent):
            node = Node(line, text=event.value, quoted=bool(event.style), verbatim=tag == VERBATIM)
        else:
            children = []
            while isinstance(child := next(self._events), yaml.NodeEvent):
                children.append(self._node(child, depth + 1))
            if isinstance(event, yaml.SequenceStartEvent):
                node = Node(line, items=children)
            else:
                pairs = list(zip(children[::2], children[1::2], strict=True))
                node = Node(line, pairs=self._merge(pairs))
        if event.anchor:
            self._anchors[event.anchor] = (node, self._size - before)
        return node

    def _count(self, nodes: int, line: int) -> None:
        self._size += nodes
        if self._size > YAML_NODES:
            raise self._problems.fatal(
                line,
                f"more than the limit of {YAML_NODES:,} YAML values, aliases included; "
                "give a large graph as a graph file",
            )

    def _merge(self, pairs: list[tuple[Node, Node]]) -> list[tuple[Node, Node]]:
        """Resolve `<<: *defaults`. A map's own keys win, then the earlier of the merged ones."""
        merged = [pair for pair in pairs if pair[0].text != "<<" or pair[0].quoted]
        if len(merged) == len(pairs):
            return pairs
        taken = {key.text for key, _ in merged}
        for key, value in pairs:
            if key.text == "<<" and not key.quoted:
                for source in value.items or [value]:
                    if source.pairs is None:
                        self._problems.add(key.line, "<< must be followed by a map")
                    merged += [pair for pair in source.pairs or () if pair[0].text not in taken]
                    taken.update(inner.text for inner, _ in source.pairs or ())
        return merged
