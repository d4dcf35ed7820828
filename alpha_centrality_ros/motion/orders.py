"""The order in force, as a robot's centrality node takes it and passes it over the links.

Orders compete as control requests do: see protocol/newest.py. But many robots hear the same one
from the operator. So its serial is the operator's timestamp, unless that would not outrank the
last. Then all give it the same serial, and so does a robot that has missed the orders before.
"""

from __future__ import annotations

import math
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace

from ..protocol.limits import MAX_INPUT
from ..protocol.newest import Newest
from ..protocol.robot import Robot
from .messages import GATHER, GOAL, Order, Orders
from .repeater import Repeater
from .settings import MEETING_POINT

RATE = 10.0  # calls of `tick` a second
PERIOD = 1.0  # seconds between two messages with no news
AGREED_PERIOD = 2.0  # the same, while all who listen have said that they hold this order
_HOLD = 3.5 / RATE  # before it issues another, as neighbours take what they hear twice in a row
_RECENT = 3.0  # seconds: the longest that a message is usually on its way
_OTHER_CLOCK = 600.0  # seconds: timestamps further apart say nothing of which order came first
_OWN = ""  # the motion node, among the neighbours


def rank(order: Order) -> tuple[object, ...]:
    """The highest wins. A gathering that has settled outranks the same one before it did."""
    return order.serial, order.sent, order.kind, tuple(order.point), order.heading


def is_point(values: Sequence[float]) -> bool:
    """Whether these are an x and a y."""
    return len(values) == 2 and all(abs(value) <= MAX_INPUT for value in values)


def checked(message: Orders | None) -> Orders | None:
    """The message with tuples for its lists, if a correct robot could have sent it."""
    if message is None:
        return None
    order = message.order
    points = (order.point, message.reading, message.offset)
    sizes = {GOAL: (2,), GATHER: (0, 2), "": (0,)}.get(order.kind, ())
    if not (
        all(is_point(one) for one in points if len(one))
        and len(order.point) in sizes
        and math.isfinite(order.heading)
        and 0 <= message.max_speed <= MAX_INPUT
    ):
        return None
    point, reading, offset = map(tuple, points)
    return replace(message, order=replace(order, point=point), reading=reading, offset=offset)


class OrderBook:
    """Times are seconds on the wall clock. `kept` is an earlier `message`, to go on from."""

    def __init__(self, now: float, kept: Orders | None = None) -> None:
        self._own = kept or Orders()  # the motion node's last word
        self.order, self._complete = self._own.order, self._own.complete
        self._newest: Newest[Order] = Newest(round(2 * RATE), rank)
        self._heard: dict[str, tuple[Orders, float]] = {}
        self._confirmed: set[str] = set()
        self._unissued: Order | None = None
        self._learned, self._listened = -math.inf, now
        self._ticks, self._next_issue, self._repeater = 0, now, Repeater()

    def submit(self, order: Order, delay: float, now: float) -> bool:
        """Take the operator's message, unless a later one has overtaken it.

        `delay` is the time from its sending, by the operator's clock, to its arrival, by ours.
        """
        last = self._unissued or self.order
        older = (last.sent - order.sent) * 1e-9
        if order.sent and not older:
            return True  # it has come twice, or from a neighbour first
        if order.kind == last.kind == GATHER and now - self._learned < _RECENT:
            self._learned = now
            return True  # it is being repeated, and the robots' readings must not move with them
        doubtful = abs(delay) > _RECENT or now - self._learned < _RECENT
        if order.sent and 0 < older < _OTHER_CLOCK and doubtful:
            return False
        self._unissued, self._learned = order, now
        return True

    def cancel(self) -> None:
        """End the order in force, as after a reset of a simulated world."""
        if self.order.kind:
            self.order = Order(self.order.serial + 1)

    def tick(
        self,
        neighbors: Mapping[str, Orders],
        own: Orders | None,
        awaited: Collection[str] | None,
        now: float,
    ) -> Orders | None:
        """Take what the neighbours and the motion node have sent, and give the message if due.

        `awaited` names the neighbours, and is None while the robot has yet to hear from them.
        """
        self._ticks += 1
        if renewed := self._newest.renewed(self.order.serial, self._ticks):
            self.order = replace(self.order, serial=renewed)
        self._listen({**neighbors, _OWN: own}, now)
        free = now >= self._next_issue and self._newest.may_issue(self.order.serial)
        if self._unissued and free:
            self._next_issue = now + _HOLD
            serial = max(self.order.serial + 1, self._unissued.sent // 1000)
            self.order, self._unissued = replace(self._unissued, serial=serial), None
        if awaited is None:
            self._listened = now
        else:  # a robot of version 0.2 never answers
            self._complete |= self._confirmed >= set(awaited) or now - self._listened > _RECENT
        message = self.message()
        lacking = not self._complete or any(
            said.order != self.order or not said.complete for said, _ in self._heard.values()
        )
        agreed = self._heard.keys() >= {_OWN, *(awaited or ())}
        period = 0 if lacking else AGREED_PERIOD if agreed else PERIOD
        due = self._repeater.due(replace(message, sequence=0), period, now)
        return message if due else None

    def _listen(self, arrived: Mapping[str, Orders | None], now: float) -> None:
        sound = {name: one for name, message in arrived.items() if (one := checked(message))}
        self._own = sound.get(_OWN, self._own)
        heard = self._heard | {name: (one, now) for name, one in sound.items()}
        self._heard = {
            name: one
            for name, one in heard.items()
            if now - one[1] < 2.5 * (PERIOD if name == _OWN else AGREED_PERIOD)
        }
        said = {name: one for name, (one, _) in self._heard.items()}
        words = ((name, one.sequence, one.order) for name, one in said.items())
        for name, _, order in self._newest.confirmed(words):
            self._confirmed.add(name)
            self._complete |= said[name].complete
            if rank(order) > rank(self.order):
                self._learned = self._learned if order.sent == self.order.sent else now
                self.order = order

    def message(self) -> Orders:
        """What to tell the others. Only the reading of a gathering is worth keeping."""
        own, order = self._own, self.order
        reading = own.reading if own.order.serial == order.serial and order.kind == GATHER else ()
        return replace(
            own, sequence=self._ticks, complete=self._complete, order=order, reading=reading
        )

    def set_reading(self, robot: Robot) -> None:
        """Give the robot its reading of the meeting point."""
        order, own = self.order, self._own
        current = _OWN in self._heard and own.order.serial == order.serial
        # Without word from the motion node, a gathering's reading stands and a running one lapses.
        if reading := order.point or (own.reading if current else ()):
            set_reading(robot, reading)
        elif current and order.kind:
            set_reading(robot, (math.nan, math.nan))
        elif not order.kind:
            set_reading(robot, None)


def set_reading(robot: Robot, reading: Sequence[float] | None) -> None:
    """Put a reading of the meeting point into the robot's x0, or for None the typed one."""
    blocks = robot.config.settings.packing.blocks
    own = [one.parts for one in blocks if (one.input.name, one.input.size) == (MEETING_POINT, 2)]
    if own:
        parts = own[0]
    elif not blocks and len(robot.x0) == 2 and reading and is_point(reading):
        parts = slice(None)  # only an input can lack a reading
    else:
        return
    if robot.x0[parts] != (wanted := tuple(reading or robot.config.x0[parts])):
        robot.read(parts, wanted)
