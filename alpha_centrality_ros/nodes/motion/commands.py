"""The velocity commands of one robot: those to its base, and those of another driver."""

from __future__ import annotations

import time
from collections import deque

from ...motion.settings import MotionSettings, topic_for
from ...motion.signals import Command
from ..runtime.base import TickingNode
from ..runtime.base_topic import BaseTopic
from ..runtime.drive_messages import COMMAND_KINDS, COMMAND_TYPES, read_command
from ..runtime.intake import Inbox, best_effort


class Commands:
    """For a robot whose base this package commands."""

    def __init__(self, node: TickingNode, settings: MotionSettings) -> None:
        self._node, robot, kind = node, node.robot_name(), settings.cmd_vel_type
        self._base = BaseTopic(node, topic := topic_for(settings.cmd_vel_topic, robot), kind)
        self._at_base = Inbox(node, COMMAND_TYPES[kind], topic, best_effort(20))
        self._sent: deque[Command] = deque(maxlen=50)  # to tell its own commands from others'
        self._driver, self._kind, self._next_look = None, kind, 0.0
        if settings.cmd_vel_in:
            self._driver = Inbox(node, COMMAND_TYPES[kind], topic_for(settings.cmd_vel_in, robot))

    def send(self, command: Command) -> None:
        """Command the base."""
        self._sent.append(command)
        self._base.send(command)

    def foreign(self) -> Command | None:
        """The newest move that someone else has sent the base."""
        heard = list(map(read_command, self._at_base.drain()))
        return next((one for one in heard[::-1] if any(one) and one not in self._sent), None)

    def wanted(self) -> Command | None:
        """The new command on cmd_vel_in, which may be of either type."""
        if self._driver is None:
            return None
        if (message := self._driver.take()) is not None:
            return read_command(message)
        if time.monotonic() > self._next_look:
            self._next_look, topic = time.monotonic() + 1, self._driver.topic
            offers = self._node.get_publishers_info_by_topic(topic)
            kinds = {COMMAND_KINDS.get(one.topic_type) for one in offers} - {None}
            if kinds and self._kind not in kinds:
                self._driver.close()
                self._kind = str(kinds.pop())
                self._driver = Inbox(self._node, COMMAND_TYPES[self._kind], topic)
        return None

    def trouble(self) -> str:
        """Why no base listens, if so. ROS says nothing when one wants the other type."""
        if self._base.publisher.get_subscription_count() > 1:  # one is this node's own
            return ""
        topic = self._at_base.topic
        for one in self._node.get_subscriptions_info_by_topic(topic):
            if (kind := COMMAND_KINDS.get(one.topic_type, self._base.kind)) != self._base.kind:
                name = COMMAND_TYPES[kind].__name__
                return f"the base takes {name} on {topic}; set cmd_vel_type to {kind}"
        return f"no base listens on {topic} (cmd_vel_topic, cmd_vel_type)"
