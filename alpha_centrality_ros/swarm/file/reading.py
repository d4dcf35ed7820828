"""The swarm file: YAML text in, a Swarm out."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from ...protocol.settings import Settings
from ...protocol.specs import AMOUNT
from ..graphs.options import GraphOptions
from ..model import Floats, Sparse, Swarm, weight_matrix
from ..names import name_problems
from ..problems import Problems, suggestion
from ..ranging import linked_at
from . import yaml_tree
from .changes import Change, changed
from .control_section import ControlReader
from .fields import Fields
from .graph_section import mentioned, read_graph_key
from .inputs_section import read_values
from .keys import ROBOT, TOP, home
from .meeting_point import check_meeting_point, with_meeting_point
from .motion_section import read_motion, read_pose_keys, read_starts
from .yaml_tree import Node

VERSION = 1
_NO_KEYS: dict[str, Node] = {}
_HOST = re.compile(r"[A-Za-z0-9_][A-Za-z0-9_.-]{0,252}")
Links = tuple[Sequence[str], Sparse]  # the robots' names, and W


def parse_swarm(text: str, source: str, trusted: bool = True) -> Swarm:
    """Read the text of the swarm file `source`."""
    problems = Problems(source)
    root = yaml_tree.parse(text, problems)
    if not trusted and any(key.name == "graph" for key, _ in root.pairs or ()):
        raise problems.fatal(0, "a description in a bag may not name another file")
    return _Reader(Fields(problems)).read(root, GraphOptions(), None)


def read_swarm(
    root: Node,
    source: str,
    options: GraphOptions | None = None,
    changes: Sequence[Change] = (),
    graph: Links | None = None,
) -> Swarm:
    """Read a swarm file's tree with these changes. `options` replace those of its graph.

    A `graph` that has been read already takes the place of the key `graph`.
    """
    fields = Fields(Problems(source, [change.label for change in changes]))
    return _Reader(fields).read(changed(root, changes), options or GraphOptions(), graph)


class _Reader:
    def __init__(self, fields: Fields) -> None:
        self._fields = fields
        self._problems = fields.problems
        self._places: dict[str, int] = {}
        self._lines: dict[str, int] = {}
        self._weights: dict[tuple[int, int], float | None] = {}  # None only makes a link

    def read(self, root: Node, options: GraphOptions, given: Links | None) -> Swarm:
        top = self._fields.keys(root, "the swarm file", TOP)
        self._check_version(top.get("version"))
        graph = self._graph(top.get("graph"), options, root, given)
        from_graph = len(self._places)
        robots = self._read_robots(top)
        if any(key.name == "motion" and value.removed for key, value in root.pairs or ()):
            for keys in robots.values():
                keys.pop("offset", None)
                keys.pop("motion", None)
        controls = ControlReader(self._fields, top.get("control"))
        for name, keys in robots.items():
            self._read_weights(name, keys.get("weights"), controls, graph)
        z, hosts = self._z(robots), self._hosts(robots)
        typed = {name: keys["x0"] for name, keys in robots.items() if "x0" in keys}
        inputs, x0 = read_values(self._fields, top.get("inputs"), typed, self._places)
        settings = self._fields.settings(Settings, top, inputs=inputs)
        if graph is not None and settings.range is None:
            self._check_additions(from_graph)
        control = controls.finish(self._places)
        starts = read_starts(self._fields, robots)
        matrix = self._matrix(graph)
        every = dict.fromkeys(self._places, _NO_KEYS) | robots
        motion = read_motion(
            self._fields, top.get("motion"), every, starts, settings, "min_robots" in top
        )
        pose = read_pose_keys(self._fields, top, settings, every)
        names = tuple(self._places)
        zeros = frozenset(
            (names[i], names[j]) for (i, j), w in self._weights.items() if w == 0 and i != j
        )
        swarm = Swarm(
            names, matrix, z, x0, settings, control, hosts, starts, motion, None, zeros, pose
        )
        if motion:
            check_meeting_point(swarm, top, typed, self._problems)
        elif problem := settings.angle_problem(x0.shape[1]):
            self._problems.add(top["angles"].line, problem)
        for name, problem in name_problems(names if len(names) > from_graph else ()):
            self._problems.add(self._lines.get(name, 0), problem)
        self._problems.check()
        if not self._places:
            raise self._problems.fatal(0, "the swarm has no robots; list them under 'robots'")
        if motion:
            swarm = with_meeting_point(swarm, self._problems)
        elif typed and "inputs" not in top:
            swarm = replace(swarm, untyped=tuple(name for name in names if name not in typed))
        return linked_at(swarm)

    def _check_version(self, node: Node | None) -> None:
        if node and self._fields.number(node, "version", AMOUNT) not in (None, VERSION):
            raise self._problems.fatal(
                node.line, f"this release reads version {VERSION}, not version {node.text}"
            )

    def _graph(
        self, node: Node | None, options: GraphOptions, root: Node, given: Links | None
    ) -> Sparse | None:
        if given:
            if node:
                text = "graph is for swarm files; a graph file takes options such as --weight"
                self._problems.add(node.line, text)
        elif node is None or node.null:
            if options.range or options.dbm or options.from_ or options.to:
                text = "--range, --dbm, --from and --to are for graph files, and this names none"
                self._problems.add(0, text + "; it takes 'range:' itself" * bool(options.range))
            return None
        else:
            folder = Path(self._problems.source).parent
            options = replace(options, mentioned=set(mentioned(root)))
            given = read_graph_key(self._fields, node, folder, options)
        self._places = {name: place for place, name in enumerate(given[0])}
        return given[1]

    def _read_robots(self, top: dict[str, Node]) -> dict[str, dict[str, Node]]:
        """Each robot's keys. A change adds no robot, as that is far more often a typing error."""
        named, robots = self._fields.named(top.get("robots"), "robots", "robot"), {}
        for name, (line, _) in named.items():
            if line >= 0:
                self._add(name, line)
        self._read_links(top.get("links"), may_add=not self._places)
        for name, (line, node) in named.items():
            if node.pairs is None and not node.null and (where := home(name)):
                self._problems.add(line, f"robot {name} must be a map; the key {name} goes {where}")
            elif self._find(name, line, "robots") is not None:
                robots[name] = self._fields.keys(node, f"robot {name}", ROBOT)
        return robots

    def _check_additions(self, from_graph: int) -> None:
        """A robot that is neither in the graph nor linked to anyone is likely a typing error."""
        names, linked = list(self._places), {place for pair in self._weights for place in pair}
        for name in names[from_graph:]:
            if self._places[name] not in linked:
                hint = suggestion(name, names[:from_graph])
                self._problems.add(self._lines[name], f"the graph has no robot {name!r}{hint}")

    def _matrix(self, graph: Sparse | None) -> Sparse:
        """W, with the file's own weights in place of the graph's."""
        size, weights = len(self._places), np.array([w or 0.0 for w in self._weights.values()])
        if graph is not None and graph.shape[0] == size and not self._weights:
            return graph
        rows, columns = np.array(list(self._weights), dtype=np.int64).reshape(-1, 2).T
        if graph is not None:
            old = graph.tocoo()
            keep = ~np.isin(old.row.astype(np.int64) * size + old.col, rows * size + columns)
            rows, columns = np.r_[rows, old.row[keep]], np.r_[columns, old.col[keep]]
            weights = np.r_[weights, old.data[keep]]
        return weight_matrix(size, rows, columns, weights)

    def _add(self, name: str, line: int) -> None:
        self._places.setdefault(name, len(self._places))
        self._lines.setdefault(name, line)

    def _find(self, name: str, line: int, what: str) -> int | None:
        if name not in self._places:
            hint = suggestion(name, self._places)
            self._problems.add(line, f"{what} names {name!r}, which is not a robot here{hint}")
        return self._places.get(name)

    def _read_links(self, node: Node | None, may_add: bool) -> None:
        for link in self._fields.items(node, "links"):
            if link.items is None or len(link.items) != 2:
                self._problems.add(
                    link.line,
                    "a link must be two robots, such as [r1, r2]; "
                    "other weights than 1 go under a robot's 'weights'",
                )
                continue
            ends = []
            for end in link.items:
                if (name := self._fields.text(end, "a robot in a link")) is not None:
                    if may_add:
                        self._add(name, end.line)
                    ends.append(self._find(name, end.line, "a link"))
            if len(ends) == 2 and ends[0] is not None and ends[1] is not None:
                self._weights[ends[0], ends[1]] = self._weights[ends[1], ends[0]] = 1.0

    def _read_weights(
        self, robot: str, node: Node | None, controls: ControlReader, graph: Sparse | None
    ) -> None:
        what, place = f"the weights of {robot}", self._places[robot]
        for name, (line, value) in self._fields.named(node, what, "robot").items():
            other = self._find(name, line, f"a weight of {robot}")
            weight = controls.weight(value, robot, name)
            if other is None:
                continue
            bounds_only = line < 0 and value.pairs is not None and not value.get("weight")
            if not (bounds_only and self._linked(place, other, graph)):
                self._weights[place, other] = weight

    def _linked(self, one: int, other: int, graph: Sparse | None) -> bool:
        in_graph = graph is not None and one < graph.shape[0] and other in graph[one].indices
        return in_graph or (one, other) in self._weights or (other, one) in self._weights

    def _hosts(self, robots: dict[str, dict[str, Node]]) -> dict[str, str]:
        hosts = {}
        for name, keys in robots.items():
            if "host" in keys and (host := self._fields.text(keys["host"], f"host of {name}")):
                hosts[name] = host
                if not _HOST.fullmatch(host):
                    problem = f"host of {name} must be a host name or an IPv4 address, not {host!r}"
                    self._problems.add(keys["host"].line, problem)
        return hosts

    def _z(self, robots: dict[str, dict[str, Node]]) -> Floats:
        z = np.ones(len(self._places))
        for name, keys in robots.items():
            if "z" in keys:
                z[self._places[name]] = self._fields.number(keys["z"], f"z of {name}", AMOUNT) or 0
        return z
