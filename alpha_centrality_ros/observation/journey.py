"""What a bag says of the robots' motion: their orders, their places and their statuses."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Sequence
from typing import Any

from ..motion.messages import ARRIVED, Order
from ..protocol.errors import printable
from .bags import types
from .orders import HeldOrders, identity, point_of
from .view import SILENT, UNHEARD

KINDS = (types.ROBOT_POSE, types.MOTION_STATUS, types.ORDERS)
_SILENCE = 2.0  # seconds


class Journey:
    """As of the last message that it was given. Robots go by their namespaces."""

    def __init__(self) -> None:
        self.held = HeldOrders()
        self.orders: dict[tuple[str, int], Order] = {}  # by identity, as they came
        self.places: dict[str, complex | None] = {}
        self._statuses: dict[str, tuple[str, float]] = {}

    def hear_motion(self, kind: str, message: Any, now: float) -> None:
        """Take a RobotPose or a MotionStatus. A robot without a pose sends only the second."""
        self._statuses[message.robot] = (printable(message.status[:30]), now)
        if kind == types.ROBOT_POSE:
            self.places[message.robot] = point_of(message.place)

    def hear_orders(self, name: str, message: Any, now: float) -> bool:
        """Say whether an order has just come. A robot's first word may tell of an old one."""
        before, order = self.held.of(name), self.held.hear(name, message, now)
        if not (order and order.kind):
            return False
        known = self.orders.get(identity(order))
        if known is None or order.point:
            self.orders[identity(order)] = order
        return known is None and before is not None

    def statuses(self, names: Iterable[str], now: float) -> list[str]:
        """The motion status of each of these robots, or none if no robot moves."""
        said = (self._statuses.get(name, (UNHEARD, now)) for name in names if self._statuses)
        return [status if now - when <= _SILENCE else SILENT for status, when in said]


def arrival_text(statuses: Sequence[str]) -> str:
    """How many have arrived, and what the others do."""
    others = Counter(status for status in statuses if status != ARRIVED).most_common()
    arrived = f"{statuses.count(ARRIVED)} of {len(statuses)} arrived"
    return ", ".join([arrived, *(f"{count} {status}" for status, count in others)])
