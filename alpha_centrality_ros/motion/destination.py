"""Where a robot's place is, by the order in force and the swarm's answer.

An order only changes the robots' readings of the meeting point. A goal gives all the same one, and
so does a gathering once it has settled. The answer is then that point whatever the weights, so a
robot need not wait for it, and no robot that dies, restarts or returns can move it.
"""

from __future__ import annotations

import cmath
import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from ..protocol.counters import HIGH
from ..protocol.messages import SETTLED, Estimate
from .geometry import Pose
from .messages import GATHER, HANDED_OVER, IDLE, NO_CONSENSUS, WAITING, Orders
from .orders import PERIOD, checked, is_point, rank
from .repeater import Repeater
from .settings import MotionConfig
from .signals import Halt

_SPREADING = 1.0  # seconds in which the answer is still that to the order before
_ABSENT = 20.0  # seconds for which a settled gathering awaits the robots that it lacks
_UNSETTLED = Halt(NO_CONSENSUS, "x has not settled yet (wait_for_settled)")
_STILL = 0.001  # metres
_MOVED = 0.01  # metres by which a robot moves before its running reading does


class Destination:
    """`held` is what the robot has been told, once its centrality node has spoken."""

    def __init__(self, name: str, config: MotionConfig) -> None:
        self._config, self._followed = config, config.settings.follow == name
        self.held, self._heard, self._behind = Orders(), False, False
        self._adjusted: dict[str, Any] = {}  # since this node started
        self._repeater = Repeater()
        self.reset()

    def reset(self) -> None:
        """Forget the answers so far."""
        self._answer: complex | None = None
        self._trouble = _UNSETTLED
        self._most = (0, -math.inf)  # robots that have counted under this order, and since when
        self._rested: Sequence[float] = (math.inf, math.inf)
        self._ordered, self._settled = -math.inf, math.inf  # since when

    def adjust(self, **changes: Any) -> None:
        """Set `handed_over`, `offset` or `max_speed`."""
        self._adjusted |= changes
        self.held = replace(self.held, **changes)

    @property
    def handed_over(self) -> bool:
        """Whether someone else drives the robot."""
        return self._followed or self.held.handed_over

    def hear_orders(self, message: Orders | None, now: float) -> None:
        """Take the centrality node's word. Its first also tells what this node knew before."""
        if not (told := checked(message)):
            return
        if not self._heard:
            self.held, self._heard = replace(told, **self._adjusted), True
        held, order = self.held, self.held.order
        if rank(told.order) > rank(order) or order.serial >= HIGH:
            if told.order.serial != order.serial:
                held, self._answer = replace(held, reading=()), None
                self._ordered, self._settled = now, math.inf
                self._most = (0, now)
                self._trouble = Halt(IDLE, "the robots have yet to agree where to gather")
            order = told.order
        self._behind = told.order != order or not told.complete
        self.held = replace(held, order=order, complete=held.complete or told.complete)

    def hear_pose(self, pose: Pose | None) -> None:
        """Take the robot's pose, or None while that is in doubt."""
        held, here = self.held, (pose.position.real, pose.position.imag) if pose else ()
        if held.order.kind == GATHER:
            reading = held.reading or here
        elif self._followed or (self._config.awaits_order and not held.order.kind):
            still = here and held.reading and math.dist(here, held.reading) < _MOVED
            reading = held.reading if still else here
        else:
            reading = ()
        if reading != held.reading:
            self.held = replace(held, reading=reading)

    def hear_estimate(self, estimate: Estimate, usable: bool, placed: int, now: float) -> None:
        """Take the swarm's answer. `placed` robots know where they are."""
        config, first = self._config, self._config.meeting_part - 1
        point = tuple(estimate.x[first : first + 2] if first >= 0 else estimate.x)
        usable = usable and is_point(point)
        steady = self._steadiness(point if usable else None, estimate, now)
        if now - self._ordered < _SPREADING:
            return
        if not usable:
            self._answer, follow = None, config.settings.follow
            unseen = follow and f"no robot of its group has a reading of {follow} (follow)"
            self._trouble = Halt(NO_CONSENSUS, unseen or "the centrality node's x is not a point")
        elif steady >= 0 or not config.settings.wait_for_settled:
            self._answer = complex(*point)
        else:
            self._trouble = _UNSETTLED
        self._fix(point, steady, min(estimate.robots, placed), now)

    def _fix(self, point: Sequence[float], steady: float, counted: int, now: float) -> None:
        """Make a gathering's point that of its order, once a majority has long agreed on it."""
        order, robots = self.held.order, len(self._config.others) + 1
        if counted > self._most[0]:  # more readings are on their way
            self._most = (counted, now)
        if order.kind == GATHER and not order.point and 2 * counted > robots:
            # So long that a robot which has yet to take its reading would have unsettled it.
            wait = self._config.settings.consensus_timeout * (1 + robots / 5)
            if min(steady, now - self._most[1]) > wait + _ABSENT * (counted < robots):
                self.held = replace(self.held, order=replace(order, point=point))

    def _steadiness(self, point: Sequence[float] | None, estimate: Estimate, now: float) -> float:
        """For how long the meeting point has been settled, or a negative number."""
        if point and len(estimate.x) > 2:  # another input, which is noisy, never lets x settle
            if math.dist(point, self._rested) > _STILL:
                self._rested, self._settled = point, math.inf
            since = now + self._config.settings.consensus_timeout
        else:
            since = now if point and estimate.status == SETTLED else math.inf
        self._settled = min(self._settled, since) if since < math.inf else since
        return now - self._settled

    @property
    def place(self) -> Pose | None:
        """Where the robot should be, facing as the formation does."""
        held, config, order = self.held, self._config, self.held.order
        centre = complex(*order.point) if order.point else self._answer
        if centre is None or self._stands_by():
            return None
        offset = complex(*held.offset) if held.offset else config.offset
        return Pose(centre + offset * cmath.rect(1, order.heading), order.heading)

    @property
    def lack(self) -> Halt:
        """Why it has no place."""
        return self._stands_by() or self._trouble

    def _stands_by(self) -> Halt | None:
        if self._followed:
            return Halt(HANDED_OVER, "the swarm follows this robot, which someone else drives")
        if self.held.handed_over:
            return Halt(HANDED_OVER, "it is left to another driver, until motion/enable is true")
        if not self.held.complete:
            return Halt(WAITING, "it has yet to learn which order is in force")
        if self._config.awaits_order and not self.held.order.kind:
            topic = f"{self._config.prefix}/alpha_centrality"
            return Halt(IDLE, f"it awaits an order on {topic}/gather or {topic}/goal")
        return None

    def due(self, now: float) -> Orders | None:
        """The message to the centrality node, if it is time. `now` is by the wall clock."""
        news, period = replace(self.held, sequence=0), 0 if self._behind else PERIOD
        if not (self._heard and self._repeater.due(news, period, now)):
            return None
        self.held = replace(self.held, sequence=self.held.sequence + 1)
        return self.held
