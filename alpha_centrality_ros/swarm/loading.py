"""From a path to a checked Swarm."""

from __future__ import annotations

import os
from dataclasses import replace
from pathlib import Path

from ..protocol.errors import InputError
from .checks import check
from .fields import parse_number
from .model import Swarm
from .swarm_file import parse_swarm
from .text import read_text


def load_swarm(path: str | os.PathLike[str], *, alpha: float | str | None = None) -> Swarm:
    """Read and check a swarm file. `alpha`, a number or "auto", replaces the file's."""
    source = os.fspath(path)
    swarm = parse_swarm(read_text(Path(source)), source)
    if alpha is not None:
        swarm = replace(swarm, settings=replace(swarm.settings, alpha=parse_alpha(alpha)))
    check(swarm, source)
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
