"""The swarm file's `graph` key."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from ...protocol.errors import InputError
from ...protocol.specs import Choice
from .. import limits
from ..graphs.options import CHOICES, FLAGS, GraphOptions
from ..graphs.reading import read_graph
from ..model import Sparse
from ..text import read_text
from .fields import Fields
from .keys import GRAPH
from .yaml_tree import Node


def read_graph_key(
    fields: Fields, node: Node, folder: Path, overrides: GraphOptions
) -> tuple[Sequence[str], Sparse]:
    """Read the graph that the key names: a path, or a map of `file` and options."""
    keys = {"file": node} if node.pairs is None else fields.keys(node, "graph", GRAPH)
    values: dict[str, Any] = {}
    for key, value in keys.items():
        if key in FLAGS or (key == "header" and value.text not in CHOICES[key]):
            flag = fields.flag(value, key)
            values[key] = flag if key in FLAGS else "yes" if flag else "no"
        elif key in CHOICES:
            values[key] = fields.choice(value, key, Choice(tuple(CHOICES[key])))
        else:
            values[key] = fields.text(value, key)
    if not (file := values.pop("file", None)):
        raise fields.problems.fatal(node.line, "graph needs a file")
    given = {key: value for key, value in vars(overrides).items() if value is not None}
    path = folder / Path(file.replace("\\", "/"))
    try:
        options = replace(GraphOptions.of(values), **given)
        return read_graph(path, read_text(path, limits.TABLE_BYTES, options.encoding), options)
    except InputError as error:
        hint = "; its options go in 'graph: {file: ..., option: value}'" * (" --" in str(error))
        own = fields.problems.fatal(node.line, f"cannot use the graph {file}{hint}")
        raise InputError(*own.problems, *error.problems) from None


def mentioned(node: Node, linking: bool = False) -> Iterator[str]:
    """The words in a swarm file that could be robots: the keys of maps, and all under `links`."""
    if node.text is not None and linking:
        yield node.text
    for item in node.items or ():
        yield from mentioned(item, linking)
    for key, value in node.pairs or ():
        yield key.text or ""
        yield from mentioned(value, linking or key.text == "links")
