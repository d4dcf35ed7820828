"""What an operator can tell one robot's motion node: its services, and its live parameters."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from rcl_interfaces.msg import SetParametersResult
from rclpy.parameter import Parameter
from std_srvs.srv import SetBool, Trigger

from ...interface import topics
from ...interface.motion_parameters import LIVE, from_motion_parameters
from ...motion.pilot import Pilot
from ...protocol.errors import InputError
from ..runtime.base import TickingNode


class Controls:
    """The callbacks run in another thread than the ticks."""

    def __init__(self, node: TickingNode, pilot: Pilot, followed: bool) -> None:
        self._node, self._pilot, self._followed = node, pilot, followed
        self._resumed = False
        node.create_service(Trigger, topics.RESUME, self._resume)
        node.create_service(SetBool, topics.ENABLE, self._enable)
        node.add_on_set_parameters_callback(self._on_set)

    def resumed(self) -> bool:
        """Whether motion/resume has been called since the last look."""
        resumed, self._resumed = self._resumed, False
        return resumed

    def show_remembered(self) -> None:
        """Bring the parameters up to what was set before this node restarted."""
        node, orders = self._node, self._pilot.orders
        for name, value in (("offset", list(orders.offset)), ("max_speed", orders.max_speed)):
            if value and value != node.given.get(name):
                node.set_parameters([Parameter(name, value=value)])

    def _resume(self, _: Any, response: Any) -> Any:
        with self._node.lock:
            self._resumed = True
        self._node.get_logger().info("told to trust its pose as it is now")
        response.success, response.message = True, "the next pose will be trusted"
        return response

    def _enable(self, request: Any, response: Any) -> Any:
        if self._followed:
            response.success = not request.data
            response.message = "the swarm follows this robot, so it never drives it"
            return response
        with self._node.lock:
            self._pilot.adjust(handed_over=not request.data)
        response.success = True
        response.message = "it goes to its place" if request.data else "it is left to you"
        return response

    def _on_set(self, changes: Sequence[Parameter]) -> SetParametersResult:
        node, values = self._node, {one.name: one.value for one in changes if one.name in LIVE}
        with node.lock:
            try:
                config = from_motion_parameters({**node.given, **values})
            except InputError as error:
                return SetParametersResult(successful=False, reason="; ".join(error.problems))
            if "offset" in values:
                node.given["offset"] = [config.offset.real, config.offset.imag]
                self._pilot.adjust(offset=tuple(node.given["offset"]))
            if "max_speed" in values:
                node.given["max_speed"] = config.settings.max_speed
                self._pilot.adjust(max_speed=config.settings.max_speed)
        return SetParametersResult(successful=True)
