"""The swarm file's `motion` key, and each robot's `start` and `offset`."""

from __future__ import annotations

import cmath
import math
from collections.abc import Mapping, Sequence
from dataclasses import replace

from ...motion.geometry import Pose
from ...motion.settings import MotionSettings, PoseSettings, is_shared
from ...protocol.settings import Settings
from ...protocol.specs import Topic, specs_of
from ..layout import close_pairs
from ..model import Motion
from .fields import Fields
from .yaml_tree import Node

Robots = Mapping[str, Mapping[str, Node]]
_KEYS = specs_of(MotionSettings)


def read_starts(fields: Fields, robots: Robots) -> dict[str, Pose]:
    """The starting poses that are given."""
    found = _vectors(fields, robots, "start", (2, 3), "[x, y, yaw]")
    return {name: Pose.of(*vector) for name, vector in found.items()}


def read_pose_keys(
    fields: Fields, top: Mapping[str, Node], swarm_settings: Settings, robots: int
) -> PoseSettings:
    """Where robots that others drive learn their poses."""
    keys = {key: top[key] for key in specs_of(PoseSettings) if key in top}
    for key, node in keys.items():
        if "motion" in top:
            fields.problems.add(node.line, f"with motion, {key} goes under 'motion'")
        elif "range" not in top or isinstance(swarm_settings.range, str):
            fields.problems.add(node.line, f"{key} needs a range in metres, or goes under 'motion'")
    settings = fields.settings(PoseSettings, keys)
    if robots > 1:
        _check_topics(fields, keys, settings)
    return settings


def read_motion(
    fields: Fields,
    node: Node | None,
    robots: Robots,
    lines: Mapping[str, int],
    starts: Mapping[str, Pose],
    swarm_settings: Settings,
    min_robots_given: bool,
) -> Motion | None:
    """How the robots move, or None if they do not. `lines` holds every robot."""
    problems = fields.problems
    if node is None:
        for name, keys in robots.items():
            if "offset" in keys:
                problems.add(keys["offset"].line, f"the offset of {name} needs 'motion: {{}}'")
        return None
    keys = fields.keys(node, "motion", _KEYS)
    settings = fields.settings(MotionSettings, keys)
    if len(lines) > 1:
        _check_topics(fields, keys, settings)
    if "consensus_timeout" not in keys:  # a slow swarm is not a stale one
        settings = replace(settings, consensus_timeout=max(2.0, 5 / swarm_settings.rate))
    for name, line in lines.items():
        if "start" not in robots.get(name, {}):
            problems.add(line, f"with motion, {name} needs 'start: [x, y, yaw]'")
        if x0 := robots.get(name, {}).get("x0"):
            problems.add(x0.line, f"with motion, the x0 of {name} is its start; leave x0 out")

    positions = {name: start.position for name, start in starts.items()}
    given = _vectors(fields, robots, "offset", (2,), "[dx, dy]")
    offsets = {name: complex(*vector) for name, vector in given.items()}
    spacing = settings.clearance + 2 * settings.margin
    offsets |= _ring({n: p for n, p in positions.items() if n not in given}, offsets, spacing)
    if "margin" not in keys:  # robots at their places must not push each other away
        tight = close_pairs(offsets, settings.clearance + 1.5 * settings.margin)
        slack = min((distance for *_, distance in tight), default=math.inf) - settings.clearance
        settings = replace(settings, margin=min(settings.margin, max(slack / 1.5, 0.02)))
    where = {
        (name, key): found[key].line
        for name, found in robots.items()
        for key in found.keys() & {"start", "offset"}
    }
    return Motion(settings, offsets, not min_robots_given, where)


def _check_topics(fields: Fields, keys: Mapping[str, Node], settings: PoseSettings) -> None:
    for key, node in keys.items():
        kind, topic = _KEYS[key].kind, getattr(settings, key)
        own = isinstance(kind, Topic) and not kind.shared
        if own and topic and is_shared(topic):
            text = f"all robots would share the {key} {topic}; put {{robot}} in it"
            fields.problems.add(node.line, text)


def _vectors(
    fields: Fields, robots: Robots, key: str, sizes: Sequence[int], form: str
) -> dict[str, list[float]]:
    found = {}
    for name, keys in robots.items():
        if key in keys and (vector := fields.vector(keys[key], f"{key} of {name}")):
            if len(vector) in sizes:
                found[name] = vector
            else:
                fields.problems.add(keys[key].line, f"{key} of {name} must be {form}")
    return found


def _ring(
    starts: Mapping[str, complex], taken: Mapping[str, complex], spacing: float
) -> dict[str, complex]:
    """Places on a circle outside those that are taken, in the order in which the robots stand."""
    count = len(starts)
    radius = spacing / (2 * math.sin(math.pi / count)) if count > 1 else 0.0
    radius = max([radius, *(abs(offset) + spacing for offset in taken.values())])
    middle = sum(starts.values()) / max(count, 1)
    names = sorted(starts, key=lambda name: cmath.phase(starts[name] - middle))
    spokes = [cmath.rect(1, math.tau * place / count) for place in range(count)]
    # The turn of the circle that makes the squared distances to drive least.
    turn = cmath.phase(sum((starts[n] - middle) / s for n, s in zip(names, spokes, strict=True)))
    return {n: cmath.rect(radius, turn) * s for n, s in zip(names, spokes, strict=True)}
