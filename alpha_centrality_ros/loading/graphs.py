"""Robots and weights from a networkx graph, or from a matrix in any of Python's forms."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence, Set
from typing import Any

import numpy as np
from scipy import sparse

from ..protocol.errors import InputError
from ..swarm import limits
from ..swarm.graphs.adjacency import from_matrix
from ..swarm.graphs.attributed import from_edges, from_networkx
from ..swarm.graphs.graph import WEIGHT_NAMES, Graph, folded
from ..swarm.graphs.options import GraphOptions
from ..swarm.graphs.reading import finish
from ..swarm.model import Floats, Sparse, listing
from ..swarm.problems import Problems
from .values import flag, is_numbered, is_pandas, is_unordered, listed, name_of, plain, shown

_EDGES = "make a networkx graph of edges, as with nx.Graph(edges) or nx.from_pandas_edgelist"
_EDGE_COLUMNS = {"source", "target", "from", "to", "src", "dst", *WEIGHT_NAMES} - {"w"}


def is_networkx(graph: Any) -> bool:
    """Whether this is a networkx graph. Importing networkx to ask would be slow."""
    return hasattr(graph, "is_directed")


def names_of(names: Any) -> list[str]:
    """The robots' names, in the order given. A string holds one in each letter."""
    if is_unordered(names):
        raise InputError("names cannot be a set, which has no order; give a list")
    letters = not isinstance(names, str) or names.isalnum()
    keyed = isinstance(names, Mapping) and not isinstance(names, Set)  # unlike a graph's nodes
    frame = is_pandas(names) and names.ndim > 1
    if (
        keyed
        or frame
        or not (letters and np.iterable(names))
        or isinstance(names, bytes | bytearray)
    ):
        raise InputError(f"names must be a list with a name for each robot, not {shown(names)}")
    return list(map(name_of, listed("names", names)))


def read_object(
    graph: Any, names: list[str] | None, weight: Any, dbm: Any, problems: Problems
) -> tuple[Sequence[str], Sparse]:
    """The robots' names and W."""
    function = weight if callable(weight) else None
    attribute = None if function or weight is None else name_of(weight)
    options = GraphOptions(weight=attribute, dbm=flag("dbm", dbm))
    if is_networkx(graph):
        robots = _named(names, list(map(name_of, graph)), len(graph))
        if function:
            found = _weighted_by(function, graph, robots, options, problems)
        else:
            found = from_networkx("networkx graph", graph, robots, options, problems)
    elif function:
        raise InputError("a function as weight needs a networkx graph, and this is a matrix")
    else:
        labels, matrix = _table(graph) if is_pandas(graph) else (None, _matrix(graph))
        _doubt_edges(graph, matrix, problems)
        robots = _named(names, labels, matrix.shape[0])
        found = from_matrix("matrix", robots, sparse.coo_matrix(matrix, dtype=float), options)
    return finish(found, options, problems)


def _named(names: list[str] | None, labels: list[str] | None, size: int) -> list[str]:
    if size > limits.ROBOTS:
        raise InputError(f"more robots than the limit of {limits.ROBOTS:,}")
    if names is None:
        return labels or [str(number) for number in range(1, size + 1)]
    if len(names) != size:
        raise InputError(f"{len(names)} names came with {size} robots")
    if labels and names != labels and set(names) == set(labels):
        raise InputError(
            f"names renames the robots in the graph's order, which is {listing(labels)}, so these "
            "would swap their names; leave names out"
        )
    return names


def _weighted_by(
    function: Callable[..., Any],
    graph: Any,
    names: Sequence[str],
    options: GraphOptions,
    problems: Problems,
) -> Graph:
    """As in networkx: each direction is asked, parallel edges come at once, and None is no edge."""
    places, edges = {node: place for place, node in enumerate(graph)}, []
    for u, neighbors in graph.adjacency():
        for v, data in neighbors.items():
            if (weight := function(u, v, data)) is not None:
                edges.append((places[u], places[v], False, {"weight": weight}))
    found = from_edges("networkx graph", names, edges, options, problems)
    found.weighted_by = "weights from the function"
    return found


def _matrix(given: Any) -> Any:
    """A square matrix of real numbers. A masked entry is no link."""
    try:
        matrix = given
        if isinstance(given, np.ndarray) and given.dtype.kind in "biufc":
            matrix = np.ma.filled(given, 0)
        elif not sparse.issparse(given):
            matrix = np.array(plain("it", given), dtype=float)
        if np.iscomplexobj(matrix):
            raise TypeError("weights cannot be complex")
    except (TypeError, ValueError) as error:
        hint = f"; {_EDGES}" * ("complex" not in str(error) and np.iterable(given))
        raise InputError(f"a graph must be a networkx graph or a matrix: {error}{hint}") from None
    shape = matrix.shape
    if len(shape) != 2 or shape[0] != shape[1]:
        hint = f"; {_EDGES}" * (shape[1:] in ((2,), (3,)))
        raise InputError(f"the matrix must be square, but has shape {shape}{hint}")
    return matrix if sparse.issparse(matrix) else np.asarray(matrix, dtype=float)


def _table(frame: Any) -> tuple[list[str], Floats]:
    """A DataFrame's robots, and its matrix with the rows in the order of the columns."""
    matrix = _matrix(frame.to_numpy())
    rows, columns = (list(map(name_of, labels)) for labels in (frame.index, frame.columns))
    places = {name: place for place, name in enumerate(rows)}
    if len(places) == len(rows) and places.keys() == set(columns):
        return columns, matrix[[places[name] for name in columns]]
    if len(columns) < 4 and len(_EDGE_COLUMNS.intersection(map(folded, columns))) > 1:
        raise InputError(f"the columns {listing(columns)} are those of an edge list; {_EDGES}")
    if is_numbered(frame.index):
        return columns, matrix
    if is_numbered(frame.columns):
        return rows, matrix
    raise InputError(
        "the rows and the columns of a matrix must name the same robots, each once, but the rows "
        f"are {listing(rows)} and the columns {listing(columns)}"
    )


def _doubt_edges(given: Any, matrix: Any, problems: Problems) -> None:
    """Two pairs, or three edges with their weights, are square too."""
    if hasattr(given, "shape") or len(matrix) not in (2, 3):
        return
    ends = matrix[:, :2]
    whole = np.isfinite(ends).all() and (ends >= 0).all() and not (ends % 1).any()
    if not whole or (ends[:, 0] == ends[:, 1]).any() or len(np.unique(ends, axis=0)) < len(ends):
        return
    # networkx writes edges as tuples, and people write rows as lists.
    lists = isinstance(given, Sequence) and not any(isinstance(row, tuple) for row in given)
    same_either_way = matrix.tolist() == [[0, 1], [1, 0]]
    if not same_either_way and (matrix.diagonal().any() or not lists):
        text = f"this could be a matrix or a list of edges; give a matrix as np.array, or {_EDGES}"
        problems.ambiguity(0, text + ". It is taken for a matrix" * lists, likely=not lists)
