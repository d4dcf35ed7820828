"""A robot's configuration as ROS parameters, and back."""

from __future__ import annotations

import json
import math
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, TypeVar

from ..motion.settings import MotionSettings, PoseSettings
from ..protocol.config import RobotConfig
from ..protocol.errors import InputError
from ..protocol.inputs import Input
from ..protocol.limits import MAX_INPUT
from ..protocol.messages import EQUAL, NONE
from ..protocol.settings import Settings
from ..protocol.specs import AMOUNT, Flag, NumberOr, Numbers, Parts, Range, Spec, Words, specs_of
from ..swarm.names import name_problems, namespace
from ..swarm.problems import suggestion
from ..swarm.text import parse_flag

WEIGHT = "weights."
TARGET, MIN_WEIGHT, MAX_WEIGHT = "control.target", "control.min_weight", "control.max_weight"
PEERS, RESTART, STOP_TOPIC = "static_peers", "restart_on_clock_reset", "stop_topic"
AWAIT_RECORDER = "wait_for_recorder"
CENTRALITY_ONLY = (RESTART, AWAIT_RECORDER)
BY_RANGE = "range"  # for a weight that is 1 while range links the two, and otherwise 0
BOUNDS, INPUT, INPUT_NAMES = "control.bounds.", "inputs.", "input_names"
# The motion node's parameters that the centrality node has too.
FROM_MOTION = (STOP_TOPIC, "cmd_vel_topic", "cmd_vel_type", "driver", "follow", "global_frame")
_Settings = TypeVar("_Settings")

SETTINGS = specs_of(Settings)
START = {
    TARGET: Spec(
        "This robot's wanted centrality at start-up; set_target replaces it",
        NONE,
        constraint="none, equal or a positive number, of one kind for all robots",
    ),
    INPUT_NAMES: Spec(
        "The inputs that make up x, each described under inputs.NAME", [""], constraint="names"
    ),
    PEERS: Spec(
        "The neighbours' hosts, which 'agent' and robot.launch.py give DDS as static peers",
        [""],
        constraint="a list of host names or IPv4 addresses",
    ),
    STOP_TOPIC: Spec(
        "For a robot that moves: the topic of the emergency stop, which this node helps to keep",
        "",
        constraint="a topic; empty to learn it from the motion node",
    ),
    "cmd_vel_topic": Spec(
        "For a robot that moves: where to stop its base if the motion node dies",
        "",
        constraint="a topic; empty to learn it from the motion node",
    ),
    **{key: specs_of(MotionSettings)[key] for key in ("cmd_vel_type", "driver", "follow")},
    "start": Spec(
        "Under range: where the robot is until a pose arrives",
        NONE,
        constraint="[x, y, yaw], or none",
    ),
    **specs_of(PoseSettings),
    RESTART: Spec("Start afresh when /clock goes back", False, Flag()),
    AWAIT_RECORDER: Spec(
        "Begin once this package's recorder listens, or after 20 s", False, Flag()
    ),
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


def input_specs(names: Iterable[str]) -> dict[str, Spec]:
    """The parameters that follow from the list of inputs."""
    return {f"{INPUT}{n}.{key}": spec for n in names for key, spec in specs_of(Input).items()}


def _inputs(values: Mapping[str, Any]) -> tuple[Input, ...]:
    names = [str(name) for name in _listed(values.get(INPUT_NAMES, ())) if name != ""]
    if len(set(names)) < len(names):
        raise InputError(f"{INPUT_NAMES} names an input twice")
    known, inputs = input_specs(names), []
    for key in values:
        if key.startswith(INPUT) and key not in known:
            hint = suggestion(key, known) or f"; list its input in {INPUT_NAMES}"
            raise InputError(f"{key} is no setting of an input{hint}")
    for name in names:
        own = {key.removeprefix(f"{INPUT}{name}."): values[key] for key in values.keys() & known}
        try:
            inputs.append(from_setting_parameters(Input, own, name=name))
        except InputError as error:
            raise InputError(*(f"input {name}: {one}" for one in error.problems)) from None
    return tuple(inputs)


def _x0(value: Any, settings: Settings) -> tuple[float, ...]:
    if isinstance(value, str) and value == NONE:
        if not settings.inputs:
            raise InputError(f"x0 can be none only with {INPUT_NAMES}, which all robots must share")
        return (math.nan,) * settings.packing.size
    return numbers("x0", value)


def to_parameters(config: RobotConfig) -> dict[str, Any]:
    """The parameters that make a node the robot `config` describes."""
    values: dict[str, Any] = {"z": config.z, "x0": list(config.x0)}
    if config.weights:  # ROS cannot tell the type of an empty list
        values["neighbors"] = list(config.weights)
    values |= {WEIGHT + name: weight for name, weight in config.weights.items()}
    values |= {WEIGHT + name: BY_RANGE for name in sorted(config.unweighted)}
    if config.start:
        values["start"] = list(config.start)
    if config.self_weight:
        values[WEIGHT + config.name] = config.self_weight
    if config.target is not None:
        values[TARGET] = config.target
    for key, bound in zip((MIN_WEIGHT, MAX_WEIGHT), config.default_bounds, strict=True):
        if bound != OWN[key].default:
            values[key] = bound
    values |= {BOUNDS + name: list(pair) for name, pair in config.bounds.items()}
    for one in config.settings.inputs:
        values[INPUT_NAMES] = [*values.get(INPUT_NAMES, ()), one.name]
        own = to_setting_parameters(one).items()
        values |= {f"{INPUT}{one.name}.{key}": value for key, value in own}
    return values | to_setting_parameters(config.settings)


def to_setting_parameters(settings: object, kind: type | None = None) -> dict[str, Any]:
    """A dataclass of settings as parameters, or only those of the base class `kind`."""
    return {
        key: spec.default if (value := getattr(settings, key)) is None else value
        for key, spec in specs_of(kind or type(settings)).items()
    }


def from_setting_parameters(
    kind: type[_Settings], values: Mapping[str, Any], **given: Any
) -> _Settings:
    """The settings of one kind that are among these parameters."""
    for key, spec in specs_of(kind).items():
        if key in values and not (spec.optional and values[key] == spec.default):
            given[key] = _setting(key, spec, values[key])
    return kind(**given)


def _setting(key: str, spec: Spec, value: Any) -> Any:
    if isinstance(spec.kind, Range):
        return spec.kind.typed(number(key, value, spec.word))
    if isinstance(spec.kind, Numbers | Parts):
        return numbers(key, value)
    if isinstance(spec.kind, NumberOr):
        return value if value == spec.kind.word else number(key, value, spec.kind.word)
    if isinstance(spec.kind, Words):
        return tuple(map(str, _listed(value)))
    return flag(key, value) if isinstance(spec.kind, Flag) else str(value)


def from_parameters(robot: str, values: Mapping[str, Any]) -> RobotConfig:
    """The configuration that these parameters describe. One that is missing takes its default."""
    neighbors = neighbor_names(values.get("neighbors"))
    specs = {**START, **OWN, **link_specs(robot, neighbors)}
    given = {key: values.get(key, spec.default) for key, spec in specs.items()}
    unweighted = frozenset(name for name in neighbors if given[WEIGHT + name] == BY_RANGE)
    given |= {WEIGHT + name: 0.0 for name in unweighted}
    settings = from_setting_parameters(Settings, values, inputs=_inputs(values))
    return RobotConfig(
        name=robot,
        z=number("z", given["z"]),
        x0=_x0(values.get("x0", NONE) if settings.inputs else given["x0"], settings),
        weights={name: number(WEIGHT + name, given[WEIGHT + name]) for name in neighbors},
        self_weight=number(WEIGHT + robot, given[WEIGHT + robot]),
        settings=settings,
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
        start=() if given["start"] == NONE else numbers("start", given["start"]),
        unweighted=unweighted,
    )


def _target(value: Any) -> float | str | None:
    return None if value == NONE else value if value == EQUAL else number(TARGET, value)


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


def number(key: str, value: Any, word: str = "") -> float:
    """A parameter as a number. `1` serves for `1.0`, and so does `1e-3` that YAML left as text."""
    if not isinstance(value, bool):
        try:
            return float(value)
        except (TypeError, ValueError):
            pass
    raise InputError(f"{key} must be a number{word and f' or {word}'}, not {value!r}")


def flag(key: str, value: Any) -> bool:
    """A parameter or a launch argument that is true or false."""
    if (truth := parse_flag(str(value))) is None:
        raise InputError(f"{key} must be true or false, not {value!r}")
    return truth


def numbers(key: str, value: Any) -> tuple[float, ...]:
    """A parameter as a vector. One number serves for a list of one."""
    return tuple(number(key, item) for item in _listed(value))


def _listed(value: Any) -> list[Any]:
    return list(value) if hasattr(value, "__len__") and not isinstance(value, str) else [value]


def to_yaml(value: Any) -> str:
    """A value as ROS's own parser and PyYAML both read it back, type and all."""
    if isinstance(value, list | tuple):
        return f"[{', '.join(map(to_yaml, value))}]"
    if isinstance(value, float) and math.isnan(value):
        return ".nan"
    text = json.dumps(value, ensure_ascii=False)
    return text.replace("e", ".0e") if isinstance(value, float) and "." not in text else text
