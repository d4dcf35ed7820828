"""Readings out of ROS messages of any type, and answers into them."""

from __future__ import annotations

import importlib
import importlib.util
import math
import numbers
import re
from collections.abc import Iterator, Sequence
from functools import cache
from pathlib import Path
from typing import Any

from ..protocol.errors import InputError
from ..protocol.inputs import Input
from ..swarm.problems import suggestion

_Step = str | int  # a field's name, or a place in an array
_PLACED = ("geometry_msgs.", "nav_msgs.")  # packages whose numbers depend on the frame
_QUATERNION = "geometry_msgs/Quaternion"
_INTEGER = re.compile(r"(u?)int(\d+)")


def full_name(kind: str) -> str:
    """A message type as DDS lists it."""
    package, *_, name = kind.split("/")
    return f"{package}/msg/{name}"


@cache
def message_class(kind: str) -> Any:
    """The class of a type, or None if its package is not installed here."""
    package, _, name = full_name(kind).split("/")
    # A file must not make us import just anything.
    found = importlib.util.find_spec(package)
    folders = (found and found.submodule_search_locations) or ()
    if not any(Path(folder, "msg", "__init__.py").is_file() for folder in folders):
        return None
    module = importlib.import_module(f"{package}.msg")
    known = [one for one in dir(module) if _fields(getattr(module, one))]
    if name not in known:
        raise InputError(f"{package} has no message {name}{suggestion(name, known)}")
    return getattr(module, name)


def type_warnings(inputs: Sequence[Input]) -> Iterator[str]:
    """Raise InputError for a wrong type or field, as far as this machine can tell."""
    for one in inputs:
        try:
            kind = message_class(one.type) if one.type else None
            if kind:
                Converter(one, kind)
        except InputError as error:
            raise InputError(f"input {one.name}: {error.problems[0]}") from None
        if one.type and not kind:
            yield f"input {one.name}: {one.type} is not installed here, so it is not checked"
        elif one.topic and not one.type:
            yield f"input {one.name} has no type, so its answer gets no topic of its own"
        elif (
            kind
            and "header" in _fields(kind)
            and kind.__module__.startswith(_PLACED)
            and not one.frame
        ):
            yield f"input {one.name} has no frame, so readings in different frames would be mixed"


class Converter:
    """Between one input and one type. It raises InputError if they do not fit."""

    def __init__(self, one: Input, kind: Any) -> None:
        self._input, self.kind, self.stamped = one, kind, "header" in _fields(kind)
        if one.frame and not self.stamped:
            raise InputError(f"frame is given, but {kind.__name__} has no header")
        self._paths: list[list[_Step]] = []
        self._whole = ""  # an array that is the reading, and so must have just its size
        for field in one.field:
            path: list[_Step] = [int(w) if w.isdigit() else w for w in re.findall(r"\w+", field)]
            form = _form_of(kind, path, field)
            if _element(form) and len(one.field) == 1:
                self._whole, form = field, _element(form)
                self._paths += [[*path, place] for place in range(one.size)]
            else:
                self._paths.append(path)
            _check_number(form, field, one.angle)
        if len(self._paths) != one.size:
            raise InputError(f"{one.field[0]} is one number, but the input has {one.size}")
        self._forms = [_form_of(kind, path, str(path)) for path in self._paths]

    def read(self, message: Any) -> list[float]:
        """The numbers in a message. InputError says why it holds no reading."""
        one = self._input
        if one.frame and (frame := message.header.frame_id).lstrip("/") != one.frame.lstrip("/"):
            raise InputError(f"its frame is {frame[:80]!r}, not {one.frame!r} (frame)")
        try:
            if self._whole and (size := len(_at(message, self._paths[0][:-1]))) != one.size:
                raise InputError(f"its {self._whole} holds {size} numbers, not {one.size} (size)")
            reading = [_number(_at(message, path)) for path in self._paths]
        except IndexError:
            raise InputError(f"an array in it is too short for {', '.join(one.field)}") from None
        if not one.admits(reading):
            cause = "outside min and max" if math.isfinite(sum(reading)) else "not finite"
            raise InputError(f"its reading is {cause}")
        return reading

    def message(self, answer: Sequence[float]) -> Any:
        """A message that holds the answer where a reading would be, and defaults elsewhere."""
        message = self.kind()
        for path, form, value in zip(self._paths, self._forms, answer, strict=True):
            holder = message
            for depth, step in enumerate(path):
                if isinstance(step, int) and len(holder) <= step:
                    element = _form_of(self.kind, path[: depth + 1], "")
                    holder.extend(_default(element) for _ in range(step + 1 - len(holder)))
                if depth < len(path) - 1:
                    holder = _at(holder, [step])
            put = holder.__setitem__ if isinstance(step, int) else holder.__setattr__
            put(step, _default(form, value))
        return message


def _fields(kind: Any) -> dict[str, str]:
    return dict(kind.get_fields_and_field_types()) if hasattr(kind, "SLOT_TYPES") else {}


def _element(form: str) -> str:
    """The type of an array's elements, or "" for any other type."""
    found = re.fullmatch(r"sequence<([^,]+)(?:,.*)?>|(.+)\[\d+]", form)
    return (found[1] or found[2]) if found else ""


def _inner(form: str) -> dict[str, str]:
    """The fields of a type that is a message."""
    return _fields(message_class(form)) if "/" in form and not _element(form) else {}


def _form_of(kind: Any, path: Sequence[_Step], field: str) -> str:
    form = ""
    for step in path:
        known = _inner(form) if form else _fields(kind)
        if isinstance(step, int):
            length = re.search(r"(\d+)[]>]$", form)
            if not _element(form) or (length and step >= int(length[1])):
                raise InputError(f"{kind.__name__} has no {field}: that part is a {form}")
            form = _element(form)
        elif step in known:
            form = known[step]
        else:
            hint = suggestion(step, known) or f"; there are {', '.join(known)}" * bool(known)
            raise InputError(f"{kind.__name__} has no field {field}{hint}")
    return form


def _check_number(form: str, field: str, angle: bool) -> None:
    if form in ("double", "float", "boolean") or _INTEGER.fullmatch(form):
        return
    if form == _QUATERNION and angle:
        return
    inner = _inner(form)
    hint = f"; name its parts, such as {field}.{next(iter(inner))}" if inner else ""
    hint = "; for its yaw, set angle to true" if form == _QUATERNION else hint
    raise InputError(f"the field {field} is a {form}, not a number{hint}")


def _at(value: Any, path: Sequence[_Step]) -> Any:
    for step in path:
        value = value[step] if isinstance(step, int) else getattr(value, step)
    return value


def yaw_of(q: Any) -> float:
    """The heading of a quaternion, or NaN if that is zero."""
    sine, cosine = 2 * (q.w * q.z + q.x * q.y), q.w * q.w + q.x * q.x - q.y * q.y - q.z * q.z
    return math.atan2(sine, cosine) if q.x or q.y or q.z or q.w else math.nan


def _number(value: Any) -> float:
    return float(value) if isinstance(value, numbers.Real) else yaw_of(value)


def _default(form: str, value: float = 0.0) -> Any:
    """A value of this type that is as near to `value` as can be."""
    if form == _QUATERNION:
        return message_class(form)(z=math.sin(value / 2), w=math.cos(value / 2))
    if "/" in form:
        return message_class(form)()
    if whole := _INTEGER.fullmatch(form):
        top = 2 ** (int(whole[2]) - (not whole[1]))
        return max(0 if whole[1] else -top, min(round(value), top - 1))
    return value >= 0.5 if form == "boolean" else value
