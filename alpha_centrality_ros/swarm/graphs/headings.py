"""What the usual names of columns say that they hold."""

from __future__ import annotations

import re
from collections.abc import Sequence
from itertools import pairwise

from .graph import SIGNAL_NAMES, WEIGHT_NAMES, folded
from .numbers import looks_numeric
from .options import GraphOptions

_KIND = "(?:node|robot|vertex|agent|endnodes)"
_SUFFIX = f"{_KIND}?(?:id|name|label)?"
_ENDS = (
    (
        f"(?:source|src|from|sender|origin){_SUFFIX}",
        f"(?:target|dst|dest|destination|to|receiver){_SUFFIX}",
    ),
    (f"(?:{_KIND}|id|name|v|n)[1a]|{_KIND}from", f"(?:{_KIND}|id|name|v|n)[2b]|{_KIND}to"),
    ("u|i|start|tail|pre|row", "v|j|end|head|post|col|column"),
)
OTHER = f"(?:neighbou?r|peer|other|parent|rx|receiver){_SUFFIX}"
ROBOT = f"{OTHER}|(?:{_KIND}|tx|transmitter|drone|uav)[ij]?{_SUFFIX}"
TIME = (
    ".*(?:time|stamp)(?:s|secs?|[mun]s)?|header(?:seq|frameid)|date|seq|secs?|seconds|ts|t?ms|"
    "millis|epoch|elapsed|step|round|frame|tick|iteration"
)
_SURE_INDEX = r"id|idx|index|unnamed\d*"
INDEX = rf"|t|n|nr|no|{_SURE_INDEX}|(?:edge|link|row|run|trial)(?:id|no|number)?"
AXES = [
    f"(?:.*(?:pos|position|pose|coord)|p|start){a}|{a}(?:0|m|pos|position|coord|coordinate)?|{word}"
    for a, word in zip("xyz", ("east(?:ing)?", "north(?:ing)?", "up"), strict=True)
]


def says(pattern: str, name: str) -> bool:
    """Whether a column's name is one of the pattern's."""
    return bool(re.fullmatch(pattern, folded(name[:100])))


def find(names: Sequence[str], *patterns: str) -> list[int]:
    """The first column for each pattern, or none unless each has one."""
    found = [next((n for n, name in enumerate(names) if says(p, name)), -1) for p in patterns]
    return [] if -1 in found else found


def end_columns(names: Sequence[str]) -> list[int]:
    """The source and the target column, if their names are among the usual ones."""
    return next(filter(None, (find(names, *pair) for pair in _ENDS)), [])


def of_positions(names: Sequence[str]) -> list[int]:
    """The two columns that are named like a position."""
    axes = find(names, *AXES[:2]) or find(names, "lat|latitude", "lon|lng|long|longitude")
    weighted = find(names, "|".join(WEIGHT_NAMES))
    return axes if axes and abs(axes[0] - axes[1]) == 1 and (min(axes) or not weighted) else []


def tells_columns(names: Sequence[str], options: GraphOptions, prose: bool = False) -> bool:
    """Whether these are what logs call their columns, or what an option does.

    One such word may stand in `prose` by chance.
    """
    asked = {folded(name) for name in (options.from_, options.to, options.weight) if name}
    usual = "|".join([*WEIGHT_NAMES[:4], *SIGNAL_NAMES[:3], TIME, _SURE_INDEX])
    return not any(map(looks_numeric, names)) and (
        not (asked - {"none"}).isdisjoint(map(folded, names))
        or any(says(ROBOT, one) and says(ROBOT, other) for one, other in pairwise(names))
        or bool(of_positions(names) or (find(names, usual) and not prose))
    )
