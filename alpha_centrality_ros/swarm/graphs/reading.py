"""Picks the reader for a graph file."""

from __future__ import annotations

import logging
import re
from collections import Counter
from collections.abc import Sequence
from pathlib import Path

from ...protocol.errors import InputError, printable
from .. import limits
from ..model import Sparse, listing
from ..names import name_problems
from ..problems import Problems
from .gml import read_gml
from .graph import Graph
from .graphml import read_graphml
from .matrix_market import read_matrix_market
from .options import GraphOptions
from .pajek import read_pajek
from .table import read_table
from .weights import weights_of

_log = logging.getLogger(__name__)
# The content decides, because one extension serves several formats and one format has several.
_FORMATS = (
    (r"\A\s*%+\s*MatrixMarket", ".mtx", read_matrix_market),
    (r"\A\s*<[?!a-z]", ".graphml", read_graphml),
    (r"^[ \t]*\*(vertices|network)\b", ".paj", read_pajek),
    (r"(^|\s)graph\s*\[", ".gml", read_gml),
)
_WITH_IDS = ("GraphML", "GML", "Pajek")
_COMMENTS = r"\A(?:\s|(?:#|//)[^\n]*\n|/\*(?:[^*]|\*(?!/))*\*/)*"
_FOREIGN = {
    _COMMENTS + r'(strict\s+)?(di)?graph\b[ \t]*("[^"]*"|[^\n\[{]*)\s*\{': "DOT",
    r"<gexf\b": "GEXF",
    r"\A\s*dl\s+n\b": "DL",
}


def refuse_node_link(text: str, problems: Problems) -> None:
    """Name networkx's and d3's JSON, which would otherwise pass for a bad swarm file."""
    if re.match(_COMMENTS + r"\{", text[:100_000]) and re.search(r'"nodes"\s*:\s*\[', text):
        raise problems.fatal(
            0,
            "node-link JSON is not supported; convert it with networkx's node_link_graph and "
            "write_graphml, or give that graph to make_swarm",
        )


def read_graph(path: Path, text: str, options: GraphOptions) -> tuple[Sequence[str], Sparse]:
    """The robots' names and W. This logs how the file was understood."""
    problems, head = Problems(str(path)), text[:100_000]
    refuse_node_link(text, problems)
    for pattern, name in _FOREIGN.items():
        if re.search(pattern, head, re.I):
            raise problems.fatal(0, f"{name} files are not supported; export the graph as GraphML")
    by_content = [read for mark, _, read in _FORMATS if re.search(mark, head, re.I | re.M)]
    by_suffix = [read for _, suffix, read in _FORMATS if suffix == path.suffix.lower()]
    reader = [*by_content, *by_suffix, read_table][0]
    if reader not in (read_table, read_matrix_market) and len(text) > limits.OTHER_GRAPH_BYTES:
        raise problems.fatal(0, "larger than this format's limit of 64 MB; use an edge list")
    if reader is not read_table and (options.range or options.from_ or options.to):
        raise problems.fatal(0, "--range, --from and --to are for tables, and this is not one")
    try:
        graph = reader(text, options, problems)
    except InputError as error:
        if error.problems[0].startswith(problems.source):
            raise
        raise problems.fatal(0, error.problems[0]) from None
    return finish(graph, options, problems)


def finish(graph: Graph, options: GraphOptions, problems: Problems) -> tuple[Sequence[str], Sparse]:
    """Check a graph's names and weights, and build its matrix."""
    if not graph.names:
        problems.check()  # bad rows are the cause, if there are any
        raise problems.fatal(0, "the graph has no robots")
    for _, problem in name_problems(graph.names):
        problems.add(0, problem + "; --names id uses the ids" * (graph.kind in _WITH_IDS))
    weights = weights_of(graph, options, problems)
    problems.check()
    if len(graph.names) < 200_000:
        cased = Counter(map(str.casefold, graph.names))
        if alike := listing([name for name in graph.names if cased[name.casefold()] > 1]):
            problems.warn(0, f"names that differ only in case are different robots: {alike}")
    matrix, words = graph.matrix(weights, average=bool(options.dbm))
    _log.info("%s: %s", problems.source, printable(words))
    return graph.names, matrix
