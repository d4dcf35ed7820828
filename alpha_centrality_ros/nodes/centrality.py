"""The node /ROBOT/alpha_centrality."""

from __future__ import annotations

import secrets
from typing import Any

from rclpy.node import Node

import alpha_centrality_ros.msg as msg

from ..bringup import parameters
from ..protocol.errors import InputError
from ..protocol.robot import Robot
from ..swarm.names import namespace
from . import topics, wire
from .declaring import declare, take_overrides
from .intake import Inbox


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
        self._robot = Robot(share, boot=1 + secrets.randbelow(2**32 - 1))
        # Reliable, so that subscribers of either kind match. Robots listen best effort.
        self._publisher = self.create_publisher(msg.State, topics.STATE, 10)
        self._inboxes = {
            other: Inbox(self, msg.State, topics.sibling(self.get_namespace(), other, topics.STATE))
            for other in share.weights
        }
        self._publisher.publish(wire.encode(self._robot.state))

    def _declare(self, given: dict[str, Any], links: dict[str, parameters.Spec]) -> None:
        specs = {**parameters.OWN, **links, **parameters.SETTINGS}
        for name, spec in specs.items():
            declare(self, name, spec, given, live=False)
        for name in sorted(given.keys() - specs.keys()):
            if name.startswith(parameters.WEIGHT):
                raise InputError(f"{name} does not name the namespace of one of the neighbors")
            self.get_logger().warning(f"ignoring the unknown parameter {name}")

    def tick(self) -> None:
        """Run one round."""
        robot = self._robot
        for name, inbox in self._inboxes.items():
            if (message := inbox.take()) is not None:
                robot.receive(name, wire.decode(message))
        self._publisher.publish(wire.encode(robot.tick()))
        while robot.notices:
            notice = robot.notices.popleft()
            if notice.warning:
                self.get_logger().warning(notice.text)
            else:
                self.get_logger().info(notice.text)
