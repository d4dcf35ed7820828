"""Between the protocol's messages and the generated ROS messages of the same names."""

from __future__ import annotations

from dataclasses import fields, is_dataclass
from operator import attrgetter
from typing import Any

import alpha_centrality_ros.msg as msg

from ..protocol import messages


class _Codec:
    """Converts one type, field by field, in both directions."""

    def __init__(self, plain: Any) -> None:
        self._plain = plain
        self._ros = getattr(msg, plain.__name__)
        declared = [field for field in fields(plain) if field.init]
        self._names = [field.name for field in declared]
        self._values = attrgetter(*self._names)
        # A part that may be None travels as a list of at most one.
        self._parts = []
        for place, field in enumerate(declared):
            kind, _, optional = str(field.type).partition(" | ")
            if is_dataclass(part := getattr(messages, kind, None)):
                self._parts.append((place, _Codec(part), bool(optional)))
        self._outgoing = self._ros()

    def encode(self, plain: Any) -> Any:
        values = list(self._values(plain))
        for place, codec, optional in self._parts:
            if optional:
                values[place] = [codec.encode(values[place])] if values[place] else []
            else:
                values[place] = codec.encode(values[place])
        for name, value in zip(self._names, values, strict=True):
            setattr(self._outgoing, name, value)
        return self._outgoing

    def decode(self, ros: Any) -> Any:
        values = list(self._values(ros))
        for place, codec, optional in self._parts:
            if optional:
                values[place] = codec.decode(values[place][0]) if values[place] else None
            else:
                values[place] = codec.decode(values[place])
        return self._plain(*values)


_CODECS = {
    kind.__name__: _Codec(kind)
    for kind in (messages.State, messages.Estimate, messages.ControlStatus)
}


def encode(plain: object) -> Any:
    """The ROS form of a message. The next call reuses it, so publish it first."""
    return _CODECS[type(plain).__name__].encode(plain)


def decode(message: Any) -> Any:
    """The protocol's form of a ROS message."""
    return _CODECS[type(message).__name__].decode(message)
