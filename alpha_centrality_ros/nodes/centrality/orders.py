"""Takes the operator's orders, carries them over the links, and sets the robot's reading."""

from __future__ import annotations

import math
from collections.abc import Collection, Iterator
from typing import Any

from geometry_msgs.msg import PoseStamped
from rclpy.qos import QoSProfile
from std_msgs.msg import Empty

import alpha_centrality_ros.msg as msg

from ...host.security import FORBIDDEN, secured
from ...interface import topics
from ...interface.sensor_messages import yaw_of
from ...motion.messages import GATHER, GOAL, Order
from ...motion.orders import OrderBook, is_point
from ...motion.settings import topic_for
from ...protocol.errors import InputError
from ...protocol.robot import Robot
from ..runtime import wire
from ..runtime.base import TickingNode
from ..runtime.intake import SENDING, Arrival, Inbox, best_effort
from ..runtime.neighbors import NeighborInboxes

_QOS = (best_effort(5), QoSProfile(depth=5))  # the first matches anyone, the second loses nothing


class OrderRelay:
    """Call `tick` at the rate in motion/orders.py."""

    def __init__(self, node: TickingNode, now: float) -> None:
        self._node, self.book = node, OrderBook(now, node.inherited.get("orders"))
        self._publisher = node.create_publisher(msg.Orders, topics.ORDERS, SENDING)
        self._motion_node = Inbox(node, msg.Orders, topics.MOTION_ORDERS)
        self._neighbors = NeighborInboxes(node, msg.Orders, topics.ORDERS)
        self._follow, frame = (node.get_parameter(key).value for key in ("follow", "global_frame"))
        self._frames = (topic_for(frame, node.robot_name()), topics.WORLD_FRAME, "")
        self._operator: list[Inbox] = []
        try:
            for kind, topic in ((Empty, topics.GATHER), (PoseStamped, topics.GOAL)):
                name = topics.beside(node.get_namespace(), topic)
                self._operator += [Inbox(node, kind, name, qos) for qos in _QOS]
        except RuntimeError as error:  # keys that were made for version 0.2
            node.get_logger().error(
                f"cannot listen for orders: {FORBIDDEN if secured() else error}"
            )

    def tick(self, robot: Robot, awaited: Collection[str] | None, now: float) -> None:
        """`awaited` is as for `OrderBook.tick`."""
        before = self.book.order
        for arrival in sorted(self._arrivals(), key=lambda one: one.sent):
            try:
                self._submit(arrival, now)
            except InputError as error:
                text = f"ignored an order: {error.problems[0]}"
                self._node.get_logger().warning(text, throttle_duration_sec=1.0)
        self._neighbors.follow(robot.config.weights)
        heard = dict(self._neighbors.heard())
        if message := self.book.tick(heard, wire.take(self._motion_node), awaited, now):
            self._publisher.publish(wire.encode(message))
        if (order := self.book.order).serial != before.serial and order.kind:
            self._node.get_logger().info(f"new order: {order.kind}", throttle_duration_sec=1.0)
        self.book.set_reading(robot)

    def _arrivals(self) -> Iterator[Arrival]:
        return (one for inbox in self._operator for one in inbox.arrivals())

    def _submit(self, arrival: Arrival, now: float) -> None:
        message, sent, received = arrival
        if self._follow:
            raise InputError(f"the swarm follows {self._follow}")
        order = Order(0, sent, GATHER) if isinstance(message, Empty) else self._goal(message, sent)
        if not self.book.submit(order, (received - sent) * 1e-9, now):
            raise InputError("it was sent before the one in force, by their senders' clocks")

    def _goal(self, message: Any, sent: int) -> Order:
        frame, at, turn = message.header.frame_id, message.pose.position, message.pose.orientation
        heading = yaw_of(turn) if any((turn.x, turn.y, turn.z, turn.w)) else 0.0
        if frame.lstrip("/") not in self._frames:
            raise InputError(f"the goal is in the frame {frame!r}, and not in {self._frames[0]}")
        if not (is_point((at.x, at.y)) and math.isfinite(heading)):
            raise InputError("the goal's position or orientation is not finite")
        return Order(0, sent, GOAL, (at.x, at.y), heading)
