"""From a Swarm to a file that `load_swarm` reads."""

from __future__ import annotations

import json
import os
import secrets
import shutil
from pathlib import Path

from ..protocol.errors import InputError
from ..swarm import limits
from ..swarm.file.reading import read_swarm
from ..swarm.file.writing import document, yaml_text
from ..swarm.model import Swarm
from .files import tree_of
from .values import path_of, shown


def save_swarm(swarm: Swarm, path: str | os.PathLike[str]) -> None:
    """Write a swarm file that needs no other file, and that loads as the same swarm.

    It is YAML, or JSON if the path ends in .json. A file that exists is replaced in one step, and
    stays as it was if anything fails. A swarm past the limits of a swarm file is refused.
    """
    if not isinstance(swarm, Swarm):
        raise InputError(f"save_swarm takes a Swarm and then a path, not {shown(swarm)}")
    name = path_of(path)
    try:
        _write(Path(name).expanduser().resolve(), _content(swarm, name.lower().endswith(".json")))
    except (OSError, ValueError, RuntimeError) as error:
        cause = getattr(error, "strerror", None) or error
        raise InputError(f"cannot write {name}: {cause}") from None


def _content(swarm: Swarm, as_json: bool) -> bytes:
    """The file's bytes, which are known to load."""
    # Each robot, and each link, is at least two values. This spares writing a hopeless file.
    if swarm.configured.nnz + 2 * len(swarm.names) > limits.YAML_NODES:
        raise InputError(f"a swarm file holds at most {limits.YAML_NODES:,} values")
    text = (
        json.dumps(document(swarm), ensure_ascii=False, indent=1) if as_json else yaml_text(swarm)
    )
    if len(data := text.encode()) > limits.SWARM_FILE_BYTES:
        raise InputError(f"a swarm file holds at most {limits.SWARM_FILE_BYTES // 2**20} MB")
    source = "it would not load"
    if tuple(read_swarm(tree_of(text, source), source).names) != tuple(swarm.names):
        raise InputError("JSON cannot keep the spelling of these robots' names; write YAML")
    return data


def _write(file: Path, data: bytes) -> None:
    if file.exists() and not (file.is_file() and os.access(file, os.W_OK)):
        raise InputError("it is read-only, or not a file")
    draft = file.with_name(f".{secrets.token_hex(8)}.tmp")
    try:
        with draft.open("xb") as stream:
            if file.exists():
                shutil.copymode(file, draft)
            stream.write(data)
            stream.flush()
            os.fsync(stream.fileno())
        draft.replace(file)
    finally:
        draft.unlink(missing_ok=True)
