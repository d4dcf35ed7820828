"""GML, through networkx."""

from __future__ import annotations

import re

from ..problems import Problems
from .attributed import from_networkx, node_names
from .graph import Graph
from .options import GraphOptions

_GML_TOKEN = re.compile(r'"[^"]*"|#[^\n]*|(?<![\w.])\d+(?=[eE][-+]?\d)|\bgraph\s*\[|\bkey\b')
_LEAKED = (TypeError, ValueError, AttributeError, IndexError, RecursionError)  # by parse_gml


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
    except (nx.NetworkXError, *_LEAKED) as error:
        where = re.search(r"at \((\d+), \d+\)$", str(error))
        raise problems.fatal(int(where[1]) if where else 0, f"not valid GML: {error}") from None
    names = node_names(graph.nodes, list(graph) == list(range(len(graph))), options, problems)
    return from_networkx("GML", graph, names, options, problems)
