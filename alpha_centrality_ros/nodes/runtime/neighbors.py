"""What a node hears from its robot's neighbours."""

from __future__ import annotations

from collections.abc import Collection, Iterator
from typing import Any
from weakref import WeakValueDictionary

from rclpy.node import Node
from rclpy.serialization import deserialize_message

from ...host.security import FORBIDDEN, secured
from ...interface import topics
from ...protocol.errors import InputError
from . import wire
from .intake import NEWEST, Inbox, best_effort


class _Decoder:
    """Nodes that share a process each get their own copy of a message, but decode it only once."""

    def __init__(self, kind: type) -> None:
        self._kind, self._data, self._plain = kind, b"", None

    def read(self, data: bytes) -> Any:
        if data != self._data:
            try:
                self._plain = wire.decode(deserialize_message(data, self._kind))
            except (RuntimeError, ValueError):  # another type of the same name, or bad text
                self._plain = None
            self._data = data
        return self._plain


_decoders: WeakValueDictionary[str, _Decoder] = WeakValueDictionary()


class _Neighbor(Inbox):
    def __init__(self, node: Node, kind: type, topic: str, crowded: bool) -> None:
        super().__init__(node, kind, topic, best_effort(4) if crowded else NEWEST, raw=True)
        self.decoder = _decoders.setdefault(self.topic, _Decoder(kind))


class NeighborInboxes(dict[str, _Neighbor]):
    """An inbox for the same topic of each neighbour."""

    def __init__(self, node: Node, kind: type, topic: str) -> None:
        self._node, self._kind, self._topic = node, kind, topic
        self.crowded: set[str] = set()  # neighbours whose topic has several publishers
        self._refused: set[str] = set()  # so that DDS is not asked at every tick

    def heard(self) -> Iterator[tuple[str, Any]]:
        """Each new message in its plain form, with its sender. Nobody may change it."""
        for name, inbox in self.items():
            for data in inbox.drain() if name in self.crowded else (inbox.take(),):
                if data and (message := inbox.decoder.read(data)):
                    yield name, message

    def follow(self, neighbors: Collection[str]) -> None:
        """Subscribe to these robots, and to no others. One that DDS refuses goes into the log."""
        self._refused.intersection_update(neighbors)
        for name in self.keys() - neighbors:
            self.pop(name).close()
            self.crowded.discard(name)
        for name in neighbors:
            if name not in self and name not in self._refused:
                try:
                    self.add([name])
                except InputError as error:
                    self._refused.add(name)
                    self._node.get_logger().error(error.problems[0])

    def add(self, neighbors: Collection[str]) -> None:
        """Subscribe to all of these robots too, or else raise InputError."""
        new = [name for name in neighbors if name not in self]
        for name in new:
            try:
                self._open(name)
            except RuntimeError as error:
                for opened in self.keys() & new:
                    self.pop(opened).close()
                cause = FORBIDDEN if secured() else error
                raise InputError(f"cannot listen to {name}: {cause}") from None

    def check_publishers(self) -> None:
        """Keep more than the newest message where one publisher could hide another."""
        before = self.crowded
        self.crowded = {name for name, inbox in self.items() if inbox.publishers() > 1}
        for name in self.crowded ^ before:
            old = self[name]
            self._open(name)
            old.close()

    def _open(self, name: str) -> None:
        topic = topics.beside(self._node.get_namespace(), f"{name}/{self._topic}")
        self[name] = _Neighbor(self._node, self._kind, topic, name in self.crowded)
