"""Reads a SetTarget request."""

from __future__ import annotations

from typing import Any

from ...protocol.control.requests import Target
from ...protocol.errors import InputError
from ...protocol.messages import EQUAL
from ...swarm.names import name_problems, namespace


def target_of(request: Any) -> Target:
    """What the request asks for. None stands for the configured weights."""
    mapped = bool(request.robots or request.targets)
    if sum((request.target != 0, mapped, request.equal, request.reset)) != 1:
        raise InputError(
            "fill in exactly one of: a positive target, robots with targets, equal, reset"
        )
    if not mapped:
        return EQUAL if request.equal else None if request.reset else float(request.target)
    if len(request.robots) != len(request.targets):
        raise InputError(f"{len(request.robots)} robots came with {len(request.targets)} targets")
    if problems := [problem for _, problem in name_problems(request.robots)]:
        raise InputError(*problems)
    return dict(zip(map(namespace, request.robots), request.targets, strict=True))
