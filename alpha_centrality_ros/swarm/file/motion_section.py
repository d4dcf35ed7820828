"""The swarm file's `motion` key, and each robot's `start`, `offset` and `motion`."""

from __future__ import annotations

import cmath
import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from ...motion.geometry import Pose
from ...motion.settings import (
    SHARED_KEYS,
    TF,
    USE_TF,
    MotionSettings,
    PoseSettings,
    absolute_topic,
    topic_for,
)
from ...protocol.errors import InputError
from ...protocol.settings import Settings
from ...protocol.specs import Topic, specs_of
from ..layout import close_pairs
from ..model import Motion
from ..names import namespace
from .fields import Fields
from .yaml_tree import Node

_Keys = Mapping[str, Node]
Robots = Mapping[str, _Keys]
_KEYS = specs_of(MotionSettings)
_OWN_TOPICS = [
    key for key, one in _KEYS.items() if isinstance(one.kind, Topic) and not one.kind.shared
]


def read_starts(fields: Fields, robots: Robots) -> dict[str, Pose]:
    """The starting poses that are given."""
    found = _vectors(fields, robots, "start", (2, 3), "[x, y, yaw]")
    return {name: Pose.of(*vector) for name, vector in found.items()}


def read_pose_keys(
    fields: Fields, top: Mapping[str, Node], swarm_settings: Settings, robots: Robots
) -> PoseSettings:
    """Where robots that others drive learn their poses. `robots` holds every robot."""
    keys = {key: top[key] for key in specs_of(PoseSettings) if key in top}
    for key, node in keys.items():
        if "motion" in top:
            fields.problems.add(node.line, f"with motion, {key} goes under 'motion'")
        elif "range" not in top or isinstance(swarm_settings.range, str):
            fields.problems.add(node.line, f"{key} needs a range in metres, or goes under 'motion'")
    settings = fields.settings(PoseSettings, keys)
    _check_hardware(fields, robots, dict.fromkeys(robots if keys else (), (keys, settings)))
    return settings


def read_motion(
    fields: Fields,
    node: Node | None,
    robots: Robots,
    starts: Mapping[str, Pose],
    swarm_settings: Settings,
    min_robots_given: bool,
) -> Motion | None:
    """How the robots move, or None if they do not. `robots` holds every robot."""
    if node is None:
        for name, keys in robots.items():
            for key in keys.keys() & {"offset", "motion"}:
                text = f"the {key} of {name} needs 'motion: {{}}' at the top of the file"
                fields.problems.add(keys[key].line, text)
        return None
    keys = fields.keys(node, "motion", _KEYS)
    settings = fields.settings(MotionSettings, keys)
    if "consensus_timeout" not in keys:  # a slow swarm is not a stale one
        settings = replace(settings, consensus_timeout=max(2.0, 5 / swarm_settings.rate))
    offsets = _offsets(fields, robots, starts, settings)
    if "margin" not in keys:  # robots at their places must not push each other away
        tight = close_pairs(offsets, settings.clearance + 1.5 * settings.margin)
        slack = min((distance for *_, distance in tight), default=math.inf) - settings.clearance
        settings = replace(settings, margin=min(settings.margin, max(slack / 1.5, 0.02)))
    each = {
        name: _own(fields, name, one.get("motion"), keys, settings) for name, one in robots.items()
    }
    _check_hardware(fields, robots, each)
    own = {name: one for name, (_, one) in each.items() if one is not settings}
    where = {
        (name, key): found[key].line
        for name, found in robots.items()
        for key in found.keys() & {"start", "offset"}
    }
    given = {("", key) for key in keys} | {pair for pair in where if pair[1] == "offset"}
    given |= {(name, key.name) for name in own for key, _ in robots[name]["motion"].pairs or ()}
    return Motion(settings, offsets, not min_robots_given, own, where, frozenset(given))


def _own(
    fields: Fields, name: str, node: Node | None, common: _Keys, settings: MotionSettings
) -> tuple[_Keys, MotionSettings]:
    """One robot's keys and settings."""
    keys = fields.keys(node, f"the motion of {name}", _KEYS)
    for key in [key for key in keys if key in SHARED_KEYS]:
        text = f"all robots must share {key}, so it goes under 'motion' at the top of the file"
        fields.problems.add(keys.pop(key).line, text)
    if not keys:
        return common, settings
    unset: dict[str, Any] = {key: None for key in keys if _KEYS[key].optional}
    try:
        return {**common, **keys}, replace(settings, **unset | fields.values(MotionSettings, keys))
    except InputError as error:
        for problem in error.problems:
            at = keys.get(problem.split()[0]) or next(iter(keys.values()))
            fields.problems.add(at.line, f"{name}: {problem}")
        return common, settings


def _check_hardware(
    fields: Fields, robots: Robots, each: Mapping[str, tuple[_Keys, PoseSettings]]
) -> None:
    """No two robots may take one topic or frame for their own. Each problem is said once."""
    problems: dict[tuple[str, int], str] = {}
    owners: dict[tuple[str, ...], str] = {}
    for name, (keys, settings) in each.items():
        robot, tf = namespace(name), settings.pose_type == TF
        for key in (key for key in _OWN_TOPICS if key in keys and getattr(settings, key)):
            topic = absolute_topic(getattr(settings, key), robot)
            if owners.setdefault((key, topic), name) != name:
                text = f"all robots would share the {key} {topic}; put {{robot}} in it"
                problems.setdefault((key, keys[key].line), text)
        frame = (absolute_topic(settings.tf_topic, robot), topic_for(settings.base_frame, robot))
        if tf and owners.setdefault(frame, name) != name:
            text = f"two robots would share {frame[1]} on {frame[0]}; put {{robot}} in base_frame"
            problems.setdefault(("tf", keys["pose_type"].line), f"{text} and odom_frame")
        if settings.pose_frame == "start" and "start" not in robots[name]:
            text = f"with pose_frame: start, {name} needs 'start: [x, y, yaw]'"
            problems.setdefault((name, keys["pose_frame"].line), text)
    for (_, line), text in problems.items():
        fields.problems.add(line, text)
    sparse = (keys for keys, one in each.values() if one.pose_source.endswith("amcl_pose"))
    for line in {keys["pose_topic"].line for keys in sparse if "pose_topic" in keys}:
        fields.problems.warn(line, f"amcl_pose cannot serve as a pose: {USE_TF}")


def _offsets(
    fields: Fields, robots: Robots, starts: Mapping[str, Pose], settings: MotionSettings
) -> dict[str, complex]:
    given = _vectors(fields, robots, "offset", (2,), "[dx, dy]")
    offsets = {name: complex(*vector) for name, vector in given.items()}
    if (follow := settings.follow or "") in robots and offsets.setdefault(follow, 0j):
        text = f"{follow} is the meeting point (follow), so it can have no offset"
        fields.problems.add(robots[follow]["offset"].line, text)
    taken = [*offsets.values(), *[0j] * bool(follow)]  # what is followed takes up room too
    rest = {n: starts[n].position if n in starts else 0j for n in robots if n not in offsets}
    return offsets | _ring(rest, taken, settings.clearance + 2 * settings.margin)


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
    starts: Mapping[str, complex], taken: Sequence[complex], spacing: float
) -> dict[str, complex]:
    """Places on a circle outside those that are taken, in the order in which the robots stand."""
    count = len(starts)
    radius = spacing / (2 * math.sin(math.pi / count)) if count > 1 else 0.0
    radius = max([radius, *(abs(offset) + spacing for offset in taken)])
    middle = sum(starts.values()) / max(count, 1)
    names = sorted(starts, key=lambda name: cmath.phase(starts[name] - middle))
    spokes = [cmath.rect(1, math.tau * place / count) for place in range(count)]
    # The turn of the circle that makes the squared distances to drive least.
    turn = cmath.phase(sum((starts[n] - middle) / s for n, s in zip(names, spokes, strict=True)))
    return {n: cmath.rect(radius, turn) * s for n, s in zip(names, spokes, strict=True)}
