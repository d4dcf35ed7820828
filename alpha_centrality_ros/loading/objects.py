"""A Swarm from Python objects: a networkx graph or a matrix."""

from __future__ import annotations

import logging
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from scipy import sparse

from ..motion.geometry import Pose
from ..protocol.config import bounds_problem
from ..protocol.errors import InputError
from ..protocol.limits import MAX_DIMENSION, MAX_INPUT
from ..protocol.messages import EQUAL
from ..protocol.settings import Settings
from ..protocol.specs import AMOUNT, TARGET, VALUE, Range, specs_of
from ..swarm.file.changes import changed
from ..swarm.file.fields import Fields
from ..swarm.file.keys import TOP
from ..swarm.file.yaml_tree import node_of
from ..swarm.model import Control, Floats, Swarm, listing
from ..swarm.problems import Problems
from ..swarm.ranging import linked_at
from .by_robot import UNSET, by_robot, poses, vectors
from .checks import check
from .graphs import is_networkx, names_of, read_object
from .inputs import described, typed_readings
from .keywords import change_of
from .values import Labelled, floats, number, plain


def make_swarm(
    graph: Any = None,
    *,
    names: Iterable[Any] | None = None,
    z: Any = 1.0,
    x0: Any = UNSET,
    inputs: Mapping[str, Any] | None = None,
    start: Any = None,
    weight: str | Callable[..., Any] | None = None,
    dbm: bool = False,
    target: Any = None,
    min_weight: float = 0.0,
    max_weight: float | None = None,
    **settings: Any,
) -> Swarm:
    """A checked swarm from a networkx graph, or from a dense or sparse matrix W.

    An edge i -> j, or W[i, j], is the weight that i gives j. `z`, `x0` and `target` are each one
    number for all, a sequence in the robots' order, or a map by robot; `target` may also be
    "equal". `settings` are those of the swarm file. With a `range`, `start` holds each robot's
    [x, y], and the graph may be left out. `weight` names the edge attribute: None looks for the
    usual names, and "none" makes every weight 1. With `dbm`, the weights are signal strengths.
    A function `weight(u, v, data)` gives each weight as in networkx, or None to hide the edge.

    A pandas Series or DataFrame goes by its labels. Its default index goes by position only where
    the robots are numbered from 1, or are listed by `names` or a DataFrame's columns.

    `inputs` is as in the swarm file, and a robot's `x0` is then a map by input. None is no reading.

    >>> make_swarm([[0, 2], [0, 0]], names="ab", x0={"b": 6}, alpha=0.5).x0.tolist()
    [[0.0], [6.0]]
    """
    problems, listed = Problems("the graph"), None if names is None else names_of(names)
    if graph is None:
        graph, listed, start = _no_links(listed, start)
    robots, weights = read_object(graph, listed, weight, dbm, problems)
    ordered = not is_networkx(graph)

    def rows_of(what: str, given: Any, inputs: Sequence[str] = ()) -> list[Any]:
        rows = by_robot(what, given, robots, ordered)
        return poses(rows) if what == "start" else vectors(what, rows, inputs)

    most = MAX_INPUT if max_weight is None else min(number("max_weight", max_weight), MAX_INPUT)
    bounds = (number("min_weight", min_weight), most)
    if problem := bounds_problem("every link", *bounds):
        raise InputError(problem)
    if isinstance(target, str) and target == EQUAL:
        target = EQUAL
    elif target is not None:
        wanted = _table("target", rows_of("target", target), robots, TARGET, None)[:, 0]
        target = dict(zip(robots, wanted.tolist(), strict=True))
    inputs_given = described(inputs)
    rows = rows_of("x0", x0, list(inputs_given))
    rows = [
        None if isinstance(row, list) and row and row == [None] * len(row) else row for row in rows
    ]
    if inputs_given or None in rows:
        made, values = typed_readings(inputs_given, dict(zip(robots, rows, strict=True)))
    else:
        made, values = (), _table("x0", rows, robots, VALUE, 0.0)
    swarm = Swarm(
        robots,
        weights,
        _table("z", rows_of("z", z), robots, AMOUNT, 1.0)[:, 0],
        values,
        replace(_settings(settings), inputs=made),
        Control(target, bounds),
        starts={} if start is None else _starts(rows_of("start", start), robots),
    )
    left_out = [name for name, row in zip(robots, rows, strict=True) if row is UNSET]
    if not inputs_given and 0 < len(left_out) < len(robots):
        note = "x0 is 0 for %s, as none is given, and that counts in the mean. None is no reading"
        logging.getLogger(__name__).warning(note, listing(left_out))
    if problem := swarm.settings.angle_problem(swarm.x0.shape[1]):
        raise InputError(problem)
    if swarm.unplaced:  # no pose will ever come
        raise InputError(f"with a range in metres, {listing(swarm.unplaced)} must have a start")
    swarm = linked_at(swarm)
    check(swarm, problems.source)
    return swarm


def _no_links(names: list[str] | None, start: Any) -> tuple[Any, list[str] | None, Any]:
    start = plain("start", start)
    if isinstance(start, Labelled) and start.numbered and names is None:
        start = list(start.values())
    if names is None and isinstance(start, dict):
        names = list(start)
    robots = start if names is None else names
    if not isinstance(robots, list):
        raise InputError("a swarm needs a graph, or else names or a start for each robot")
    return sparse.csr_matrix((len(robots), len(robots))), names, start


def _starts(rows: list[Any], names: Sequence[str]) -> dict[str, Pose]:
    table = _table("start", rows, names, VALUE, None)
    if table.shape[1] not in (2, 3):
        raise InputError("start must be [x, y] or [x, y, yaw] for each robot")
    return {name: Pose.of(*row) for name, row in zip(names, table.tolist(), strict=True)}


def _settings(values: Mapping[str, Any]) -> Settings:
    changes = [change_of(key, value) for key, value in values.items()]
    for key in values.keys() - specs_of(Settings).keys():
        raise InputError(f"make_swarm does not take {key}; give it to the swarm's replace()")
    fields = Fields(Problems("the settings", [change.label for change in changes]))
    settings = fields.settings(
        Settings, fields.keys(changed(node_of({}), changes), "settings", TOP)
    )
    fields.problems.check()
    return settings


def _table(
    what: str, rows: list[Any], names: Sequence[str], allowed: Range, default: float | None
) -> Floats:
    """One row of numbers for each robot."""
    missing = [name for name, row in zip(names, rows, strict=True) if row is UNSET]
    if missing and default is None:
        raise InputError(f"the map of {what}s misses {listing(missing)}")
    if missing:
        first = floats(what, next((row for row in rows if row is not UNSET), 0))
        filler = np.full(first.shape, default).tolist()
        rows = [filler if row is UNSET else row for row in rows]
    values = floats(what, rows)
    most = MAX_DIMENSION if what in ("x0", "start") else 1
    if values.ndim > 2 or not 1 <= values[0].size <= most:
        raise InputError(f"{what} has shape {values.shape}, for {len(names)} robots")
    table = values.reshape(len(names), -1)
    for place in (np.argmin(table), np.argmax(table)):  # either finds a NaN too
        robot = names[int(place) // table.shape[1]]
        if problem := allowed.problem(f"{what} of {robot}", table.flat[place]):
            gap = what == "x0" and np.isnan(table.flat[place])
            raise InputError(problem + "; write None for no reading" * bool(gap))
    return table
