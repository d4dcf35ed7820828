"""Between the plain messages and the generated ROS messages of the same names."""

from __future__ import annotations

import re
import sys
from dataclasses import fields, is_dataclass
from functools import cache
from operator import attrgetter
from typing import Any

import alpha_centrality_ros.msg as msg

from ...motion import messages as motion_messages
from ...protocol import messages
from .intake import Inbox

_PART = re.compile(r"(?P<many>Sequence\[)?(?P<kind>\w+)]?(?P<optional> \| None)?")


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
            form = _PART.fullmatch(str(field.type))
            part = form and getattr(sys.modules[plain.__module__], form["kind"], None)
            if form and is_dataclass(part):
                self._parts.append((place, _Codec(part), form["many"], form["optional"]))
        self._outgoing = self._ros()

    def encode(self, plain: Any, reuse: bool = True) -> Any:
        values, outgoing = list(self._values(plain)), self._outgoing if reuse else self._ros()
        for place, codec, many, optional in self._parts:
            if many:
                values[place] = [codec.encode(one, reuse=False) for one in values[place]]
            elif optional:
                values[place] = [codec.encode(values[place])] if values[place] else []
            else:
                values[place] = codec.encode(values[place])
        for name, value in zip(self._names, values, strict=True):
            setattr(outgoing, name, value)
        return outgoing

    def decode(self, ros: Any) -> Any:
        values = list(self._values(ros))
        for place, codec, many, optional in self._parts:
            if many:
                values[place] = list(map(codec.decode, values[place]))
            elif optional:
                values[place] = codec.decode(values[place][0]) if values[place] else None
            else:
                values[place] = codec.decode(values[place])
        return self._plain(*values)


@cache
def _codec(name: str) -> _Codec:
    return _Codec(getattr(messages, name, None) or getattr(motion_messages, name))


def encode(plain: object) -> Any:
    """The ROS form of a message. The next call reuses it, so publish it first."""
    return _codec(type(plain).__name__).encode(plain)


def decode(message: Any) -> Any:
    """The plain form of a ROS message."""
    return _codec(type(message).__name__).decode(message)


def take(inbox: Inbox) -> Any:
    """The plain form of the next message in an inbox, or None."""
    return None if (message := inbox.take()) is None else decode(message)
