"""A file's text, however it was encoded."""

from __future__ import annotations

from pathlib import Path

from ..protocol.errors import InputError


def read_text(path: Path) -> str:
    """Read a text file."""
    try:
        return path.expanduser().read_text(encoding="utf-8-sig")
    except (OSError, UnicodeError) as error:
        raise InputError(f"{path}: {getattr(error, 'strerror', None) or error}") from None
