"""The package's version, which is written only in package.xml."""

from __future__ import annotations

from xml.etree import ElementTree

from ...loading.examples import homes
from ...protocol.errors import InputError


def version() -> str:
    """That of this very code."""
    for folder in homes():
        if (manifest := folder / "package.xml").is_file():
            return ElementTree.parse(manifest).findtext("version", "").strip()
    raise InputError("the version is unknown, because the package lacks its package.xml")
