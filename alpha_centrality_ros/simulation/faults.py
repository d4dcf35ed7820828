"""What goes wrong in a simulation."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from ..protocol.errors import InputError
from ..protocol.specs import Range
from ..swarm.model import Swarm
from ..swarm.names import namespace

_RANGES = {"loss": Range(0, 1), "delay": Range(0, 10_000), "duplicates": Range(0, 1)}
_KINDS = ("stop", "start", "cut", "cut_one_way", "mend")  # in the order of events in one round


class Event(NamedTuple):
    """A fault at one moment. Robots go by their namespaces, and only a link has an `other`."""

    round: int
    order: int
    kind: str
    robot: str
    other: str = ""


@dataclass(frozen=True, kw_only=True)
class Faults:
    """`stop` and `start` hold (robot, round), and the link events (robot, robot, round).

    An event at round N happens once N rounds have run. A robot whose first event is a start is
    absent until then, and a start restarts a robot that is running. `cut_one_way` loses what the
    first robot sends to the second.
    """

    loss: float = 0.0
    delay: int = 0
    duplicates: float = 0.0
    stop: Sequence[tuple[str, int]] = ()
    start: Sequence[tuple[str, int]] = ()
    cut: Sequence[tuple[str, str, int]] = ()
    cut_one_way: Sequence[tuple[str, str, int]] = ()
    mend: Sequence[tuple[str, str, int]] = ()
    seed: int = 0

    def __post_init__(self) -> None:
        problems = [allowed.problem(key, getattr(self, key)) for key, allowed in _RANGES.items()]
        if any(problems):
            raise InputError(*filter(None, problems))

    def events(self, swarm: Swarm) -> list[Event]:
        """The events in the order in which they happen, checked against `swarm`."""
        events = []
        for order, kind in enumerate(_KINDS):
            for *names, when in getattr(self, kind):
                places = [swarm.index(str(name)) for name in names]
                if when < 0:
                    raise InputError(f"the round of {kind} {names[0]} must not be negative")
                ranged = swarm.settings.range is not None and len(set(places)) == 2
                if len(places) == 2 and not (ranged or swarm.adjacency[places[0], places[1]]):
                    raise InputError(f"there is no link between {names[0]} and {names[1]}")
                spaces = (namespace(swarm.names[place]) for place in places)
                events.append(Event(when, order, kind, *spaces))
        return sorted(events)
