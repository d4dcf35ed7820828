"""Python's many kinds of value as plain ones. What could be misread is refused.

pandas is known by its attributes, because it is no dependency.
"""

from __future__ import annotations

import math
import numbers
import os
import reprlib
from collections.abc import ItemsView, Iterable, KeysView, Mapping, Set
from contextlib import suppress
from decimal import Decimal
from itertools import islice
from typing import Any

import numpy as np

from ..protocol.errors import InputError
from ..protocol.specs import Range
from ..swarm import limits
from ..swarm.model import Floats

_BYTES = (bytes, bytearray, memoryview)
_PLAIN = (float, str, bool, type(None))
_MISSING = ("NAType", "MaskedConstant")


class Labelled(dict[str, Any]):
    """A pandas Series, or the rows of a DataFrame. If `numbered`, nobody chose its labels."""

    numbered = False


def shown(value: Any) -> str:
    """A value for a message: short, and on one line."""
    return " ".join(reprlib.repr(value).split())


def name_of(value: Any) -> str:
    """The name of the robot that a node, a key or a label stands for."""
    return os.fsdecode(value) if isinstance(value, bytes) else str(value)


def path_of(value: Any) -> str:
    """A path as text."""
    if not isinstance(value, str | bytes | os.PathLike):
        raise InputError(f"a path must be text or a Path, not {shown(value)}")
    return os.fsdecode(value)


def is_pandas(value: Any) -> bool:
    """Whether this is a Series or a DataFrame."""
    return hasattr(type(value), "iloc")


def is_numbered(index: Any) -> bool:
    """Whether these labels are 0, 1, 2 and so on, as pandas makes them when none are given."""
    return index.dtype.kind in "iu" and bool(np.array_equal(index, np.arange(len(index))))


def is_unordered(value: Any) -> bool:
    """Whether this is a set. Views of dicts and graphs are sets too, but have an order."""
    return isinstance(value, Set) and not isinstance(value, KeysView | ItemsView | Mapping)


def plain(what: str, value: Any, depth: int = 0) -> Any:
    """The value as None, a bool, an int, a float or a str, or lists and dicts by name of those."""
    if type(value) in _PLAIN:
        return value
    if depth > limits.YAML_DEPTH:
        raise InputError(f"{what} is nested deeper than the limit of {limits.YAML_DEPTH}")
    if type(value).__name__ in _MISSING:
        return None
    if isinstance(value, np.ndarray | np.generic) and value.dtype.kind in "mMV":
        raise InputError(f"{what} must be plain numbers, not NumPy's {value.dtype}")
    if isinstance(value, np.ndarray):
        ready = value.dtype.kind in "biuf" and value.itemsize <= 8  # spares a walk over all
        return value.tolist() if ready else plain(what, value.tolist(), depth)
    if isinstance(value, np.bool_):
        return bool(value)
    if isinstance(value, numbers.Real | Decimal):
        return _real(value)
    if isinstance(value, str):
        return str.__str__(value)  # an Enum's own str() gives its name
    if isinstance(value, os.PathLike):
        return os.fsdecode(value)
    if (pairs := _pairs(value)) is not None:
        labelled = is_pandas(value) or isinstance(value, Labelled)
        found = Labelled() if labelled else {}
        for key, one in pairs:
            if (name := name_of(key)) in found:
                raise InputError(f"{what} names {name!r} twice")
            found[name] = plain(what, one, depth + 1)
        if isinstance(found, Labelled):
            found.numbered = is_numbered(value.index) if is_pandas(value) else value.numbered
        return found
    if is_unordered(value):
        raise InputError(f"{what} cannot be a set, which has no order; give a list or a dict")
    if isinstance(value, _BYTES) or not np.iterable(value) or hasattr(value, "tocoo"):
        raise InputError(f"{what} cannot be {shown(value)}, which is {type(value).__name__}")
    return [plain(what, one, depth + 1) for one in listed(what, value)]


def listed(what: str, values: Iterable[Any]) -> list[Any]:
    """All that an iterable gives, which may have no end."""
    found = list(islice(values, limits.ROBOTS + 1))
    if len(found) > limits.ROBOTS:
        raise InputError(f"{what} holds more than the limit of {limits.ROBOTS:,} values")
    return found


def _real(value: Any) -> float:
    try:
        number = float(value)
    except OverflowError:
        return math.inf if value > 0 else -math.inf
    except ValueError:  # Decimal's signalling NaN
        return math.nan
    return int(value) if isinstance(value, numbers.Integral) else number


def _pairs(value: Any) -> Iterable[tuple[Any, Any]] | None:
    """The keys and values of anything that has keys."""
    if is_pandas(value):
        return value.iterrows() if value.ndim == 2 else value.items()  # type: ignore[no-any-return]
    if isinstance(value, Mapping):
        return value.items()
    kind = type(value).__name__  # networkx's views of degrees and node data run over pairs
    if isinstance(value, ItemsView) or kind.endswith(("DegreeView", "NodeDataView")):
        return value  # type: ignore[no-any-return]
    return None


def floats(what: str, value: Any) -> Floats:
    """Plain numbers as an array, with NaN for None."""
    try:
        return np.array(value, dtype=float)
    except (TypeError, ValueError):
        raise InputError(f"{what} must be numbers, as many for each robot") from None


def number(what: str, value: Any, allowed: Range | None = None) -> Any:
    """One number, which is an int if `allowed` wants a whole one."""
    found = plain(what, value)
    if isinstance(found, str):
        with suppress(ValueError):
            found = float(found)
    if isinstance(found, bool) or not isinstance(found, int | float):
        raise InputError(f"{what} must be a number, not {shown(value)}")
    if allowed and (problem := allowed.problem(what, found)):
        raise InputError(problem)
    return allowed.typed(found) if allowed and allowed.whole else float(found)


def flag(what: str, value: Any) -> bool:
    """True or false. Any text would count as true, "no" included."""
    if (found := plain(what, value)) not in (True, False, None):
        raise InputError(f"{what} must be True or False, not {shown(value)}")
    return bool(found)


def in_any_order(value: Any) -> Any:
    """A value for which order means nothing, so that a set will do."""
    return sorted(value, key=str) if isinstance(value, Set) else value
