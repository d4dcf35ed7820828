"""Graphs whose edges have attributes: networkx's own, and GraphML and GML through networkx."""

from __future__ import annotations

import re
import warnings
from collections import Counter
from collections.abc import Mapping, Sequence
from typing import Any
from xml.etree import ElementTree

from ..problems import Problems
from ..text import clean
from .graph import Graph, weight_name, weighted_by
from .numbers import Numbers, looks_numeric
from .options import GraphOptions

_GML_TOKEN = re.compile(r'"[^"]*"|#[^\n]*|(?<![\w.])\d+(?=[eE][-+]?\d)|\bgraph\s*\[|\bkey\b')


def from_networkx(
    kind: str, graph: Any, names: Sequence[str], options: GraphOptions, problems: Problems
) -> Graph:
    """The edges of a networkx graph, whose nodes have these names."""
    places = {node: place for place, node in enumerate(graph)}
    defaults = graph.graph.get("edge_default") or {}
    edges = [(places[u], places[v], {**defaults, **data}) for u, v, data in graph.edges(data=True)]
    attributes = {str(key): value for *_, data in edges for key, value in data.items()}
    chosen = weight_name(attributes, options, "edge attribute")
    numbers = Numbers(
        problems,
        options,
        place=lambda n: (0, f" from {names[edges[n][0]]} to {names[edges[n][1]]}"),
    )
    values = (data.get(chosen, "") if chosen else 1 for *_, data in edges)
    texts = [str(int(value) if isinstance(value, bool) else value) for value in values]
    numbers.add(texts, range(len(edges)))
    weights = numbers.read()
    numeric = [k for k, v in attributes.items() if k != chosen and looks_numeric(str(v))]
    return Graph(
        kind,
        names,
        [edge[0] for edge in edges],
        [edge[1] for edge in edges],
        weights,
        bool(options.undirected) or not graph.is_directed(),
        weighted_by(chosen and repr(chosen), numeric * (not options.unweighted)),
    )


def labelled(labels: Mapping[Any, Any], options: GraphOptions, problems: Problems) -> list[str]:
    """Each node's name, given its label by id: the label, else the id."""
    names: dict[str, Any] = {}
    for node, label in labels.items():
        name = clean("" if label is None or options.names == "id" else str(label)) or str(node)
        if name in names:
            problems.add(
                0,
                f"nodes {names[name]} and {node} are both named {name!r}; --names id uses the ids",
            )
        names[name] = node
    problems.check()
    return list(names)


def _from_file(kind: str, graph: Any, options: GraphOptions, problems: Problems) -> Graph:
    labels = {
        node: next((value for key, value in data.items() if str(key).lower() == "label"), None)
        for node, data in graph.nodes(data=True)
    }
    return from_networkx(kind, graph, labelled(labels, options, problems), options, problems)


def read_graphml(text: str, options: GraphOptions, problems: Problems) -> Graph:
    """Read GraphML."""
    import networkx as nx

    if (entity := text.find("<!ENTITY")) >= 0:
        line = text.count("\n", 0, entity) + 1
        raise problems.fatal(line, "XML entities are refused, because they can read other files")
    try:
        root = ElementTree.fromstring(text.lstrip())
        edges = _prepare(root, problems)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            graph = nx.parse_graphml(ElementTree.tostring(root, encoding="unicode"))
    except ElementTree.ParseError as error:
        raise problems.fatal(error.position[0], f"not valid XML: {error}") from None
    except (nx.NetworkXError, KeyError, TypeError, AttributeError, RecursionError) as error:
        raise problems.fatal(0, f"not valid GraphML: {error}") from None
    if graph.number_of_edges() != edges:
        raise problems.fatal(0, "graphs inside nodes are not supported; flatten the file")
    return _from_file("GraphML", graph, options, problems)


def _prepare(root: ElementTree.Element, problems: Problems) -> int:
    """Mend what networkx would refuse or misread, and count the edges."""
    parts: dict[str, list[ElementTree.Element]] = {}
    for element in root.iter():
        tag = element.tag.rpartition("}")[2]
        parts.setdefault(tag, []).append(element)
        if "yworks" not in element.tag:  # older files have another namespace, or none
            element.tag = f"{{http://graphml.graphdrawing.org/xmlns}}{tag}"
    if "graphml" not in parts or sum(one.tag.endswith("}graph") for one in root) != 1:
        raise problems.fatal(0, "this is not GraphML with one <graph>")
    for key in parts.get("key", ()):
        key.set("attr.name", key.get("attr.name", key.get("id", "")))
        if key.get("for", "all") == "all":  # networkx applies no default of such a key
            key.set("for", "edge")
        key.set("attr.type", "string")  # we read the numbers ourselves, and name a bad one
    known = [node.get("id") for node in parts.get("node", ())]
    for node, times in Counter(known).items():
        if times > 1:
            problems.add(0, f"node {node!r} is given twice")
    declared = set(known)
    for number, edge in enumerate(parts.get("edge", ())):
        edge.set("id", str(number))  # networkx lets an edge replace another of the same id
        for end in (edge.get("source"), edge.get("target")):
            if declared and end not in declared:
                problems.add(0, f"an edge names {end!r}, which is not a node here")
    problems.check()
    return len(parts.get("edge", ()))


def read_gml(text: str, options: GraphOptions, problems: Problems) -> Graph:
    """Read GML."""
    import networkx as nx

    def mended(match: re.Match[str]) -> str:
        token = match[0]
        if token[0] in '"#':  # the lines stay, so that messages can count them
            return token.replace("\n", " ") + "\n" * token.count("\n")
        if token == "key":  # networkx would take it for a parallel edge's unique id
            return "key_"
        # networkx reads 1e-3 as 1, and refuses parallel edges unless it is told of them.
        return f"{token}.0" if token.isdigit() else f"{token} multigraph 1 "

    try:
        graph = nx.parse_gml(_GML_TOKEN.sub(mended, text), label=None)
    except (
        nx.NetworkXError,
        TypeError,
        ValueError,
        AttributeError,
        IndexError,
        RecursionError,
    ) as error:
        where = re.search(r"at \((\d+), \d+\)$", str(error))
        raise problems.fatal(int(where[1]) if where else 0, f"not valid GML: {error}") from None
    return _from_file("GML", graph, options, problems)
