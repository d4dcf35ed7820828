"""From a path to a checked Swarm."""

from __future__ import annotations

import logging
import os
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from ..protocol.errors import InputError, printable
from ..protocol.settings import Settings
from ..swarm import limits
from ..swarm.file import yaml_tree
from ..swarm.file.changes import Change
from ..swarm.file.reading import read_swarm
from ..swarm.graphs.options import GraphOptions
from ..swarm.graphs.reading import read_graph, refuse_node_link
from ..swarm.model import Swarm
from ..swarm.problems import Problems
from ..swarm.text import read_text
from .checks import check
from .examples import locate
from .keywords import change_of, described, sort_keywords, take_graph_options
from .replacing import revised
from .values import path_of

_YAML_SUFFIXES = (".yaml", ".yml", ".json")
_YAML_START = re.compile(r"""^[ {]*["']?(robots|links|graph|alpha)["']?[ \t]*:(\s|$|[\[{])""", re.M)


def load_swarm(
    path: str | os.PathLike[str],
    *,
    alpha: float | str | None = None,
    options: GraphOptions | None = None,
    changes: Sequence[Change] = (),
    keywords: Mapping[str, Any] | None = None,
    katz: bool = False,
) -> Swarm:
    """Read and check a swarm file, a graph file or a bundled example.

    `alpha` and `changes` take the place of what the file says, and `katz` sets every z to 1.
    `keywords` are those of `api.load_swarm`.
    """
    file, keywords = locate(path_of(path)), dict(keywords or {})
    source, ranged = str(file), False
    if options is None:
        options = take_graph_options(keywords)
        ranged = options.range is not None
    is_yaml = file.suffix.lower() in _YAML_SUFFIXES
    limit = limits.SWARM_FILE_BYTES if is_yaml else limits.TABLE_BYTES
    text = read_text(file, limit, options.encoding)
    if is_yaml or _YAML_START.search(text, 0, 100_000):
        root, graph = tree_of(text, source), None
    else:
        root, graph = yaml_tree.node_of({}), read_graph(file, text, options)
    del text
    if ranged and not (graph or root.get("graph") or keywords.get("graph")):
        # With no table of positions to read, it can only be the setting.
        keywords["range"], options = options.range, replace(options, range=None)
    general, by_robot = sort_keywords(keywords)
    changes = [*changes, *general, *([] if alpha is None else [change_of("alpha", alpha)])]

    def build(changes: Sequence[Change], by_robot: Mapping[str, Any]) -> Swarm:
        if graph and not changes:  # the reader would cost a large graph time and memory
            size = len(graph[0])
            swarm = Swarm(*graph, np.ones(size), np.zeros((size, 1)), Settings())
        else:
            swarm = read_swarm(root, source, options, changes, graph)
        if by_robot:  # only now are the robots known
            swarm = revised(swarm, source, [], by_robot)
        if katz:
            swarm = replace(swarm, z=np.ones_like(swarm.z))
        check(swarm, source)
        return swarm

    try:
        return build(changes, by_robot)
    except InputError as error:
        if not (changes or by_robot):
            raise
        own = _problems_of(lambda: build((), {}))
        raise _blamed(error, own, source, described(changes, by_robot)) from None


def tree_of(text: str, source: str) -> yaml_tree.Node:
    """The tree of a swarm file's text."""
    problems = Problems(source)
    refuse_node_link(text, problems)
    root = yaml_tree.parse(text, problems)
    problems.check()
    return root


def _problems_of(build: Callable[[], Swarm]) -> Sequence[str]:
    """What is wrong with the file as it stands. Its warnings have been given already."""
    log = logging.getLogger(__name__.partition(".")[0])
    level = log.level
    log.setLevel(logging.ERROR)
    try:
        build()
    except InputError as error:
        return error.problems
    finally:
        log.setLevel(level)
    return ()


def _blamed(error: InputError, own: Sequence[str], source: str, changes: str) -> InputError:
    """A problem that only comes with the changes is theirs, whichever line shows it."""
    place = re.compile(rf"^{re.escape(printable(source))}(:\d+)?: ")
    return InputError(
        *(
            text if text in own else place.sub(lambda _: f"{source} with {changes}: ", text)
            for text in error.problems
        )
    )
