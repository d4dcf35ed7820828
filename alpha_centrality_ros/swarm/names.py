"""From the names that users give robots to the namespaces that ROS allows."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterable, Iterator

from ..protocol.limits import MAX_NAME, NAMESPACE

_CONTROL = re.compile(r"[\x00-\x1f\x7f-\x9f]")


def namespace(name: str) -> str:
    """The ROS namespace of a robot, without its slash. A namespace maps to itself.

    >>> [namespace(name) for name in ("r1", "tb-3", "7", "New York", "Süd")]
    ['r1', 'tb_3', 'robot_7', 'New_York', 'Sud']
    """
    if name.isascii() and name.isdigit():
        return f"robot_{name}"
    if NAMESPACE.fullmatch(name):
        return name
    spelled = "".join(
        f"u{ord(char):04x}" if char.isalnum() and not char.isascii() else char
        for char in unicodedata.normalize("NFKD", name)
        if not unicodedata.combining(char)
    )
    words = re.findall("[A-Za-z0-9]+", spelled)
    if not words or words[0][0].isdigit():
        words.insert(0, "robot")
    return "_".join(words)


def name_problems(names: Iterable[str]) -> Iterator[tuple[str, str]]:
    """Yield each name that cannot be used, with the reason."""
    names = list(names)
    plain = all(map(NAMESPACE.fullmatch, names)) and max(map(len, names), default=0) <= MAX_NAME
    if plain and len(set(names)) == len(names):
        return
    owners: dict[str, str] = {}
    for name in names:
        space = namespace(name)
        if not name.strip():
            yield name, "a robot has an empty name"
        elif _CONTROL.search(name):
            yield name, f"the name {name[:40]!r} holds a control character"
        elif len(space) > MAX_NAME:
            yield name, f"the name {name[:40]!r}... is longer than {MAX_NAME} characters"
        elif space in owners:
            yield name, f"robots {owners[space]!r} and {name!r} would share the namespace /{space}"
        else:
            owners[space] = name
