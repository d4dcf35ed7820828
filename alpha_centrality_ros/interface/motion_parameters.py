"""A robot's motion configuration as ROS parameters, and back."""

from __future__ import annotations

import math
from collections.abc import Mapping
from typing import Any

from ..motion.geometry import Pose
from ..motion.settings import MotionConfig, MotionSettings
from ..protocol.errors import InputError
from ..protocol.limits import MAX_ROBOTS
from ..protocol.messages import NONE
from ..protocol.specs import VALUE, Range, Spec, specs_of
from .parameters import (
    from_setting_parameters,
    neighbor_names,
    number,
    numbers,
    to_setting_parameters,
)

_COUNT = Range(0, MAX_ROBOTS - 1, whole=True)
SETTINGS = specs_of(MotionSettings)
MOTION = {
    **SETTINGS,
    "start": Spec(
        "The robot's starting pose in the world", [0.0] * 3, constraint="[x, y, yaw], or none"
    ),
    "offset": Spec("Its place, relative to x", [0.0, 0.0], constraint="[dx, dy]"),
    "others": Spec("The other robots that it must keep clear of", [""], constraint="names"),
    "other_starts": Spec("Where they are until seen", [0.0], constraint="x and y of each, or .nan"),
    "min_robots": Spec(
        "Drive only in a group of at least so many", 0, _COUNT, "0 for a majority of group_size"
    ),
    "group_size": Spec("The robots in the group that it starts in", 0, _COUNT, "0 for all"),
    "meeting_part": Spec(
        "Where the meeting point begins in x", 0, _COUNT, "from 1; 0 if x has no inputs"
    ),
}
LIVE = ("offset", "max_speed")
_COUNTS = ("min_robots", "group_size", "meeting_part")
SIMULATOR = {
    **SETTINGS,
    "robots": Spec("The robots to simulate", [""], constraint="names"),
    "starts": Spec("Their starting poses", [0.0], constraint="x, y and yaw of each"),
}


def to_motion_parameters(config: MotionConfig) -> dict[str, Any]:
    """The parameters of one robot's motion node."""
    values: dict[str, Any] = {
        "start": _flat(config.start) if config.start else NONE,
        "offset": [config.offset.real, config.offset.imag],
        **{key: getattr(config, key) for key in _COUNTS},
    }
    starts = [complex(math.nan, math.nan) if at is None else at for at in config.others.values()]
    others = {
        "others": list(config.others),
        "other_starts": [part for at in starts for part in (at.real, at.imag)],
    }
    return {**values, **to_setting_parameters(config.settings), **(others if config.others else {})}


def from_motion_parameters(values: Mapping[str, Any]) -> MotionConfig:
    """The configuration that a motion node's parameters describe."""
    others = neighbor_names(values.get("others"))
    rows = zip(others, _rows(values, "other_starts", len(others), 2, gaps=True), strict=True)
    positions = {name: None if math.isnan(sum(at)) else complex(*at) for name, at in rows}
    unplaced = isinstance(values.get("start"), str) and values["start"] == NONE
    start = None if unplaced else Pose.of(*_rows(values, "start", 1, 3)[0])
    counts = {key: number(key, values.get(key, 0)) for key in _COUNTS}
    if problems := list(filter(None, map(_COUNT.problem, counts, counts.values()))):
        raise InputError(*problems)
    settings, (offset,) = (
        from_setting_parameters(MotionSettings, values),
        _rows(values, "offset", 1, 2),
    )
    least, group, part = map(int, counts.values())
    return MotionConfig(start, complex(*offset), positions, settings, least, group, part)


def to_simulator_parameters(starts: Mapping[str, Pose], settings: MotionSettings) -> dict[str, Any]:
    """The parameters of the kinematic simulator."""
    flat = [part for start in starts.values() for part in _flat(start)]
    return {"robots": list(starts), "starts": flat, **to_setting_parameters(settings)}


def starts_of(values: Mapping[str, Any]) -> dict[str, Pose]:
    """The starting poses in the simulator's parameters."""
    robots = neighbor_names(values.get("robots"))
    rows = _rows(values, "starts", len(robots), 3)
    return {name: Pose.of(*row) for name, row in zip(robots, rows, strict=True)}


def _flat(pose: Pose) -> list[float]:
    return [pose.position.real, pose.position.imag, float(pose.yaw)]


def _rows(
    values: Mapping[str, Any], key: str, count: int, width: int, gaps: bool = False
) -> list[tuple[float, ...]]:
    flat = numbers(key, values.get(key, [0.0] * width)) if count else ()
    if len(flat) != count * width:
        raise InputError(f"{key} must hold {count * width} numbers, but holds {len(flat)}")
    given = (value for value in flat if not (gaps and math.isnan(value)))
    if problem := next(filter(None, (VALUE.problem(key, value) for value in given)), None):
        raise InputError(problem)
    return [flat[row * width : (row + 1) * width] for row in range(count)]
