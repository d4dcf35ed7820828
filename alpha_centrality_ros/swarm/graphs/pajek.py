"""Pajek's .net files.

networkx's reader is not used: it takes *Edges after *Arcs for arcs, merges nodes of one label, and
passes over a bad weight, all without a word.
"""

from __future__ import annotations

import re
import sys
from array import array
from collections.abc import Iterator

import numpy as np

from .. import limits
from ..problems import Problems
from .adjacency import entries_of
from .attributed import labelled
from .graph import Graph
from .numbers import Numbers, looks_numeric
from .options import GraphOptions

_WORD = re.compile(r'"([^"]*)"|(\S+)')
_LINK_SECTIONS = ("*arcs", "*edges", "*arcslist", "*edgeslist", "*matrix")


def read_pajek(text: str, options: GraphOptions, problems: Problems) -> Graph:
    """Read the file's network. The partitions and vectors of a project file are passed over."""
    labels: dict[int, str | None] = {}
    sources, targets, lines, both = (array(kind) for kind in "iiib")  # lists would take gigabytes
    cells: list[str] = []
    section, size, matrix_row, line = "", 0, 0, 0
    for line, words in _rows(text):
        if words[0].startswith("*"):
            if section in ("*partition", "*vector") and words[0].lower() == "*vertices":
                continue
            if section == "*matrix" and matrix_row < size:
                break
            section, matrix_row = words[0].lower(), 0
            if section == "*vertices":
                size = _size(line, words, size, problems)
            elif section not in (*_LINK_SECTIONS, "*network", "*partition", "*vector"):
                raise problems.fatal(line, f"the section {words[0]} is not supported")
        elif section == "*vertices":
            if (node := _node(line, words[0], size, problems)) in labels:
                problems.add(line, f"node {node} is given twice")
            labels[node] = words[1] if len(words) > 1 else None
        elif section in _LINK_SECTIONS:
            if section == "*matrix":
                source = matrix_row = matrix_row + 1
                if len(words) != size or matrix_row > size:
                    raise problems.fatal(line, f"the matrix must have {size} rows of {size} cells")
                places, weights = entries_of(words, [source - 1], options)
                found = [(n + 1, w) for n, w in zip(places, weights, strict=True) if w.strip("0.")]
            else:
                source, found = _links(line, words, section.endswith("list"), size, problems)
            for target, weight in found:
                sources.append(source)
                targets.append(target)
                lines.append(line)
                both.append(section.startswith("*edges") or bool(options.undirected))
                cells.append("" if options.unweighted else sys.intern(weight))
    if not size:
        raise problems.fatal(0, "a Pajek file needs '*Vertices N'")
    if section == "*matrix" and matrix_row < size:
        raise problems.fatal(line, f"the matrix must have {size} rows, but has {matrix_row}")

    numbers = Numbers(problems, options)
    numbers.add(cells, lines)
    first = 0 if 0 in labels else 1  # networkx has written files that count from 0
    ends = np.array([sources, targets], dtype=np.int32) - first
    for edge in np.flatnonzero(((ends < 0) | (ends >= size)).any(axis=0))[:1]:
        raise problems.fatal(lines[edge], f"the nodes are numbered {first} to {first + size - 1}")
    names = labelled({n: labels.get(n) for n in range(first, first + size)}, options, problems)
    origin = "weights from the file" if any(cells) else "every weight 1"
    values = numbers.read() if any(cells) else np.ones(len(cells))
    return Graph("Pajek", names, ends[0], ends[1], values, both, origin, lines=[lines])


def _links(
    line: int, words: list[str], listed: bool, size: int, problems: Problems
) -> tuple[int, list[tuple[int, str]]]:
    """A row's source, and each target with its weight."""
    source, *targets = (_node(line, w, size, problems) for w in words[: None if listed else 2])
    if not (targets or listed):
        problems.add(line, "a link needs two nodes")
    # What follows the ends is a weight, or else pairs of drawing options such as "c Blue".
    extra = [] if listed else words[2:]
    weight = extra[0] if extra and (len(extra) % 2 or looks_numeric(extra[0])) else ""
    return source, [(target, weight) for target in targets]


def _rows(text: str) -> Iterator[tuple[int, list[str]]]:
    for line, row in enumerate(re.finditer(".*\n?", text), 1):
        words = [quoted or plain for quoted, plain in _WORD.findall(row[0])]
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
