"""What a user may have to say about a graph file."""

from __future__ import annotations

from collections.abc import Collection, Iterable
from dataclasses import dataclass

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
    undirected: bool | None = None
    table: str | None = None
    header: str | None = None
    decimal: str | None = None
    names: str | None = None
    encoding: str | None = None
    mentioned: Collection[str] = ()  # no option: what the swarm file around the graph calls robots

    def __post_init__(self) -> None:
        if self.weight is not None:  # a column may be given by its number
            object.__setattr__(self, "weight", str(self.weight))
        for key, choices in CHOICES.items():
            if getattr(self, key) not in (None, *choices):
                raise InputError(
                    f"{key} must be {' or '.join(choices)}, not {getattr(self, key)!r}"
                )
        if self.dbm and self.unweighted:
            raise InputError("dbm makes weights of signal strengths, so weight cannot be none")

    @property
    def unweighted(self) -> bool:
        """Whether the user wants every weight to be 1."""
        return (self.weight or "").lower() == "none"

    def refers_to_ids(self, ids: Iterable[object]) -> bool:
        """Whether the swarm file calls a node by its id, as it had to in version 0.1."""
        return any(str(one) in self.mentioned for one in ids)
