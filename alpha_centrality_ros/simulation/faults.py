"""What goes wrong in a simulation."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from ..loading.values import is_pandas, is_unordered, listed, name_of, number, plain, shown
from ..protocol.errors import InputError
from ..protocol.specs import Range
from ..swarm.model import Swarm
from ..swarm.names import namespace

_RANGES = {"loss": Range(0, 1), "delay": Range(0, 10_000, whole=True), "duplicates": Range(0, 1)}
ROUNDS = Range(0, math.inf, whole=True)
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
    first robot sends to the second. A robot is its name or its node, and a map may give the round
    for each robot or pair.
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
        values = {key: number(key, getattr(self, key), one) for key, one in _RANGES.items()}
        values |= {kind: _events(kind, getattr(self, kind)) for kind in _KINDS}
        values["seed"] = self.seed if isinstance(self.seed, bytes) else plain("seed", self.seed)
        if isinstance(values["seed"], list | dict):
            raise InputError(f"seed must be a whole number, not {shown(self.seed)}")
        for key, value in values.items():
            object.__setattr__(self, key, value)

    def events(self, swarm: Swarm) -> list[Event]:
        """The events in the order in which they happen, checked against `swarm`."""
        events = []
        for order, kind in enumerate(_KINDS):
            for *names, when in getattr(self, kind):
                places = list(map(swarm.index, names))
                ranged = swarm.settings.range is not None and len(set(places)) == 2
                if len(places) == 2 and not (ranged or swarm.adjacency[places[0], places[1]]):
                    raise InputError(f"there is no link between {names[0]} and {names[1]}")
                spaces = (namespace(swarm.names[place]) for place in places)
                events.append(Event(when, order, kind, *spaces))
        return sorted(events)


def _events(kind: str, given: Any) -> list[tuple[Any, ...]]:
    """Each event as the robots' names and a round. A generator would serve only one run."""
    robots = 1 if kind in ("stop", "start") else 2
    form = f"{kind} must be a list of ({'robot, ' * robots}round), not {shown(given)}"
    if is_pandas(given) and given.ndim == 2:
        given = given.itertuples(index=False)
    elif is_pandas(given) or isinstance(given, Mapping):
        pairs = given.items()
        given = [(*k, at) if robots > 1 and isinstance(k, tuple) else (k, at) for k, at in pairs]
    if not (given is None or isinstance(given, Iterable)):
        raise InputError(form)
    events = []
    for event in listed(kind, () if given is None else given):
        ordered = not (isinstance(event, str | bytes | Mapping) or is_unordered(event))
        parts = listed(kind, event) if ordered and isinstance(event, Iterable) else []
        if len(parts) != robots + 1:
            raise InputError(form)
        names = list(map(name_of, parts[:-1]))
        events.append((*names, number(f"the round of {kind} {names[0]}", parts[-1], ROUNDS)))
    return events
