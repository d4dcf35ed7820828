"""Graphs whose nodes and edges have attributes: networkx's own, GraphML and GML."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from typing import Any

import numpy as np

from ..names import name_problems
from ..problems import Problems
from ..text import clean
from .graph import Graph, attribute_words, weight_name
from .numbers import Numbers, looks_numeric
from .options import GraphOptions

Edge = tuple[int, int, bool, Mapping[Any, Any]]  # the ends, whether it is undirected, attributes


def from_edges(
    kind: str,
    names: Sequence[str],
    edges: Iterable[Edge],
    options: GraphOptions,
    problems: Problems,
) -> Graph:
    """The graph of these edges, weighted by one of their attributes."""
    sources, targets, both = [], [], []
    attributes: defaultdict[str, dict[int, Any]] = defaultdict(dict)
    for edge, (source, target, undirected, data) in enumerate(edges):
        sources.append(source)
        targets.append(target)
        both.append(undirected or bool(options.undirected))
        for key, value in data.items():
            attributes[str(key)][edge] = value
    chosen = weight_name(attributes, options, "edge attribute")
    numbers = Numbers(
        problems, options, place=lambda n: (0, f" from {names[sources[n]]} to {names[targets[n]]}")
    )
    values = (attributes[chosen].get(edge, "") if chosen else 1 for edge in range(len(both)))
    numbers.add(list(map(_cell, values)), range(len(both)))
    numeric = [k for k, v in attributes.items() if looks_numeric(str(next(iter(v.values()))))]
    words = attribute_words(chosen, numeric, options)
    return Graph(kind, names, sources, targets, numbers.read(), both, words)


def _cell(value: Any) -> str:
    if type(value) is Fraction:
        return str(value.numerator / value.denominator)
    return str(int(value) if isinstance(value, bool | np.bool_) else value)


def from_networkx(
    kind: str, graph: Any, names: Sequence[str], options: GraphOptions, problems: Problems
) -> Graph:
    """The edges of a networkx graph, whose nodes have these names."""
    places = {node: place for place, node in enumerate(graph)}
    defaults, both = graph.graph.get("edge_default") or {}, not graph.is_directed()
    edges = ((places[u], places[v], both, defaults | data) for u, v, data in graph.edges(data=True))
    return from_edges(kind, names, edges, options, problems)


def node_names(
    nodes: Mapping[Any, Mapping[Any, Any]], igraph: bool, options: GraphOptions, problems: Problems
) -> list[str]:
    """Each node's name. Where the ids are `igraph`'s, its names stand in for missing labels."""
    labels, names = (
        {
            node: next((value for key, value in data.items() if str(key).lower() == wanted), None)
            for node, data in nodes.items()
        }
        for wanted in ("label", "name")
    )
    # A swarm file for version 0.1 had to call the robots by their ids.
    by_name = igraph and not any(str(node) in options.mentioned for node in nodes)
    if by_name and all(label is None for label in labels.values()):
        unfit = any(name_problems(clean(str(names[node] or node)) for node in names))
        labels = labels if unfit else names
    return labelled(labels, options, problems)


def labelled(labels: Mapping[Any, Any], options: GraphOptions, problems: Problems) -> list[str]:
    """Each node's name, given its label by id: the label, else the id."""
    names: dict[str, Any] = {}
    for node, label in labels.items():
        name = clean("" if label is None or options.names == "id" else str(label)) or str(node)
        if name in names:
            both = f"nodes {names[name]} and {node}"
            problems.add(0, f"{both} are both named {name!r}; --names id uses the ids")
        names[name] = node
    problems.check()
    return list(names)
