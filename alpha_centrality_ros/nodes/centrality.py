"""The node /ROBOT/alpha_centrality."""

from __future__ import annotations

import secrets
import threading
from concurrent.futures import ThreadPoolExecutor
from typing import Any

from rclpy.node import Node

import alpha_centrality_ros.msg as msg
import alpha_centrality_ros.srv as srv

from ..bringup import parameters
from ..protocol.control_status import control_status
from ..protocol.errors import InputError
from ..protocol.messages import ControlStatus
from ..protocol.qp import require_osqp, solve_column
from ..protocol.requests import check_target
from ..protocol.robot import Robot
from ..swarm.names import namespace
from . import topics, wire
from .control_service import target_of
from .declaring import declare, take_overrides
from .intake import LATCHED, Inbox


class CentralityNode(Node):  # type: ignore[misc]
    """Carries one Robot's messages. The host calls `tick` `rate` times a second."""

    def __init__(self, **options: Any) -> None:
        super().__init__(
            topics.NODE, automatically_declare_parameters_from_overrides=True, **options
        )
        name = self.get_namespace().rpartition("/")[2]
        if namespace(name) != name:
            raise InputError(
                f"the node's namespace names the robot, and {self.get_namespace()!r} cannot; "
                "start it with, for example, --ros-args -r __ns:=/r1"
            )
        given = take_overrides(self)
        share = parameters.from_parameters(name, given)
        self._declare(given, parameters.link_specs(name, list(share.weights)))
        self.rate = share.settings.rate
        if share.target is not None:
            require_osqp()
            check_target(share.target, share)
        self._lock = threading.Lock()  # services are answered in another thread
        # OSQP's import and its solves get a thread of their own, so that no round waits for them.
        pool = ThreadPoolExecutor(1, "osqp")
        boot = 1 + secrets.randbelow(2**32 - 1)
        self._robot = Robot(share, boot, lambda column: pool.submit(solve_column, column))
        self._status: ControlStatus | None = None
        self._status_publisher = self.create_publisher(msg.ControlStatus, topics.CONTROL, LATCHED)
        self.create_service(srv.SetTarget, topics.SET_TARGET, self._set_target)
        # Reliable, so that subscribers of either kind match. Robots listen best effort.
        self._publisher = self.create_publisher(msg.State, topics.STATE, 10)
        self._inboxes = {
            other: Inbox(self, msg.State, topics.sibling(self.get_namespace(), other, topics.STATE))
            for other in share.weights
        }
        self._publisher.publish(wire.encode(self._robot.state))

    def _declare(self, given: dict[str, Any], links: dict[str, parameters.Spec]) -> None:
        specs = {**parameters.OWN, **links, **parameters.START, **parameters.SETTINGS}
        for name, spec in specs.items():
            declare(self, name, spec, given, live=False)
        for name in sorted(given.keys() - specs.keys()):
            if name.startswith((parameters.WEIGHT, parameters.BOUNDS)):
                raise InputError(f"{name} does not name the namespace of one of the neighbors")
            self.get_logger().warning(f"ignoring the unknown parameter {name}")

    def _set_target(self, request: Any, response: Any) -> Any:
        try:
            target = target_of(request)
            if target is not None:
                require_osqp()
            with self._lock:
                self._robot.request(target)
        except InputError as error:
            response.message = "; ".join(error.problems)
        else:
            response.accepted = True
            response.message = f"{self._status_publisher.topic_name} will tell how it ends"
        return response

    def tick(self) -> None:
        """Run one round."""
        with self._lock:
            self._tick()

    def _tick(self) -> None:
        robot = self._robot
        for name, inbox in self._inboxes.items():
            if (message := inbox.take()) is not None:
                robot.receive(name, wire.decode(message))
        self._publisher.publish(wire.encode(robot.tick()))
        if (status := control_status(robot)) != self._status:
            self._status = status
            self._status_publisher.publish(wire.encode(status))
        while robot.notices:
            notice = robot.notices.popleft()
            if notice.warning:
                self.get_logger().warning(notice.text)
            else:
                self.get_logger().info(notice.text)
