"""A robot's share as ROS parameters, and back. Free of ROS, so that both ends can use it."""

from __future__ import annotations

import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from ..protocol.errors import InputError
from ..protocol.limits import MAX_INPUT
from ..protocol.share import AMOUNT, MIXINGS, SCHEDULES, SETTING_RANGES, Range, Settings, Share
from ..swarm.names import name_problems, namespace

WEIGHT = "weights."
TARGET, MIN_WEIGHT, MAX_WEIGHT = "control.target", "control.min_weight", "control.max_weight"
PEERS, RESTART = "static_peers", "restart_on_clock_reset"
BOUNDS = "control.bounds."


@dataclass(frozen=True)
class Spec:
    """What a parameter is declared with."""

    description: str
    default: Any
    range: Range | None = None
    constraint: str = ""


def _setting(key: str, description: str, unset: Any = None, constraint: str = "") -> Spec:
    default = getattr(Settings(), key)
    return Spec(
        description, unset if default is None else default, SETTING_RANGES.get(key), constraint
    )


SETTINGS = {
    "alpha": _setting(
        "alpha", "How far influence carries", "auto", "auto, or below 1 / spectral radius"
    ),
    "alpha_fraction": _setting("alpha_fraction", "The part of the safe limit that auto takes"),
    "rate": _setting("rate", "Rounds per second"),
    "mixing": _setting("mixing", "How values are averaged", constraint=" or ".join(MIXINGS)),
    "epsilon": _setting("epsilon", "The step in Q = I - epsilon L", 0.0, "0 for Metropolis"),
    "schedule": _setting("schedule", "When a round runs", constraint=" or ".join(SCHEDULES)),
    "tolerance": _setting("tolerance", "The relative error below which the robot has settled"),
    "neighbor_timeout": _setting(
        "neighbor_timeout",
        "Seconds of silence after which a neighbour is dropped",
        0.0,
        "at least 3 rounds; 0 for the longer of 2 s and 20 rounds",
    ),
    "startup_timeout": _setting("startup_timeout", "Seconds to await a neighbour at start-up"),
}
START = {
    TARGET: Spec(
        "This robot's wanted centrality at start-up; set_target replaces it",
        "none",
        constraint="none, equal or a positive number, of one kind for all robots",
    ),
    PEERS: Spec(
        "The neighbours' hosts, which 'agent' and robot.launch.py give DDS as static peers",
        [""],
        constraint="a list of host names or IPv4 addresses",
    ),
    RESTART: Spec("Start afresh when /clock goes back", False, constraint="true or false"),
}
OWN = {
    "z": Spec("This robot's own importance", 1.0, AMOUNT),
    "x0": Spec(
        "This robot's value", [0.0], constraint="a number or a list, of one length for all robots"
    ),
    "neighbors": Spec("The robots that this one talks to", [""], constraint="a list of names"),
    MIN_WEIGHT: Spec("The least that control may make a weight", 0.0, AMOUNT),
    MAX_WEIGHT: Spec("The most that control may make a weight", MAX_INPUT, AMOUNT),
}


def link_specs(robot: str, neighbors: Sequence[str]) -> dict[str, Spec]:
    """The parameters that follow from the list of neighbours."""
    specs = {WEIGHT + robot: Spec("The weight that this robot gives itself", 0.0, AMOUNT)}
    for name in neighbors:
        specs[WEIGHT + name] = Spec(f"The weight that this robot gives {name}", 1.0, AMOUNT)
    for name in (robot, *neighbors):
        specs[BOUNDS + name] = Spec(
            f"Control's bounds on the weight that {name} gives this robot",
            "default",
            constraint="[min, max], or default",
        )
    return specs


def to_parameters(share: Share) -> dict[str, Any]:
    """The parameters that make a node the robot `share` describes."""
    values: dict[str, Any] = {"z": share.z, "x0": list(share.x0)}
    if share.weights:  # ROS cannot tell the type of an empty list
        values["neighbors"] = list(share.weights)
    values |= {WEIGHT + name: weight for name, weight in share.weights.items()}
    if share.self_weight:
        values[WEIGHT + share.name] = share.self_weight
    if share.target is not None:
        values[TARGET] = share.target
    for key, bound in zip((MIN_WEIGHT, MAX_WEIGHT), share.default_bounds, strict=True):
        if bound != OWN[key].default:
            values[key] = bound
    values |= {BOUNDS + name: list(pair) for name, pair in share.bounds.items()}
    for key, spec in SETTINGS.items():
        value = getattr(share.settings, key)
        values[key] = spec.default if value is None else value
    return values


def from_parameters(robot: str, values: Mapping[str, Any]) -> Share:
    """The share that these parameters describe. One that is missing takes its default."""
    neighbors = neighbor_names(values.get("neighbors"))
    specs = {**SETTINGS, **START, **OWN, **link_specs(robot, neighbors)}
    given = {key: values.get(key, spec.default) for key, spec in specs.items()}
    settings: dict[str, Any] = {}
    for key, spec in SETTINGS.items():
        if given[key] != spec.default:
            settings[key] = number(key, given[key]) if spec.range else given[key]
    return Share(
        name=robot,
        z=number("z", given["z"]),
        x0=numbers("x0", given["x0"]),
        weights={name: number(WEIGHT + name, given[WEIGHT + name]) for name in neighbors},
        self_weight=number(WEIGHT + robot, given[WEIGHT + robot]),
        settings=Settings(**settings),
        target=_target(given[TARGET]),
        bounds={
            name: _pair(BOUNDS + name, given[BOUNDS + name])
            for name in (robot, *neighbors)
            if given[BOUNDS + name] != "default"
        },
        default_bounds=(
            number(MIN_WEIGHT, given[MIN_WEIGHT]),
            number(MAX_WEIGHT, given[MAX_WEIGHT]),
        ),
    )


def _target(value: Any) -> float | str | None:
    return None if value == "none" else value if value == "equal" else number(TARGET, value)


def _pair(key: str, value: Any) -> tuple[float, float]:
    pair = numbers(key, value)
    if len(pair) != 2:
        raise InputError(f"{key} must be [min, max] or default, not {list(pair)}")
    return pair[0], pair[1]


def neighbor_names(value: Any) -> list[str]:
    """The namespaces in a `neighbors` parameter. An empty name stands for none."""
    items = [] if value is None else _listed(value)
    if not all(isinstance(item, str | int) and not isinstance(item, bool) for item in items):
        raise InputError(f"neighbors must be a list of names, not {value!r}; put each in quotes")
    names = [str(item) for item in items if item != ""]
    if problems := [f"neighbors: {problem}" for _, problem in name_problems(names)]:
        raise InputError(*problems)
    return [namespace(name) for name in names]


def number(key: str, value: Any) -> float:
    """A parameter as a number. `1` serves for `1.0`, and so does `1e-3` that YAML left as text."""
    if not isinstance(value, bool):
        try:
            return float(value)
        except (TypeError, ValueError):
            pass
    raise InputError(f"{key} must be a number{' or auto' * (key == 'alpha')}, not {value!r}")


def flag(key: str, value: Any) -> bool:
    """A parameter or a launch argument that is true or false."""
    word = str(value).strip().lower()
    if word not in ("true", "1", "yes", "false", "0", "no"):
        raise InputError(f"{key} must be true or false, not {value!r}")
    return word in ("true", "1", "yes")


def numbers(key: str, value: Any) -> tuple[float, ...]:
    """A parameter as a vector. One number serves for a list of one."""
    return tuple(number(key, item) for item in _listed(value))


def _listed(value: Any) -> list[Any]:
    return list(value) if hasattr(value, "__len__") and not isinstance(value, str) else [value]


def to_yaml(value: Any) -> str:
    """A value as ROS's own parser and PyYAML both read it back, type and all."""
    if isinstance(value, list):
        return f"[{', '.join(map(to_yaml, value))}]"
    text = json.dumps(value, ensure_ascii=False)
    return text.replace("e", ".0e") if isinstance(value, float) and "." not in text else text
