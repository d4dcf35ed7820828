"""GraphML, one element at a time. networkx's reader needs gigabytes for a file at our limit."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any
from xml.etree.ElementTree import Element, ParseError, XMLPullParser

from ..problems import Problems
from ..text import parse_flag
from .attributed import Edge, from_edges, node_names
from .graph import Graph
from .options import GraphOptions

_CHUNK = 1 << 16
_YED_LABELS = [
    *(f"{{*}}{kind}Node/{{*}}NodeLabel" for kind in ("Generic", "Shape", "SVG", "Image")),
    "*/{*}EdgeLabel",
]


def read_graphml(text: str, options: GraphOptions, problems: Problems) -> Graph:
    """Read the file's one graph. Graphs inside its nodes are part of it."""
    keys: dict[str | None, str] = {"label": "label"}
    defaults: dict[str, str] = {}
    nodes: dict[str, dict[str, str]] = {}
    edges: list[tuple[str, str, bool, dict[str, str]]] = []
    graphs = 0
    for tag, element, parent in _elements(text, problems):
        get = element.get
        if tag == "key":
            name = keys[get("id")] = get("attr.name", get("id", ""))
            if get("for", "all") in ("all", "edge") and element.findtext("{*}default"):
                defaults[name] = element.findtext("{*}default", "")
        elif tag == "node":
            if get("id", "") in nodes:
                problems.add(0, f"node {get('id')!r} is given twice")
            nodes.setdefault(get("id", ""), {}).update(_data(element))
        elif tag == "edge":
            directed = parse_flag(get("directed", ""))
            directed = parent.get("edgedefault") == "directed" if directed is None else directed
            edges.append((get("source", ""), get("target", ""), not directed, _data(element)))
        elif tag == "hyperedge":
            raise problems.fatal(0, "hyperedges are not supported")
        graphs += tag == "graph" and parent.tag.endswith("graphml")
    if graphs != 1:
        raise problems.fatal(0, "this is not GraphML with one <graph>")

    def named(data: dict[str, str]) -> dict[str, str]:
        for key in data.keys() - keys.keys():
            raise problems.fatal(0, f"not valid GraphML: there is no key {key!r}")
        return {keys[key]: value for key, value in data.items()}

    ends = dict.fromkeys(end for edge in edges for end in edge[:2])
    for end in [end for end in ends if end not in nodes] if nodes else ():
        problems.add(0, f"an edge names {end!r}, which is not a node here")
    nodes = {node: named(nodes.get(node, {})) for node in nodes or ends}
    places = {node: place for place, node in enumerate(nodes)}
    igraph = all(node == f"n{place}" for node, place in places.items())
    names = node_names(nodes, igraph, options, problems)
    found: Iterator[Edge] = (
        (places[one], places[other], both, defaults | named(data))
        for one, other, both, data in edges
    )
    return from_edges("GraphML", names, found, options, problems)


def _elements(text: str, problems: Problems) -> Iterator[tuple[str, Element, Element]]:
    """Each whole element with its tag and parent. What is in a graph is dropped afterwards."""
    if (entity := text.find("<!ENTITY")) >= 0:
        line = text.count("\n", 0, entity) + 1
        raise problems.fatal(line, "XML entities are refused, because they can read other files")
    parser: Any = XMLPullParser(("start", "end"))
    path = [Element("")]
    try:
        for start in range(text.find("<"), len(text), _CHUNK):
            parser.feed(text[start : start + _CHUNK])
            for event, element in parser.read_events():
                if event == "start":
                    path.append(element)
                    continue
                path.pop()
                if path[-1].tag.endswith(("graph", "graphml")):
                    yield element.tag.rpartition("}")[2], element, path[-1]
                    path[-1].remove(element)
        parser.close()
    except ParseError as error:
        raise problems.fatal(error.position[0], f"not valid XML: {error}") from None


def _data(element: Element) -> dict[str, str]:
    """A node's or an edge's values by key, and the label that yEd draws on it."""
    data = {}
    for one in (child for child in element if child.tag.endswith("data")):
        if not len(one):
            data[one.get("key", "")] = one.text or ""
        elif labels := [label for path in _YED_LABELS for label in one.iterfind(path)]:
            data["label"] = labels[0].text or ""
    return data
