"""What a user may have to say about a graph file."""

from __future__ import annotations

import math
from collections.abc import Collection, Mapping
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from ...protocol.errors import InputError

CHOICES = {
    "table": ("list", "matrix"),
    "header": ("yes", "no"),
    "decimal": ("point", "comma"),
    "names": ("label", "id"),
}
FLAGS = ("undirected", "dbm")
HELP = {
    "weight": "the attribute or column that holds the weights, or none",
    "dbm": "the weights are signal strengths: -100 dBm or less is 0, and -50 or more is 1",
    "from": "the column, by name or number, of the robot that gives a weight",
    "to": "the column of the robot that gets it",
    "range": "the table holds name, x and y: link the robots that are within so many metres",
    "undirected": "count each edge in both directions",
    "table": "what a table is, where it could be either",
    "header": "whether a table's first row holds names",
    "decimal": "the decimal mark, where 1,234 could mean either",
    "names": "what names the robots in GraphML, GML and Pajek",
    "encoding": "the file's encoding, where it is not Unicode or Windows-1252",
}


@dataclass(frozen=True, kw_only=True)
class GraphOptions:
    """How to read a graph file where the file cannot say. HELP describes each."""

    weight: str | None = None
    dbm: bool | None = None
    from_: str | None = None
    to: str | None = None
    range: float | None = None
    undirected: bool | None = None
    table: str | None = None
    header: str | None = None
    decimal: str | None = None
    names: str | None = None
    encoding: str | None = None
    mentioned: Collection[str] = ()  # no option: what the swarm file around the graph calls robots

    @classmethod
    def of(cls, values: Mapping[str, Any]) -> GraphOptions:
        """The options under their names in HELP. Python code may write `from_` for `from`."""
        return cls(**{"from_" if key == "from" else key: value for key, value in values.items()})

    def __post_init__(self) -> None:
        for key in ("weight", "from_", "to"):  # a column may be given by its number
            if getattr(self, key) is not None:
                object.__setattr__(self, key, str(getattr(self, key)))
        if self.range is not None:
            object.__setattr__(self, "range", _metres(self.range))
            if self.weight or self.dbm or self.from_ or self.to or self.table:
                raise InputError("range makes links of positions, so it takes no option for links")
        if (self.from_ or self.to) and self.table == "matrix":
            raise InputError("from and to choose an edge list's columns, and a matrix has none")
        for key, choices in CHOICES.items():
            if (value := getattr(self, key)) not in (None, *choices):
                raise InputError(f"{key} must be {' or '.join(choices)}, not {value!r}")
        if self.dbm and self.unweighted:
            raise InputError("dbm makes weights of signal strengths, so weight cannot be none")

    @property
    def unweighted(self) -> bool:
        """Whether the user wants every weight to be 1."""
        return (self.weight or "").lower() == "none"


def _metres(given: object) -> float:
    with suppress(ValueError):
        if 0 < (metres := float(str(given))) < math.inf:
            return metres
    raise InputError(f"range must be a positive number of metres, not {given!r}")
