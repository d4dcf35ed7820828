"""Typed values out of a YAML tree. A bad value is noted as a problem and read as None."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from typing import Any, TypeVar

from ...protocol.errors import InputError
from ...protocol.limits import MAX_DIMENSION
from ...protocol.specs import (
    VALUE,
    Choice,
    Flag,
    NumberOr,
    Numbers,
    Parts,
    Range,
    Spec,
    Words,
    specs_of,
)
from ..problems import Problems
from ..text import parse_flag, parse_number
from .keys import ROBOT, TOP, advice
from .yaml_tree import Node

_Built = TypeVar("_Built")


class Fields:
    """Reads nodes, and reports to `problems`."""

    def __init__(self, problems: Problems) -> None:
        self.problems = problems

    def named(self, node: Node | None, what: str, kind: str) -> dict[str, tuple[int, Node]]:
        """A map whose keys the user chooses, as the line and the value of each key."""
        found: dict[str, tuple[int, Node]] = {}
        if node is None or node.null:
            return found
        if node.pairs is None:
            self.problems.add(node.line, f"{what} must be a map, not {_shown(node)}")
        for key, value in node.pairs or ():
            name = self.text(key, f"a {kind} in {what}")
            if name in found:
                first = found[name][0]
                self.problems.add(
                    key.line, f"{kind} {name!r} is given twice in {what}, first on line {first}"
                )
            elif name is not None:
                found[name] = (key.line, value)
        return found

    def keys(self, node: Node | None, what: str, allowed: Collection[str]) -> dict[str, Node]:
        """A map with fixed keys."""
        found = {}
        for key, (line, value) in self.named(node, what, "key").items():
            if key in allowed:
                if not value.removed:
                    found[key] = value
            else:
                hint = advice(key, allowed)
                if key.isdigit() and value.null:
                    hint = "; write decimals with a point, not a comma"
                elif allowed is TOP and "goes" not in hint and any(map(value.get, ROBOT[:-1])):
                    hint = "; a robot goes under 'robots'"
                self.problems.add(line, f"unknown key {key!r} in {what}{hint}")
        return found

    def settings(self, kind: type[_Built], nodes: Mapping[str, Node], **given: Any) -> _Built:
        """The settings of one kind that are among `nodes`, or the defaults if they are refused."""
        values = self.values(kind, nodes)
        try:
            return kind(**given, **values)
        except InputError as error:
            for problem in error.problems:  # each starts with the key at fault
                self.problems.add(nodes[problem.split()[0]].line, problem)
            return kind()

    def values(self, kind: type, nodes: Mapping[str, Node]) -> dict[str, Any]:
        """The values of those settings, each read on its own."""
        specs = specs_of(kind)
        values = {key: self._setting(nodes[key], key, specs[key]) for key in nodes if key in specs}
        return {key: value for key, value in values.items() if value is not None}

    def _setting(self, node: Node, key: str, spec: Spec) -> Any:
        if spec.word and (node.text or "").strip().lower() == spec.word:
            return None
        if isinstance(spec.kind, Range):
            return self.number(node, key, spec.kind, spec.word and f" or {spec.word}")
        if isinstance(spec.kind, Choice):
            return self.choice(node, key, spec.kind)
        if spec.optional and node.null:
            return None
        if isinstance(spec.kind, Parts):
            return None if node.items == [] else self.vector(node, key)
        if isinstance(spec.kind, NumberOr):
            word = spec.kind.word
            said = (node.text or "").strip().lower() == word
            return word if said else self.number(node, key, spec.kind.numbers, f" or {word}")
        if isinstance(spec.kind, Words):
            words = [self.text(one, key) for one in ([node] if node.items is None else node.items)]
            return None if None in words else tuple(words)
        if isinstance(spec.kind, Numbers):
            return self._rows(node, key, spec.kind)
        return self.flag(node, key) if isinstance(spec.kind, Flag) else self.text(node, key)

    def _rows(self, node: Node, key: str, kind: Numbers) -> tuple[float, ...] | None:
        found: list[float] = []
        for row in self.items(node, key) if kind.many else [node]:
            if len(row.items or ()) == len(kind.names):
                found += self.vector(row, key) or ()
            else:
                self.problems.add(row.line, f"{key} must be {kind}")
        return tuple(found) or None

    def items(self, node: Node | None, what: str) -> list[Node]:
        """A list."""
        if node is None or node.null:
            return []
        if node.items is None:
            self.problems.add(node.line, f"{what} must be a list, not {_shown(node)}")
        return node.items or []

    def text(self, node: Node, what: str) -> str | None:
        """A scalar as the user wrote it, without padding."""
        text = node.name
        if not text:
            self.problems.add(node.line, f"{what} must be text, not {_shown(node)}")
            return None
        return text

    def choice(self, node: Node, what: str, choices: Choice) -> str | None:
        """One of a few words, in any letter case."""
        word = (node.text or "").strip().lower()
        if word in choices.words:
            return word
        text = f"{what} must be {choices}, not {_shown(node)}{choices.advice(word)}"
        self.problems.add(node.line, text)
        return None

    def flag(self, node: Node, what: str) -> bool:
        """True or false."""
        if (truth := parse_flag(node.text or "")) is None:
            self.problems.add(node.line, f"{what} must be true or false, not {_shown(node)}")
        return bool(truth)

    def number(self, node: Node, what: str, allowed: Range, otherwise: str = "") -> float | None:
        """A number in `allowed`. `otherwise` names what else the key would take."""
        value = parse_number(node.text or "")
        if value is None:
            comma = parse_number((node.text or "").replace(",", ".")) is not None
            hint = "; write decimals with a point" if comma else ""
            self.problems.add(
                node.line, f"{what} must be a number{otherwise}, not {_shown(node)}{hint}"
            )
        elif problem := allowed.problem(what, value):
            self.problems.add(node.line, problem)
            return None
        return value and allowed.typed(value)

    def vector(self, node: Node, what: str) -> list[float] | None:
        """A list of numbers, or one number."""
        items = [node] if node.items is None else node.items
        if not 1 <= len(items) <= MAX_DIMENSION:
            self.problems.add(
                node.line, f"{what} must hold 1 to {MAX_DIMENSION} numbers, but holds {len(items)}"
            )
            return None
        values = [self.number(item, what, VALUE) for item in items]
        numbers = [value for value in values if value is not None]
        return numbers if len(numbers) == len(values) else None


def _shown(node: Node) -> str:
    if node.text is None:
        return "a map" if node.items is None else "a list"
    return repr(node.text[:60]) if node.text.strip() else "empty"
