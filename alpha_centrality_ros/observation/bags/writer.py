"""Writes a rosbag2 in MCAP that is a whole, valid bag at every moment."""

from __future__ import annotations

import os
import struct
import time
from collections import Counter
from pathlib import Path
from typing import Any

import yaml

from ...interface import topics
from ...protocol.errors import InputError
from ...swarm.file.writing import swarm_text
from ...swarm.model import Swarm
from . import types

_FLUSH_EVERY = 0.5
# MCAP's data-end record, a footer that points to no summary, and its magic bytes.
_ENDING = struct.pack("<BQIBQQQI", 0x0F, 4, 0, 0x02, 20, 0, 0, 0) + b"\x89MCAP0\r\n"
_FOREVER = {"sec": 9223372036, "nsec": 854775807}
_LATCHED = {
    "history": 1, "depth": 1, "reliability": 1, "durability": 1, "deadline": _FOREVER,
    "lifespan": dict(_FOREVER), "liveliness": 1, "liveliness_lease_duration": dict(_FOREVER),
    "avoid_ros_namespace_conventions": False,
}  # fmt: skip


def check_new(path: Path) -> None:
    """Raise InputError unless a bag can be written at `path`."""
    types.require_libraries()
    if os.path.lexists(path):
        raise InputError(f"{path} exists already, and a bag is never overwritten")


class _SealedFile:
    """Ends the file properly after each flush, so that any reader can open it after SIGKILL."""

    def __init__(self, path: Path) -> None:
        self._file = path.open("xb", buffering=0)
        self._pending = bytearray()
        self._written = 0

    def write(self, data: bytes) -> None:
        self._pending += data

    def tell(self) -> int:
        return self._written + len(self._pending)

    def flush(self, ending: bytes = _ENDING) -> None:
        self._file.seek(self._written)
        data = memoryview(bytes(self._pending) + ending)
        while data:
            data = data[self._file.write(data) :]
        self._written, self._pending = self.tell(), bytearray()

    def close(self) -> None:
        self.flush(b"")
        self._file.truncate()
        self._file.close()


class BagWriter:
    """A context in which messages are written. Times are nanoseconds since 1970."""

    def __init__(self, path: Path, swarm: Swarm | None, now: int) -> None:
        check_new(path)
        from mcap.writer import Writer

        self._path, self._name = path, f"{path.absolute().name}_0.mcap"
        try:
            path.mkdir(parents=True)
            self._file = _SealedFile(path / self._name)
        except OSError as error:
            raise InputError(f"cannot write the bag {path}: {error.strerror}") from None
        self._mcap: Any = Writer(self._file)  # type: ignore[arg-type]
        self._mcap.start(profile="ros2")
        self._schemas: dict[str, tuple[int, str]] = {}
        self._channels: dict[str, tuple[int, dict[str, str]]] = {}
        self._counts: Counter[str] = Counter()
        self._batch: list[tuple[int, str, bytes]] = []
        self._first = self._last = now
        self._flushed = time.monotonic()
        if swarm:
            self.write(
                f"/{topics.SWARM}", types.STRING, now, types.serialize_text(swarm_text(swarm))
            )
        self._flush()

    def write(self, topic: str, kind: str, stamp: int, data: bytes) -> None:
        """Add one serialised message."""
        if topic not in self._channels:
            self._add_channel(topic, kind)
        self._batch.append((stamp, topic, data))

    def keep_safe(self) -> None:
        """Call this after each batch. It puts what has been written on disk twice a second."""
        self._store_batch()
        if time.monotonic() - self._flushed > _FLUSH_EVERY:
            self._flush()

    def _store_batch(self) -> None:
        # A file without its index must be in time order, whatever the wall clock does.
        for stamp, topic, data in sorted(self._batch, key=lambda message: message[0]):
            self._last = max(self._last, stamp)
            self._mcap.add_message(self._channels[topic][0], self._last, data, stamp)
            self._counts[topic] += 1
        self._batch.clear()

    def _add_channel(self, topic: str, kind: str) -> None:
        if kind not in self._schemas:
            number = self._mcap.register_schema(kind, "ros2msg", types.definition(kind).encode())
            self._schemas[kind] = (number, types.own_store().hash_rihs01(kind))
        schema, digest = self._schemas[kind]
        qos = yaml.safe_dump([_LATCHED]) if kind in (types.CONTROL_STATUS, types.STRING) else ""
        extra = {"offered_qos_profiles": qos, "topic_type_hash": digest}
        self._channels[topic] = (
            self._mcap.register_channel(topic, "cdr", schema, extra),
            {
                "name": topic,
                "type": kind,
                "serialization_format": "cdr",
                "offered_qos_profiles": qos,
                "type_description_hash": digest,
            },
        )

    def _flush(self, last: bool = False) -> None:
        self._store_batch()
        try:
            if last:
                self._mcap.finish()
                self._file.close()
            else:
                self._mcap.flush()
            draft = self._path / ".metadata.yaml"
            dumper = getattr(yaml, "CSafeDumper", yaml.SafeDumper)
            draft.write_text(yaml.dump(self._metadata(), Dumper=dumper, sort_keys=False), "utf-8")
            draft.replace(self._path / "metadata.yaml")
        except OSError as error:
            raise InputError(f"cannot write the bag {self._path}: {error.strerror}") from None
        self._flushed = time.monotonic()

    def _metadata(self) -> dict[str, Any]:
        def span() -> dict[str, Any]:
            return {
                "starting_time": {"nanoseconds_since_epoch": self._first},
                "duration": {"nanoseconds": self._last - self._first},
                "message_count": self._counts.total(),
            }

        information = {
            "version": 8,
            "storage_identifier": "mcap",
            **span(),
            "topics_with_message_count": [
                {"topic_metadata": about, "message_count": self._counts[topic]}
                for topic, (_, about) in self._channels.items()
            ],
            "compression_format": "",
            "compression_mode": "",
            "relative_file_paths": [self._name],
            "files": [{"path": self._name, **span()}],
            "custom_data": None,
            "ros_distro": os.environ.get("ROS_DISTRO", ""),
        }
        return {"rosbag2_bagfile_information": information}

    def __enter__(self) -> BagWriter:
        return self

    def __exit__(self, *_: object) -> None:
        self._flush(last=True)
