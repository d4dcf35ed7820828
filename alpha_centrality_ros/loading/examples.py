"""The swarm files that come with the package."""

from __future__ import annotations

import logging
import os
import sys
from pathlib import Path

from ..protocol.errors import InputError
from ..swarm.problems import suggestion

_log = logging.getLogger(__name__)
_PACKAGE = __name__.partition(".")[0]


def homes() -> list[Path]:
    """Where this code's package.xml and config/ may be, the likeliest first.

    ament's index is no help: ROS need not be sourced, and it may list another copy.
    """
    here = Path(__file__).resolve()
    checkout = [here.parents[2]] * (here.parents[2] / "package.xml").is_file()
    # pip and colcon both put share/ in a prefix, somewhere above the Python package.
    return [*checkout, *(top / "share" / _PACKAGE for top in (*here.parents, Path(sys.prefix)))]


def examples() -> dict[str, Path]:
    """The examples by name."""
    for folder in homes():
        if found := sorted(folder.glob("config/*.yaml")):
            return {path.stem: path for path in found}
    return {}


def locate(given: str) -> Path:
    """The file that a user means: their own, or else the example with this bare name."""
    path = Path(given)
    exists = os.path.lexists(path)
    if os.sep in given or (exists and not path.is_dir()):  # a bag is often named after its swarm
        return path
    known = examples()
    if given in known:
        _log.info("%s: the bundled example %s", given, known[given])
        return known[given]
    if exists or (path.suffix and path.stem not in known):
        return path
    hint = suggestion(path.stem, known)
    raise InputError(
        f"{given}: No such file or bundled example{hint or '.'} "
        f"The examples are {', '.join(known) or 'not installed'}"
    )
