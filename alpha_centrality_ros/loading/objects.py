"""A Swarm from Python objects: a networkx graph or a matrix."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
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
from ..swarm import limits
from ..swarm.graphs.adjacency import from_matrix
from ..swarm.graphs.attributed import from_networkx
from ..swarm.graphs.graph import Graph
from ..swarm.graphs.options import GraphOptions
from ..swarm.graphs.reading import finish
from ..swarm.model import Control, Floats, Swarm, listing
from ..swarm.problems import Problems, suggestion
from ..swarm.ranging import linked_at
from .checks import check
from .files import parse_alpha
from .inputs import UNSET, described, typed_readings


def make_swarm(
    graph: Any = None,
    *,
    names: Sequence[Any] | None = None,
    z: Any = 1.0,
    x0: Any = UNSET,
    inputs: Mapping[str, Any] | None = None,
    start: Any = None,
    weight: str | None = None,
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

    `inputs` is as in the swarm file, and a robot's `x0` is then a map by input. None is no reading.

    >>> make_swarm([[0, 2], [0, 0]], names="ab", x0={"b": 6}, alpha=0.5).x0.tolist()
    [[0.0], [6.0]]
    """
    problems = Problems("the graph")
    if graph is None:
        graph, names = _no_links(names, start)
    options = GraphOptions(weight=weight, dbm=dbm)
    robots, weights = finish(_graph(graph, names, options, problems), options, problems)
    bounds = (float(min_weight), min(MAX_INPUT if max_weight is None else max_weight, MAX_INPUT))
    if problem := bounds_problem("every link", *bounds):
        raise InputError(problem)
    if target is not None and not (isinstance(target, str) and target == EQUAL):
        wanted = _per_robot("target", target, robots, TARGET, None)[:, 0]
        target = dict(zip(robots, wanted.tolist(), strict=True))
    inputs_given, rows = described(inputs), _in_order("x0", x0, robots)
    if inputs_given or any(row is None for row in rows):
        made, values = typed_readings(inputs_given, dict(zip(robots, rows, strict=True)))
    else:
        made, values = (), _per_robot("x0", 0.0 if x0 is UNSET else x0, robots, VALUE, 0.0)
    swarm = Swarm(
        robots,
        weights,
        _per_robot("z", z, robots, AMOUNT, 1.0)[:, 0],
        values,
        replace(_settings(settings), inputs=made),
        Control(target, bounds),
        starts={} if start is None else _starts(start, robots),
    )
    if problem := swarm.settings.angle_problem(swarm.x0.shape[1]):
        raise InputError(problem)
    if swarm.unplaced:  # no pose will ever come
        raise InputError(f"with a range in metres, {listing(swarm.unplaced)} must have a start")
    swarm = linked_at(swarm)
    check(swarm, problems.source)
    return swarm


def _no_links(names: Sequence[Any] | None, start: Any) -> tuple[Any, Sequence[Any] | None]:
    if names is None and isinstance(start, Mapping):
        names = list(start)
    robots = start if names is None else names
    if not hasattr(robots, "__len__"):
        raise InputError("a swarm needs a graph, or else names or a start for each robot")
    return sparse.csr_matrix((len(robots), len(robots))), names


def _starts(start: Any, names: Sequence[str]) -> dict[str, Pose]:
    rows = _per_robot("start", start, names, VALUE, None)
    if rows.shape[1] not in (2, 3):
        raise InputError("start must be [x, y] or [x, y, yaw] for each robot")
    return {name: Pose.of(*row) for name, row in zip(names, rows.tolist(), strict=True)}


def _graph(
    graph: Any, names: Sequence[Any] | None, options: GraphOptions, problems: Problems
) -> Graph:
    is_networkx = hasattr(graph, "is_directed")
    try:
        if not is_networkx and np.iscomplexobj(graph):
            raise TypeError("weights cannot be complex")
        matrix = graph if is_networkx or sparse.issparse(graph) else np.asarray(graph, dtype=float)
    except (TypeError, ValueError) as error:
        raise InputError(f"a graph must be a networkx graph or a matrix: {error}") from None
    shape = (len(graph),) * 2 if is_networkx else matrix.shape
    if len(shape) != 2 or shape[0] != shape[1]:
        raise InputError(f"the matrix must be square, but has shape {shape}")
    if shape[0] > limits.ROBOTS:
        raise InputError(f"more robots than the limit of {limits.ROBOTS:,}")
    if names is None:
        names = list(graph) if is_networkx else getattr(graph, "columns", range(1, shape[0] + 1))
    if len(names) != shape[0]:
        raise InputError(f"{len(names)} names came with {shape[0]} robots")
    robots = list(map(str, names))
    if is_networkx:
        return from_networkx("networkx graph", graph, robots, options, problems)
    return from_matrix("matrix", robots, sparse.coo_matrix(matrix, dtype=float), options)


def _settings(values: dict[str, Any]) -> Settings:
    known = specs_of(Settings).keys()
    for key in values.keys() - known:
        raise InputError(f"unknown setting {key!r}{suggestion(key, known)}")
    if values.get("alpha") is not None:
        values["alpha"] = parse_alpha(values["alpha"])
    if values.get("angles") is not None:
        values["angles"] = tuple(np.ravel(values["angles"]).tolist())
    return Settings(**values)


def _in_order(what: str, given: Any, names: Sequence[str]) -> list[Any]:
    """Each robot's entry of a map or a sequence, or one value for all. A map may leave it UNSET."""
    if isinstance(given, Mapping):
        by_name = {str(name): value for name, value in given.items()}
        if strangers := sorted(by_name.keys() - set(names)):
            raise InputError(f"{what} names {listing(strangers)}, not among the robots")
        return [by_name.get(name, UNSET) for name in names]
    if isinstance(given, str) or not np.iterable(given):
        return [given] * len(names)
    if len(rows := list(given)) != len(names):
        raise InputError(f"{what} has shape ({len(rows)},), for {len(names)} robots")
    return rows


def _per_robot(
    what: str, given: Any, names: Sequence[str], allowed: Range, default: float | None
) -> Floats:
    """One row for each robot."""
    if isinstance(given, Mapping):
        rows = _in_order(what, given, names)
        missing = [name for name, row in zip(names, rows, strict=True) if row is UNSET]
        if missing and default is None:
            raise InputError(f"the map of {what}s misses {listing(missing)}")
        filler = np.full(np.shape(next(iter(given.values()), 0)), default)
        given = [filler if row is UNSET else row for row in rows]
    try:
        values = np.array(given, dtype=float)
    except (TypeError, ValueError):
        raise InputError(f"{what} must be numbers, as many for each robot") from None
    values = np.full(len(names), values) if values.ndim == 0 else values
    most = MAX_DIMENSION if what in ("x0", "start") else 1
    if len(values) != len(names) or values.ndim > 2 or not 1 <= values[0].size <= most:
        raise InputError(f"{what} has shape {values.shape}, for {len(names)} robots")
    table = values.reshape(len(names), -1)
    for place in (np.argmin(table), np.argmax(table)):  # either finds a NaN too
        robot = names[int(place) // table.shape[1]]
        if problem := allowed.problem(f"{what} of {robot}", table.flat[place]):
            raise InputError(problem)
    return table
