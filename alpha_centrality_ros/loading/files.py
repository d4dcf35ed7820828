"""From a path to a checked Swarm."""

from __future__ import annotations

import os
import re
from dataclasses import replace
from pathlib import Path

import numpy as np

from ..protocol.errors import InputError
from ..protocol.settings import Settings
from ..swarm import limits
from ..swarm.file.reading import parse_swarm
from ..swarm.graphs.options import GraphOptions
from ..swarm.graphs.reading import read_graph, refuse_node_link
from ..swarm.model import Swarm
from ..swarm.problems import Problems
from ..swarm.text import parse_number, read_text
from .checks import check

_YAML_SUFFIXES = (".yaml", ".yml", ".json")
_YAML_START = re.compile(r"""^[ {]*["']?(robots|links|graph|alpha)["']?[ \t]*:(\s|$|[\[{])""", re.M)


def load_swarm(
    path: str | os.PathLike[str],
    *,
    alpha: float | str | None = None,
    options: GraphOptions | None = None,
    katz: bool = False,
) -> Swarm:
    """Read and check a swarm file or a graph file.

    A given `alpha` replaces its own, and `katz` sets every z to 1.
    """
    file, options = Path(path), options or GraphOptions()
    is_yaml = file.suffix.lower() in _YAML_SUFFIXES
    limit = limits.SWARM_FILE_BYTES if is_yaml else limits.TABLE_BYTES
    text = read_text(file, limit, options.encoding)
    if is_yaml or _YAML_START.search(text, 0, 100_000):
        refuse_node_link(text, Problems(str(file)))
        swarm = parse_swarm(text, str(file), options)
    else:
        names, weights = read_graph(file, text, options)
        swarm = Swarm(names, weights, np.ones(len(names)), np.zeros((len(names), 1)), Settings())
    del text
    if alpha is not None:
        swarm = replace(swarm, settings=replace(swarm.settings, alpha=parse_alpha(alpha)))
    if katz:
        swarm = replace(swarm, z=np.ones_like(swarm.z))
    check(swarm, str(file))
    return swarm


def parse_alpha(alpha: float | str) -> float | None:
    """A user's alpha as Settings holds it."""
    if not isinstance(alpha, str):
        return float(alpha)
    if alpha.strip().lower() == "auto":
        return None
    if (value := parse_number(alpha)) is None:
        raise InputError(f"alpha must be a number or auto, not {alpha!r}")
    return value
