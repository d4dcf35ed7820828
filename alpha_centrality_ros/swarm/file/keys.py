"""The keys of each level of the swarm file, and what to say of one that is not among them."""

from __future__ import annotations

from collections.abc import Collection

from ...motion.settings import MotionSettings, PoseSettings
from ...protocol.inputs import Input
from ...protocol.settings import Settings
from ...protocol.specs import specs_of
from ..graphs.options import HELP
from ..problems import nearest, suggestion

TOP = (
    "version",
    *specs_of(Settings),
    "inputs",
    "graph",
    "links",
    "robots",
    "control",
    "motion",
    *specs_of(PoseSettings),
)
ROBOT = ("z", "x0", "weights", "host", "start", "offset", "motion")
CONTROL = ("target", "min_weight", "max_weight")
MOTION = tuple(specs_of(MotionSettings))
INPUT = tuple(specs_of(Input))
WEIGHT = ("weight", "min", "max")
GRAPH = ("file", *HELP)
_LEVELS = {
    TOP: "at the top level",
    ROBOT: "under a robot, as robots.NAME.{}",
    CONTROL: "under 'control', as control.{}",
    MOTION: "under 'motion', as motion.{}",
    INPUT: "under an input, as inputs.NAME.{}",
    WEIGHT: "in a weight, as robots.NAME.weights.OTHER.{}",
    GRAPH: "under 'graph', as graph.{}",
}


def home(key: str) -> str:
    """Where a key of the swarm file goes, or "" if it is none."""
    return ", or ".join(text.format(key) for keys, text in _LEVELS.items() if key in keys)


def advice(key: str, allowed: Collection[str]) -> str:
    """The end of the sentence that refuses a key."""
    listed = f"; the keys are {', '.join(allowed)}"
    if tuple(allowed) not in _LEVELS:  # they are the user's own names
        return suggestion(key, allowed) or listed
    if where := home(key):
        # A word such as min or timeout may as well be short for a key of this level.
        near = nearest(key, allowed, shortened=key in (*INPUT, *WEIGHT))
        return f"; did you mean {near!r}? {key!r} goes {where}" if near else f"; it goes {where}"
    if hint := suggestion(key, allowed):
        return hint
    if other := nearest(key, [one for keys in _LEVELS for one in keys]):
        return f"; did you mean {other!r}? That goes {home(other)}"
    return listed
