"""What this package's nodes have in common."""

from __future__ import annotations

import threading
from collections.abc import Callable, Mapping
from typing import Any

from rcl_interfaces.msg import FloatingPointRange, IntegerRange, ParameterDescriptor
from rclpy.node import Node
from rclpy.parameter import Parameter

from ...motion.settings import absolute_topic
from ...protocol.errors import InputError
from ...protocol.specs import Range, Spec
from ...swarm.names import namespace
from .intake import Arrival
from .pace import Pace

_TYPE_SERVICE = "start_type_description_service"


class TickingNode(Node):  # type: ignore[misc]
    """A node whose `tick` the host calls at its `pace`, with `lock` held.

    `given` holds the parameters that it was started with, so that they can be checked as a whole.
    `inherited` is the `handover` of the node that this one replaces after a change of network.
    A `lean` node has no services, and only the topics that a swarm needs to agree.
    """

    pace: Pace

    def __init__(
        self, name: str, inherited: dict[str, Any] | None = None, lean: bool = False, **options: Any
    ) -> None:
        self.lean = lean
        if lean:
            no_types = Parameter(_TYPE_SERVICE, value=False)
            options.update(
                enable_rosout=False, start_parameter_services=False, parameter_overrides=[no_types]
            )
        super().__init__(name, automatically_declare_parameters_from_overrides=True, **options)
        self.lock = threading.RLock()  # services are answered in another thread
        self.chores: list[tuple[Pace, Callable[[], None]]] = []  # work at other paces
        self.given: dict[str, Any] = {}
        for key, parameter in self.get_parameters_by_prefix("").items():
            if key not in ("use_sim_time", _TYPE_SERVICE):
                self.given[key] = [] if parameter.value is None else parameter.value
                self.undeclare_parameter(key)
        self.inherited = inherited or {}
        self.given = self.inherited.get("given", self.given)

    def declare_parameters(self, namespace: str, parameters: Any, *more: Any, **named: Any) -> Any:
        """An empty list arrives with no type, which rclpy takes only where the type is open."""
        for _, *rest in parameters:
            if len(rest) == 2 and rest[0] is None:
                rest[1].dynamic_typing = True
        return super().declare_parameters(namespace, parameters, *more, **named)

    def robot_name(self) -> str:
        """The robot that this node belongs to."""
        name: str = self.get_namespace().rpartition("/")[2]
        if namespace(name) != name:
            raise InputError(
                f"the node's namespace names the robot, and {self.get_namespace()!r} cannot; "
                "start it with, for example, --ros-args -r __ns:=/r1"
            )
        return name

    def sent_at(self, arrival: Arrival) -> float:
        """When a message was sent, by the clock that stamped it."""
        return self.pace.now if self.pace.simulated else (arrival.sent or arrival.received) * 1e-9

    def topic_of(self, robot: str, setting: str) -> str:
        """For a simulator, which lives in the swarm's prefix: the topic that a robot uses."""
        return absolute_topic(setting, robot, self.get_namespace().rstrip("/"))

    def declare(self, specs: Mapping[str, Spec], live: bool = False) -> None:
        """Declare parameters. Only `live` ones can be set while the node runs."""
        for name, spec in specs.items():
            bounded = spec.kind if isinstance(spec.kind, Range) else None
            # ROS would refuse `1` for a double, so the types are left open and checked by us.
            descriptor = ParameterDescriptor(
                description=spec.description,
                additional_constraints=spec.constraint or ("" if bounded else str(spec.kind)),
                dynamic_typing=True,
                read_only=not live,
            )
            if bounded and bounded.whole:
                whole = IntegerRange(from_value=int(bounded.low), to_value=int(bounded.high))
                descriptor.integer_range = [whole]
            elif bounded:
                low, high = float(bounded.low), float(bounded.high)
                descriptor.floating_point_range = [
                    FloatingPointRange(from_value=low, to_value=high)
                ]
            value = self.given.get(name, spec.default)
            if isinstance(value, list) and not value:
                value = spec.default
            self.declare_parameter(name, value, descriptor, ignore_override=True)

    def warn_of_unknown_parameters(self) -> None:
        """A mere warning, because a parameter file may serve other nodes too."""
        for name in self.given:
            if not self.has_parameter(name):
                self.get_logger().warning(f"ignoring the unknown parameter {name}")

    def tick(self) -> None:
        """Do one period's work."""
        raise NotImplementedError

    def cut_off(self) -> bool:
        """Whether the node misses a robot that it should hear."""
        return False

    def handover(self) -> dict[str, Any]:
        """What the node's successor should know."""
        return {"given": self.given}

    def finish(self) -> None:
        """Say the node's last words, while ROS still works."""
