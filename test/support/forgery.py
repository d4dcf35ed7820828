"""Messages that no correct robot would send."""

import copy
import math
import re
import struct
from dataclasses import fields, is_dataclass, replace

from .swarms import ROOT

_FLOATS = [0.0, -1.0, 0.5, 7.0, 1e-320, 1e29, 1e99, 1e149, -1e149, 1e199, math.inf, math.nan]
_WORDS = ["", "r1", "r2", "r5", "ghost", "settled", "applied", "infeasible", "equal", "map", "a/b"]


def forged(state, path, value, step=1):
    """A copy of `state`, due next, with one field changed."""
    state = copy.deepcopy(replace(state, sequence=state.sequence + step))
    *parents, name = path.split(".")
    part = state
    for parent in parents:
        part = getattr(part, parent)
    setattr(part, name, value)
    return state


def leaves(part, prefix=""):
    for field in fields(part):
        value = getattr(part, field.name)
        if is_dataclass(value):
            yield from leaves(value, f"{prefix}{field.name}.")
        elif field.init and value is not None:
            yield prefix + field.name, value


def arbitrary(message, path, rng):
    """Any value of the type that msg/ gives this field."""
    *parents, name = path.split(".")
    for parent in parents:
        message = getattr(message, parent)
    text = (ROOT / "msg" / f"{type(message).__name__}.msg").read_text()
    kind, many = re.search(rf"^(\w+)(\[])? {name}\b", text, re.M).groups()
    if not many:
        return _any(kind, rng)
    size = rng.choice([len(getattr(message, name))] * 4 + [0, 3])
    return [_any(kind, rng) for _ in range(size)]


def _any(kind, rng):
    if kind == "bool":
        return rng.random() < 0.5
    if kind == "string":
        return rng.choice(_WORDS)
    if kind == "float64":
        return rng.choice([rng.choice(_FLOATS), *struct.unpack("d", rng.randbytes(8))])
    bits = int(kind[-2:]) - (kind[0] != "u")
    edge = 2 ** rng.choice([1, bits - 3, bits - 2, bits - 1, bits])
    return min(rng.choice([edge - 1, edge, rng.randrange(edge), rng.randrange(50)]), 2**bits - 1)
