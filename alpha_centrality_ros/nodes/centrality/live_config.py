"""Keeps a robot's configuration and its node's parameters in step."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

from rcl_interfaces.msg import SetParametersResult
from rclpy.parameter import Parameter

from ...interface import parameters
from ...protocol.config import RobotConfig
from ...protocol.errors import InputError
from ...protocol.messages import NONE
from ..runtime.base import TickingNode


class LiveConfig:
    """Calls `on_change` with each new configuration. It may refuse one with InputError."""

    def __init__(self, node: TickingNode, on_change: Callable[[RobotConfig], None]) -> None:
        self._node = node
        self._on_change = on_change
        self._ours = False
        self._x0_is_stale = False
        self.typed = False  # x0 has been given anew, if only as it was
        self.config = parameters.from_parameters(node.robot_name(), node.given)
        self._links = parameters.link_specs(self.config.name, list(self.config.weights))
        for name in node.given:
            if name.startswith((parameters.WEIGHT, parameters.BOUNDS)) and name not in self._links:
                raise InputError(f"{name} does not name the namespace of one of the neighbors")
        inputs = [one.name for one in self.config.settings.inputs]
        if inputs:
            node.given.setdefault("x0", NONE)
        node.declare({**parameters.OWN, **self._links}, live=True)
        node.declare({**parameters.START, **parameters.SETTINGS, **parameters.input_specs(inputs)})
        node.warn_of_unknown_parameters()
        node.add_on_set_parameters_callback(self._on_set)

    def set_x0(self, x0: Sequence[float]) -> None:
        """Take x0 from elsewhere than a parameter."""
        config = replace(self.config, x0=tuple(x0))
        self._on_change(config)
        self._x0_is_stale |= config != self.config
        self.config = config
        self._node.given["x0"], self.typed = list(x0), True

    def show_x0(self) -> None:
        """Bring the parameter up to date. That costs an event, so it is not done every time."""
        if self._x0_is_stale:
            self._x0_is_stale = False
            with self._own_change():
                self._node.set_parameters([Parameter("x0", value=list(self.config.x0))])

    def _on_set(self, changes: Sequence[Parameter]) -> SetParametersResult:
        with self._node.lock:
            try:
                if not self._ours:
                    self._apply({change.name: change.value for change in changes})
            except InputError as error:
                return SetParametersResult(successful=False, reason="; ".join(error.problems))
        return SetParametersResult(successful=True)

    def _apply(self, changes: Mapping[str, Any]) -> None:
        node = self._node
        for name, value in changes.items():
            if name == "use_sim_time" or value is None:
                raise InputError(f"{name} cannot be {'unset' if value is None else 'changed now'}")
        config = parameters.from_parameters(self.config.name, {**node.given, **changes})
        self._on_change(config)
        self.config = config
        node.given.update(changes)
        self.typed |= "x0" in changes
        links = parameters.link_specs(config.name, list(config.weights))
        with self._own_change():
            for name in self._links.keys() - links.keys():
                node.undeclare_parameter(name)
                node.given.pop(name, None)
            node.declare({n: spec for n, spec in links.items() if n not in self._links}, live=True)
        self._links = links

    @contextmanager
    def _own_change(self) -> Iterator[None]:
        self._ours = True
        try:
            yield
        finally:
            self._ours = False
