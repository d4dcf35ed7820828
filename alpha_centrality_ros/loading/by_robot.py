"""Which robot each of a user's values is for."""

from __future__ import annotations

from collections.abc import KeysView, Sequence, ValuesView
from typing import Any

from ..protocol.errors import InputError
from ..swarm.model import listing
from .values import Labelled, name_of, plain

UNSET: Any = type("Unset", (), {"__repr__": lambda _: "unset"})()  # None is no reading
_AXES = ("x", "y", "yaw")


def by_robot(what: str, given: Any, names: Sequence[str], ordered: bool = False) -> list[Any]:
    """Each robot's plain value, from a map, a sequence, or one for all. A map may leave it UNSET.

    The robots are `ordered` if the user has listed them, and their order is not a graph's.
    """
    if isinstance(given, KeysView):
        raise InputError(f"{what} is the keys of a dict; give the dict itself")
    if isinstance(given, ValuesView):
        keys = getattr(given, "mapping", None) or {}
        given = keys if keys and set(map(name_of, keys)) == set(names) else given
    given = given if given is UNSET else plain(what, given)
    if isinstance(given, Labelled) and given.numbered:
        given = _without_labels(what, given, names, ordered)
    if isinstance(given, dict):
        if strangers := sorted(given.keys() - set(names)):
            raise InputError(f"{what} names {listing(strangers)}, not among the robots")
        return [given.get(name, UNSET) for name in names]
    if not isinstance(given, list):
        return [given] * len(names)
    if len(given) != len(names):
        raise InputError(f"{what} has shape ({len(given)},), for {len(names)} robots")
    return given


def _without_labels(what: str, given: Labelled, names: Sequence[str], ordered: bool) -> Any:
    """pandas' default index is 0, 1, 2, which may or may not be meant as the robots."""
    rows, robots = list(given.values()), set(names)
    if len(rows) != len(names) or list(given) == list(names):
        return rows
    if given.keys() == robots and not ordered:
        return given
    columns = rows[0] if isinstance(rows[0], Labelled) and not rows[0].numbered else {}
    counted = all(name == str(number) for number, name in enumerate(names, 1))
    if columns.keys() != robots and (counted or (ordered and robots.isdisjoint(given))):
        return rows
    raise InputError(
        f"{what} has pandas' default index, which does not say which row is which robot. Index it "
        f"by robot, or give .to_numpy() if its rows are in the order {listing(names)}"
    )


def vectors(what: str, rows: Sequence[Any], inputs: Sequence[str] = ()) -> list[Any]:
    """The rows, with each Series as a list in the order of the first, unless it names `inputs`."""
    found, order = [], None
    for row in rows:
        if isinstance(row, Labelled) and row.keys().isdisjoint(inputs) and len(inputs) < 2:
            order = order or list(row)
            if row.keys() != set(order):
                raise InputError(f"{what} has the labels {listing(order)}, and {listing([*row])}")
            found.append([row[label] for label in order])
        else:
            found.append(row)
    return found


def poses(rows: Sequence[Any]) -> list[Any]:
    """The rows as [x, y] or [x, y, yaw], by their labels where they have those."""
    found = []
    for row in rows:
        axes = {key.lower(): one for key, one in row.items()} if isinstance(row, dict) else {}
        if axes.keys().isdisjoint(_AXES):
            found.append(row)
        elif len(row) > 1 and axes.keys() == set(_AXES[: len(row)]):
            found.append([axes[axis] for axis in _AXES[: len(row)]])
        else:
            raise InputError(f"start must have x, y and perhaps yaw, not {listing(list(row))}")
    return vectors("start", found)
