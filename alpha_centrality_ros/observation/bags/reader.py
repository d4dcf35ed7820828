"""Reads our messages from any rosbag2, also one that was never closed."""

from __future__ import annotations

import heapq
import logging
import re
from collections.abc import Container, Iterator
from pathlib import Path
from typing import Any, NamedTuple

from ...interface import topics
from ...protocol.errors import InputError
from . import types

_log = logging.getLogger(__name__)
_DISORDER = 3_000_000_000  # nanoseconds
_Raw = tuple[str, str, str, int, bytes]  # the topic, type, definition, time and data


class Record(NamedTuple):
    """One message, and the nanosecond at which it was recorded."""

    topic: str
    kind: str
    stamp: int
    message: Any


def read_messages(path: Path, kinds: Container[str]) -> Iterator[Record]:
    """The messages of these types, and the swarm's description, in time order."""
    types.require_libraries()
    if not path.exists():
        raise InputError(f"{path}: No such file or directory")
    path = path.parent if path.name == "metadata.yaml" else path
    found = (file for suffix in ("mcap", "db3") for file in path.glob(f"*.{suffix}"))
    files = sorted(found, key=_number) if path.is_dir() else [path]
    metadata = path / "metadata.yaml"  # a recorder that was killed has written none
    packed = metadata.is_file() and re.search(
        r"compression_format: *['\"]?\w", metadata.read_text("utf-8", "replace")
    )
    plain = files and files[0].suffix == ".mcap" and not packed
    whole = [path] if metadata.is_file() or not files else files
    stores: dict[str, Any] = {}
    try:
        for topic, kind, text, stamp, data in (
            _by_time(_from_mcap(files)) if plain else _from_other(whole)
        ):
            if kind in kinds or (kind == types.STRING and topic.endswith(f"/{topics.SWARM}")):
                if kind not in stores:
                    stores[kind] = types.store_of(kind, text) if text else types.own_store()
                yield Record(topic, kind, stamp, stores[kind].deserialize_cdr(data, kind))
    except InputError:
        raise
    except Exception as error:  # the libraries raise many kinds for a damaged file
        raise InputError(f"{path} is not a readable bag: {error}") from error


def _by_time(messages: Iterator[_Raw]) -> Iterator[_Raw]:
    """Some recorders write each topic's messages in batches, but never far out of order."""
    waiting: list[tuple[int, int, _Raw]] = []
    for number, message in enumerate(messages):
        heapq.heappush(waiting, (message[3], number, message))
        while waiting[0][0] < message[3] - _DISORDER:
            yield heapq.heappop(waiting)[2]
    yield from (message for *_, message in sorted(waiting))


def _number(file: Path) -> tuple[int, str]:
    return len(file.name), file.name  # _10 comes after _9


def _from_mcap(files: list[Path]) -> Iterator[_Raw]:
    """In the order of the file, which needs no index."""
    from mcap.records import Channel, Message, Schema
    from mcap.stream_reader import StreamReader

    for file in files:
        schemas: dict[int, tuple[str, str]] = {0: ("", "")}
        channels: dict[int, tuple[str, str, str]] = {}
        with file.open("rb") as stream:
            try:
                for record in StreamReader(stream).records:
                    if isinstance(record, Message):
                        yield (*channels[record.channel_id], record.log_time, record.data)
                    elif isinstance(record, Schema):
                        text = record.data.decode() if record.encoding == "ros2msg" else ""
                        schemas[record.id] = (record.name, text)
                    elif isinstance(record, Channel):
                        channels[record.id] = (record.topic, *schemas[record.schema_id])
            except Exception:
                if not channels:
                    raise
                _log.warning("%s is cut off or damaged; using the part before that", file)


def _from_other(paths: list[Path]) -> Iterator[_Raw]:
    """SQLite bags, and compressed ones."""
    from rosbags.rosbag2 import Reader

    for path in paths:
        with Reader(path) as reader:
            for connection, stamp, data in reader.messages():
                about = connection.msgdef
                text = about.data if about.format.name == "MSG" else ""
                yield connection.topic, connection.msgtype, text, stamp, data
