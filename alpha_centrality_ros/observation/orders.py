"""The order in force and the meeting point, from the messages of a running or recorded swarm."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from ..motion.messages import GATHER, GOAL, Order, Orders
from ..motion.orders import AGREED_PERIOD, checked, is_point, rank
from ..motion.settings import MEETING_POINT
from ..protocol.errors import printable
from ..protocol.packing import packing_of
from ..swarm.model import Swarm
from .formatting import metres

_SILENCE = 3.5 * AGREED_PERIOD


def point_of(values: Sequence[float]) -> complex | None:
    """An [x, y] from a message, if it is one."""
    return complex(*values) if is_point(values) else None


def identity(order: Order) -> tuple[str, int]:
    """What stays the same when a gathering settles, or a serial is renewed."""
    return order.kind, (order.sent or order.serial) if order.kind else 0


class HeldOrders:
    """The order that each robot last said it holds. Robots go by their namespaces."""

    def __init__(self) -> None:
        self._said: dict[str, tuple[Order, float]] = {}

    def hear(self, name: str, message: Any, now: float) -> Order | None:
        """Take an Orders message from any source, and give its order unless that is unsound."""
        one = message.order
        order = Order(one.serial, one.sent, one.kind, tuple(map(float, one.point)), one.heading)
        if not checked(Orders(order=order)):
            return None
        self._said[name] = (order, now)
        return order

    def of(self, name: str) -> Order | None:
        """A robot's own."""
        return self._said[name][0] if name in self._said else None

    def _recent(self) -> dict[str, Order]:
        """A robot that has fallen silent may hold an order that the others never heard."""
        last = max((when for _, when in self._said.values()), default=0.0)
        return {name: one for name, (one, when) in self._said.items() if last - when < _SILENCE}

    def in_force(self) -> Order | None:
        """The newest, or None if no robot has spoken."""
        return max(self._recent().values(), key=rank, default=None)

    def behind(self) -> list[str]:
        """The robots that hold an older one."""
        newest = identity(self.in_force() or Order())
        return [name for name, one in self._recent().items() if identity(one) != newest]


def order_text(order: Order | None, swarm: Swarm | None) -> str:
    """In a few words, or empty if nothing is known."""
    motion = swarm.motion if swarm else None
    if motion and motion.settings.follow:
        return f"following {printable(motion.settings.follow)}"
    if order is None:
        return ""
    if order.kind == GOAL:
        return f"goal {metres(order.point)}, heading {order.heading:.3g} rad"
    if order.kind == GATHER:
        return f"gather at {metres(order.point)}" if order.point else "gather"
    return "none yet" + "; gathering from the starts" * bool(
        swarm and motion and not swarm.unplaced
    )


def meeting_parts(state: Any, swarm: Swarm | None) -> slice:
    """Where the meeting point is in x. Only the swarm's file can name a followed input."""
    packing = packing_of(state)
    if not packing.inputs:
        return slice(0 if packing.angles else None)
    follow = swarm.motion.settings.follow if swarm and swarm.motion else None
    firsts = {block.input.name: block.parts.start for block in packing.blocks}
    first = firsts.get(follow or "", firsts.get(MEETING_POINT))
    return slice(0) if first is None else slice(first, first + 2)


def meeting_point(
    order: Order | None, x: Sequence[float], state: Any, swarm: Swarm | None
) -> complex | None:
    """That of a robot which holds this order and this estimate."""
    return point_of(order.point if order and order.point else x[meeting_parts(state, swarm)])
