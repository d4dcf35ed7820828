"""Pajek's .net files.

networkx's reader is not used: it takes *Edges after *Arcs for arcs, merges nodes of one label, and
passes over a bad weight, all without a word.
"""

from __future__ import annotations

import re
from collections.abc import Iterator

from .. import limits
from ..problems import Problems
from .attributed import labelled
from .graph import Graph, unweighted
from .numbers import Numbers, looks_numeric
from .options import GraphOptions

_WORD = re.compile(r'"([^"]*)"|(\S+)')
_LINK_SECTIONS = ("*arcs", "*edges", "*arcslist", "*edgeslist", "*matrix")


def read_pajek(text: str, options: GraphOptions, problems: Problems) -> Graph:
    """Read the file's network. The partitions and vectors of a project file are passed over."""
    labels: dict[int, str | None] = {}
    edges: list[tuple[int, int, int, str, bool]] = []  # line, source, target, weight, both ways
    section, size, matrix_row = "", 0, 0
    for line, words in _rows(text):
        if words[0].startswith("*"):
            if section in ("*partition", "*vector") and words[0].lower() == "*vertices":
                continue
            section, matrix_row = words[0].lower(), 0
            if section == "*vertices":
                size = _size(line, words, size, problems)
            elif section not in (*_LINK_SECTIONS, "*network", "*partition", "*vector"):
                raise problems.fatal(line, f"the section {words[0]} is not supported")
        elif section == "*vertices":
            if (node := _node(line, words[0], size, problems)) in labels:
                problems.add(line, f"node {node} is given twice")
            labels[node] = words[1] if len(words) > 1 else None
        elif section == "*matrix":
            matrix_row += 1
            if len(words) != size or matrix_row > size:
                raise problems.fatal(line, f"the matrix must have {size} rows of {size} cells")
            cells = (pair for pair in enumerate(words, 1) if pair[1].strip("0."))
            edges += [(line, matrix_row, column, cell, False) for column, cell in cells]
        elif section in _LINK_SECTIONS:
            listed, both = section.endswith("list"), section.startswith("*edges")
            source, *targets = (
                _node(line, w, size, problems) for w in words[: None if listed else 2]
            )
            if not (targets or listed):
                problems.add(line, "a link needs two nodes")
            # What follows the ends is a weight, or else pairs of drawing options such as "c Blue".
            extra = [] if listed else words[2:]
            weight = extra[0] if extra and (len(extra) % 2 or looks_numeric(extra[0])) else ""
            edges += [(line, source, target, weight, both) for target in targets]
    if not size:
        raise problems.fatal(0, "a Pajek file needs '*Vertices N'")

    numbers = Numbers(problems, options.decimal)
    numbers.add(["" if options.unweighted else edge[3] for edge in edges], [e[0] for e in edges])
    weights = numbers.read(blank=1.0)
    first = 0 if 0 in labels else 1  # networkx has written files that count from 0
    if any(not first <= node < first + size for edge in edges for node in edge[1:3]):
        line = next(e[0] for e in edges if not all(first <= n < first + size for n in e[1:3]))
        problems.add(line, f"the nodes are numbered from {first} to {first + size - 1}")
    names = labelled({n: labels.get(n) for n in range(first, first + size)}, options, problems)
    return Graph(
        "Pajek",
        names,
        [edge[1] - first for edge in edges],
        [edge[2] - first for edge in edges],
        weights,
        [edge[4] or bool(options.undirected) for edge in edges],
        unweighted(()) if numbers.blanks == len(edges) else "weights from the file",
    )


def _rows(text: str) -> Iterator[tuple[int, list[str]]]:
    for line, row in enumerate(text.split("\n"), 1):
        words = [quoted or plain for quoted, plain in _WORD.findall(row)]
        if words and not words[0].startswith(("%", "#")):
            yield line, words


def _size(line: int, words: list[str], before: int, problems: Problems) -> int:
    if before:
        raise problems.fatal(line, "the file holds more than one network")
    if len(words) < 2 or not re.fullmatch(r"[0-9]{1,18}", words[1]):
        raise problems.fatal(line, "*Vertices must be followed by the number of nodes")
    if int(words[1]) > limits.ROBOTS:
        raise problems.fatal(line, f"more robots than the limit of {limits.ROBOTS:,}")
    return int(words[1])


def _node(line: int, word: str, size: int, problems: Problems) -> int:
    if not (re.fullmatch(r"[0-9]{1,18}", word) and int(word) <= size):
        raise problems.fatal(line, f"{word[:60]!r} is not one of the {size} nodes' numbers")
    return int(word)
