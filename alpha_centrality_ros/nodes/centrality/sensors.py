"""One input's topics: its readings come in on one, and its answer goes out on another."""

from __future__ import annotations

import math
import time
from collections.abc import Sequence
from typing import Any

from ...host.security import FORBIDDEN, secured
from ...interface import topics
from ...interface.sensor_messages import Converter, full_name, message_class
from ...motion.settings import topic_for
from ...motion.signals import Timing
from ...motion.stamps import Stamps
from ...protocol.errors import InputError
from ...protocol.health import ERROR, OK, WARN, Finding
from ...protocol.packing import Block, Standing
from ...protocol.robot import Robot
from ..runtime.base import TickingNode
from ..runtime.intake import Arrival, Inbox, LatchedInboxes

_QUIET = 10.0  # seconds between two lines in the log, for a sensor that comes and goes


class Sensor:
    """Call `feed` before each round, and `check` about once a second."""

    def __init__(self, node: TickingNode, block: Block) -> None:
        self._node, self._parts, self._input = node, block.parts, block.input
        one, self._none = block.input, (math.nan,) * block.input.size
        self._topic = one.topic and node.resolve_topic_name(topic_for(one.topic, node.robot_name()))
        self._timeout = math.inf if isinstance(one.timeout, str) else one.timeout
        self._stamps = Stamps(self._timeout, True, other_clock=max(3600.0, 2 * self._timeout))
        self._converter: Converter | None = None
        self._inboxes: tuple[Inbox, LatchedInboxes] | None = None
        self._publisher: Any = None
        self._type, self._frame = "", one.frame or ""
        self._reading: tuple[float, ...] = ()  # the last that a message gave
        self._expiry, self._sent = math.inf, 0
        self._stale: float | None = None  # a stamp that has been refused
        self._fault = self._trouble = ""  # in the settings, and in what arrives
        self._logged, self._next_log = (False, ""), 0.0
        if one.type:
            self._open(full_name(one.type))

    def _open(self, kind: str) -> None:
        """A robot that cannot read its sensor still relays, so this ends no node."""
        node, self._type = self._node, kind
        try:
            if (found := message_class(kind)) is None:
                raise InputError(f"{kind} is not installed on this robot")
            self._converter = Converter(self._input, found)
            if self._input.type:
                self._publisher = node.create_publisher(found, topics.AGREED + self._input.name, 10)
            if self._topic:
                live = Inbox(node, found, self._topic)
                self._inboxes = (live, LatchedInboxes(node, found, live, 1))
        except (InputError, ImportError) as error:
            self._fault = str(error)
        except RuntimeError as error:
            self._fault = f"cannot listen on {self._topic}: {FORBIDDEN if secured() else error}"

    def feed(self, robot: Robot, typed: bool) -> None:
        """Pass on the newest message, however many have come, or withdraw one that is too old."""
        now = self._node.pace.now
        if typed and math.isfinite(sum(given := robot.config.x0[self._parts])):
            robot.read(self._parts, given)
        if self._inboxes:
            live, latched = self._inboxes
            if arrived := live.arrivals():
                self._hear(arrived[-1], 0.0, robot)
            for one in latched.arrivals(time.monotonic()):
                if not arrived and (one.sent > self._sent or not one.sent):
                    self._hear(one, max(one.received - (one.sent or one.received), 0) * 1e-9, robot)
        reset = now < self._expiry - self._timeout - 1e-6 < math.inf  # /clock has gone back
        if now > self._expiry or reset:
            self._trouble = self._trouble or f"no new message for {self._timeout:g} s (timeout)"
            self._expiry = math.inf
            if robot.x0[self._parts] == self._reading:  # and none has been typed since
                robot.read(self._parts, self._none)

    def _hear(self, arrival: Arrival, waited: float, robot: Robot) -> None:
        assert self._converter is not None
        (message, self._sent, _), pace, timing = arrival, self._node.pace, Timing()
        if self._converter.stamped:
            stamp = message.header.stamp
            timing = Timing(stamp.sec + stamp.nanosec * 1e-9, self._node.sent_at(arrival))
            self._frame = self._input.frame or message.header.frame_id
        if (age := self._stamps.age(timing, pace.now)) is None or timing.stamp == self._stale:
            return  # it only repeats an earlier one
        try:
            if (age := age + waited) > self._timeout:
                self._stale = timing.stamp or None
                raise InputError("it is too old, by its stamp (timeout)")
            self._reading, self._trouble = tuple(self._converter.read(message)), ""
            self._expiry = pace.now - age + self._timeout
        except InputError as error:
            self._reading, self._trouble = self._none, f"the last message is refused: {error}"
        robot.read(self._parts, self._reading)

    @property
    def wanted(self) -> bool:
        """Whether anyone listens for the answer."""
        return bool(self._publisher and self._publisher.get_subscription_count())

    def publish(self, x: Sequence[float], stamp: Any) -> None:
        """Publish this input's part of x, if there is an answer."""
        assert self._converter is not None
        if math.isfinite(sum(answer := x[self._parts])):
            message = self._converter.message(answer)
            if self._converter.stamped:
                message.header.stamp, message.header.frame_id = stamp, self._frame
            self._publisher.publish(message)

    def check(self, standing: Standing) -> Finding:
        """How the input stands. Trouble goes into the log too."""
        name, answer, reading, share, far = standing
        wrong = self._fault or ("" if self._expiry < math.inf else self._other_type())
        trouble = wrong or (self._trouble and f"on {self._topic}, {self._trouble}") * (not reading)
        if far:
            trouble = "its reading is further than outlier_distance from the answer"
        now = time.monotonic()
        if (far, trouble) != self._logged and now > self._next_log:
            self._logged, self._next_log = (far, trouble), now + _QUIET * bool(trouble)
            if trouble:
                self._node.get_logger().warning(f"input {name}: {trouble}")
            else:
                self._node.get_logger().info(f"input {name}: its reading counts again")
        plain = "has a reading" if reading else "has no reading"
        text = trouble or plain + ", and there is no answer" * (not answer)
        level = ERROR if wrong else WARN if trouble or not answer else OK
        values = {"reading": _text(reading), "answer": _text(answer), "share": f"{share:.3f}"}
        return Finding(f"input {name}", level, text, {**values, "far": far})

    def _other_type(self) -> str:
        """ROS says nothing when a publisher has another type. Without a type, this finds one."""
        if not self._topic or (self._inboxes and self._inboxes[0].publishers() and self._reading):
            return ""
        kinds = {one.topic_type for one in self._node.get_publishers_info_by_topic(self._topic)}
        if kinds and not self._type:
            self._open(min(kinds))
        elif kinds and self._type not in kinds:
            return f"{self._topic} has the type {min(kinds)}, not {self._type} (type)"
        return self._fault


def _text(values: Sequence[float] | None) -> str:
    return ", ".join(f"{value:.6g}" for value in values or ()) or "none"
