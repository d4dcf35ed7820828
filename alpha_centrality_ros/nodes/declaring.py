"""Declares parameters from their Specs."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from rcl_interfaces.msg import FloatingPointRange, ParameterDescriptor
from rclpy.node import Node

from ..bringup.parameters import Spec


def take_overrides(node: Node) -> dict[str, Any]:
    """The values that the node was started with, so that they can be checked as a whole.

    The node must have been made with `automatically_declare_parameters_from_overrides`.
    """
    values = {}
    for name, parameter in node.get_parameters_by_prefix("").items():
        if name not in ("use_sim_time", "start_type_description_service"):
            values[name] = parameter.value
            node.undeclare_parameter(name)
    return values


def declare(node: Node, name: str, spec: Spec, values: Mapping[str, Any], live: bool) -> None:
    """Declare one parameter. Only a `live` one can be set while the node runs."""
    # ROS would refuse `1` for a double, so the types are left open and checked by the node.
    descriptor = ParameterDescriptor(
        description=spec.description,
        additional_constraints=spec.constraint,
        dynamic_typing=True,
        read_only=not live,
    )
    if spec.range:
        bounds = FloatingPointRange(
            from_value=float(spec.range.low), to_value=float(spec.range.high)
        )
        descriptor.floating_point_range = [bounds]
    node.declare_parameter(name, values.get(name, spec.default), descriptor, ignore_override=True)
