"""The package's version, which is written only in package.xml."""

from __future__ import annotations

from pathlib import Path
from xml.etree import ElementTree

from ...protocol.errors import InputError

_PACKAGE = __name__.partition(".")[0]


def version() -> str:
    """That of this very code. pip's and ament's indexes may describe another copy, or be stale."""
    above = Path(__file__).resolve().parents[3]
    # A checkout has the file beside the code. pip and colcon put it under a prefix further up.
    for folder in (above, *(prefix / "share" / _PACKAGE for prefix in (above, *above.parents))):
        if (manifest := folder / "package.xml").is_file():
            return ElementTree.parse(manifest).findtext("version", "").strip()
    raise InputError(f"the version is unknown: the package in {above} lacks its package.xml")
