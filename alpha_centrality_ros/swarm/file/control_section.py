"""The swarm file's `control` key, and the bounds on its weights."""

from __future__ import annotations

from collections.abc import Collection

from ...protocol.config import bounds_problem
from ...protocol.control.requests import Target
from ...protocol.limits import MAX_INPUT
from ...protocol.messages import EQUAL, NONE
from ...protocol.specs import AMOUNT, TARGET
from ..model import Control, listing
from ..problems import suggestion
from .fields import Fields
from .keys import CONTROL, WEIGHT
from .yaml_tree import Node

AUTO = "auto"  # in place of a weight: a link whose weight nobody gave


class ControlReader:
    """Reads `control` first, because a link's bounds fall back on the swarm-wide ones."""

    def __init__(self, fields: Fields, node: Node | None) -> None:
        self._fields = fields
        self._keys = fields.keys(node, "control", CONTROL)
        self._bounds: dict[str, dict[str, tuple[float, float]]] = {}
        self._inherited: set[tuple[str, str, str]] = set()
        self._default = (0.0, MAX_INPUT)
        self._default = self._pair(self._keys, "min_weight", "max_weight", "every link")

    def _pair(self, keys: dict[str, Node], low: str, high: str, what: str) -> tuple[float, float]:
        pair, line = list(self._default), 0
        for place, key in enumerate((low, high)):
            if key in keys and not keys[key].null:
                line = keys[key].line
                if place and (keys[key].text or "").lower() in ("none", "inf", ".inf"):
                    pair[place] = MAX_INPUT
                elif (
                    value := self._fields.number(keys[key], f"{key} of {what}", AMOUNT)
                ) is not None:
                    pair[place] = value
        if line and (problem := bounds_problem(what, *pair)):
            self._fields.problems.add(line, problem)
        return pair[0], pair[1]

    def weight(self, node: Node, giver: str, taker: str) -> float | None:
        """A weight, which is a number or a map with `weight`, `min` and `max`. None if auto."""
        what = f"the weight from {giver} to {taker}"
        if node.pairs is not None:
            keys = self._fields.keys(node, what, WEIGHT)
            self._bounds.setdefault(taker, {})[giver] = self._pair(keys, "min", "max", what)
            self._inherited |= {(giver, taker, key) for key in ("min", "max") if not node.get(key)}
            if "weight" not in keys:
                return 1.0
            node = keys["weight"]
        return None if node.text == AUTO else self._fields.number(node, what, AMOUNT)

    def finish(self, names: Collection[str]) -> Control:
        """The swarm's control settings, once all weights have been read."""
        return Control(self._target(names), self._default, self._bounds, frozenset(self._inherited))

    def _target(self, names: Collection[str]) -> Target:
        node, problems = self._keys.get("target"), self._fields.problems
        if node is None or node.null or node.name.lower() == NONE:
            return None
        if node.pairs is None:
            if (node.text or "").strip().lower() == EQUAL:
                return EQUAL
            return self._fields.number(node, "target", TARGET, ", a map by robot or equal")
        targets = {}
        for name, (line, value) in self._fields.named(node, "target", "robot").items():
            if name not in names:
                hint = suggestion(name, names)
                problems.add(line, f"target names {name!r}, which is not a robot here{hint}")
            targets[name] = self._fields.number(value, f"the target of {name}", TARGET) or 0.0
        if missing := [name for name in names if name not in targets]:
            problems.add(node.line, f"the map of targets misses {listing(missing)}")
        return targets
