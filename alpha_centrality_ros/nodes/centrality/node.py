"""The node /ROBOT/alpha_centrality."""

from __future__ import annotations

import secrets
import time
from concurrent.futures import ThreadPoolExecutor
from typing import Any

from std_msgs.msg import Float64MultiArray

import alpha_centrality_ros.msg as msg
import alpha_centrality_ros.srv as srv

from ...interface import topics
from ...interface.parameters import (
    AWAIT_RECORDER,
    FROM_MOTION,
    RESTART,
    STOP_TOPIC,
    flag,
    from_setting_parameters,
)
from ...motion.settings import MotionSettings
from ...protocol.config import RobotConfig
from ...protocol.control.qp import require_osqp, solve_column
from ...protocol.control.requests import check_target
from ...protocol.errors import InputError
from ...protocol.health import Health
from ...protocol.messages import CONVERGING, SETTLED, ControlStatus, State
from ...protocol.robot import Robot
from ..runtime import wire
from ..runtime.base import TickingNode
from ..runtime.diagnostics import Diagnostics
from ..runtime.intake import LATCHED, SENDING, Inbox
from ..runtime.neighbors import NeighborInboxes
from ..runtime.pace import Pace
from .control_service import target_of
from .duplicates import DuplicateCheck
from .live_config import LiveConfig
from .memory import MemoryRelay
from .recorder import RecorderWait
from .sensors import Sensor


class CentralityNode(TickingNode):
    """Carries one Robot's messages."""

    def __init__(self, **options: Any) -> None:
        super().__init__(topics.NODE, **options)
        self._live = LiveConfig(self, self._reconfigure)
        config = self._live.config
        if config.target is not None:
            require_osqp()
            check_target(config.target, config)
        self.pace = Pace(self, config.settings.rate)
        self._restart_on_reset = flag(RESTART, self.get_parameter(RESTART).value)
        self._resets = self._deaf_until = 0
        # OSQP's import and its solves get a thread of their own, so that no round waits for them.
        self._pool = ThreadPoolExecutor(1, "osqp")
        self._robot = self._new_robot()
        if request := self.inherited.get("request"):
            self._robot.controller.requests.restore(request)
        stop_topic = str(self.get_parameter(STOP_TOPIC).value)
        given = {key: str(self.given.get(key, "")) for key in FROM_MOTION}
        from_setting_parameters(MotionSettings, {key: one for key, one in given.items() if one})
        self._relay = MemoryRelay(self, lambda: self._robot, stop_topic)
        self._status: ControlStatus | None = None
        self._status_publisher = self.create_publisher(msg.ControlStatus, topics.CONTROL, LATCHED)
        self._publisher = self.create_publisher(msg.State, topics.STATE, SENDING)
        self._estimates = self.create_publisher(msg.Estimate, topics.ESTIMATE, SENDING)
        if not self.lean:
            self.create_service(srv.SetTarget, topics.SET_TARGET, self._set_target)
            self._diagnostics = Diagnostics(self)
            self._health = Health()
            self._duplicate_check = DuplicateCheck(self, self._publisher.topic_name)
        self._x0_inbox = None if self.lean else Inbox(self, Float64MultiArray, topics.X0)
        self._inboxes = NeighborInboxes(self, msg.State, topics.STATE)
        self._inboxes.add(config.weights)
        self._sensors = [Sensor(self, block) for block in config.settings.packing.blocks]
        self._ranging = None
        if config.settings.range is not None:
            from .ranging import Ranging  # which needs further message packages

            self._ranging = Ranging(self, config)
        self._wait: RecorderWait | None = None
        if flag(AWAIT_RECORDER, self.get_parameter(AWAIT_RECORDER).value):
            self._wait = RecorderWait(self, self._publisher.topic_name)
        else:
            self._publisher.publish(wire.encode(self._robot.state))

    def _new_robot(self) -> Robot:
        boot = 1 + secrets.randbelow(2**32 - 1)
        return Robot(
            self._live.config, boot, lambda column: self._pool.submit(solve_column, column)
        )

    def _reconfigure(self, config: RobotConfig) -> None:
        try:
            self._inboxes.add(config.weights)
            self._robot.reconfigure(config)
        finally:
            self._inboxes.follow(self._robot.config.weights)

    def _set_target(self, request: Any, response: Any) -> Any:
        try:
            target = target_of(request)
            if target is not None:
                require_osqp()
            with self.lock:
                self._robot.request(target)
        except InputError as error:
            response.message = "; ".join(error.problems)
        else:
            response.accepted = True
            response.message = f"{self._status_publisher.topic_name} will tell how it ends"
        return response

    def tick(self) -> None:
        """Run one round."""
        if self._wait:
            if not self._wait.holds():
                self._wait = None
                self._publisher.publish(wire.encode(self._robot.state))
            return
        if self._restart_on_reset and self._resets != self.pace.resets:
            self._resets, self._robot = self.pace.resets, self._new_robot()
            self._deaf_until = self.pace.ticks + 2
            self._relay.cancel_order()
        if self.pace.ticks <= self._deaf_until:
            for inbox in self._inboxes.values():
                inbox.drain()  # a neighbour may not have seen the reset yet
            return
        robot = self._robot
        self._take_x0()
        typed, self._live.typed = self._live.typed, False
        for sensor in self._sensors:
            sensor.feed(robot, typed)
        for name, message in self._inboxes.heard():
            robot.receive(name, message)
        state = self._round(robot)
        self._publish_answers(robot)  # first, so that a bag pairs the estimate with its state
        self._publisher.publish(wire.encode(state))
        if (status := robot.control_status) != self._status:
            self._status = status
            self._status_publisher.publish(wire.encode(status))
        while robot.notices:
            notice = robot.notices.popleft()
            if notice.warning:
                self.get_logger().warning(notice.text)
            else:
                self.get_logger().info(notice.text)
        if self.pace.ticks % max(1, round(robot.config.settings.rate)) == 0:
            self._each_second(robot, status)

    def _each_second(self, robot: Robot, status: ControlStatus) -> None:
        # This also finds the type of an input that names none.
        inputs = list(map(Sensor.check, self._sensors, robot.standings if self._sensors else ()))
        if self.lean:
            return
        self._live.show_x0()
        self._relay.look_for_motion_node()
        pace = self.pace
        findings = self._health.check(robot, status, pace.now, pace.ticks, pace.missed)
        self._inboxes.check_publishers()
        position = self._ranging.findings() if self._ranging else ()
        self._diagnostics.publish(
            [*findings, *position, *inputs, *self._duplicate_check.check(time.monotonic())]
        )

    def _publish_answers(self, robot: Robot) -> None:
        wanted = [sensor for sensor in self._sensors if sensor.wanted]
        if not (self._estimates.get_subscription_count() or wanted):
            return
        estimate, stamp = robot.estimate, self.get_clock().now().to_msg()
        message = wire.encode(estimate)
        message.header.stamp = stamp
        self._estimates.publish(message)
        for sensor in wanted if estimate.status in (CONVERGING, SETTLED) else ():
            sensor.publish(estimate.x, stamp)

    def _round(self, robot: Robot) -> State:
        if not self._ranging:
            return robot.tick()
        self._ranging.before_tick(robot)
        state = robot.tick()
        self._ranging.after_tick(robot)
        if self._inboxes.keys() != robot.config.weights.keys():
            self._inboxes.follow(robot.config.weights)
        return state

    def cut_off(self) -> bool:
        """Whether a neighbour's link does not count, or range finds no neighbour."""
        neighborhood = self._robot.neighborhood
        return len(neighborhood.up) < max(len(neighborhood.links), bool(self._ranging))

    def handover(self) -> dict[str, Any]:
        """The live changes, and what a moving robot remembers."""
        request = self._robot.controller.requests.current
        kept = {"request": request, **self._relay.handover()}
        return {**super().handover(), **kept, "position": self._ranging and self._ranging.position}

    def _take_x0(self) -> None:
        if self._x0_inbox and (message := self._x0_inbox.take()) is not None:
            try:
                self._live.set_x0(message.data)
            except InputError as error:
                text = f"dropped a message on {topics.X0}: {error.problems[0]}"
                self.get_logger().warning(text, throttle_duration_sec=5.0)
