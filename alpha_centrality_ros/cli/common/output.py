"""Writes files without losing any that are there."""

from __future__ import annotations

from collections.abc import Mapping
from pathlib import Path

from ...protocol.errors import InputError


def write_new(files: Mapping[Path, str | bytes], force: bool) -> None:
    """Write all the files, or none if one of them exists and `force` is not given."""
    try:
        if not force and (taken := next((path for path in files if path.exists()), None)):
            raise InputError(f"{taken} exists already; give --force to replace it")
        for path, content in files.items():
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(content.encode() if isinstance(content, str) else content)
    except OSError as error:
        raise InputError(f"cannot write {error.filename}: {error.strerror}") from None
