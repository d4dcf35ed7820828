"""The goals of a robot's Nav2, which either of its nodes can cancel. It needs no Nav2 package."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from action_msgs.msg import GoalStatus, GoalStatusArray
from action_msgs.srv import CancelGoal
from rclpy.node import Node

from ...interface import topics
from .intake import LATCHED, Inbox

_RUNNING = (GoalStatus.STATUS_ACCEPTED, GoalStatus.STATUS_EXECUTING)


class Nav2Goals:
    """It uses the action's own topic and services.

    rclpy's action client cancels only goals that it has sent itself. It would also wake the
    executor for Nav2's feedback, a hundred times a second.
    """

    def __init__(self, node: Node) -> None:
        self.action = f"{node.resolve_topic_name(topics.NAVIGATE)}/_action"
        self._statuses = Inbox(node, GoalStatusArray, f"{self.action}/status", LATCHED)
        self._cancel = node.create_client(CancelGoal, f"{self.action}/cancel_goal")
        self._running: list[bytes] = []
        self._asked: list[Any] = []

    @property
    def ready(self) -> bool:
        """Whether the server is there, so that a goal could be cancelled."""
        return bool(self._cancel.service_is_ready() and self._statuses.publishers())

    def running(self) -> list[bytes]:
        """The ids of the goals that Nav2 follows, whoever sent them."""
        if (message := self._statuses.take()) is not None:
            goals = (one for one in message.status_list if one.status in _RUNNING)
            self._running = [bytes(one.goal_info.goal_id.uuid) for one in goals]
        elif self._running and not self._statuses.publishers():
            self._running = []
        return self._running

    def cancel(self, goals: Iterable[bytes]) -> None:
        """Ask Nav2 to end these goals. `running` shows whether it has."""
        for goal in goals:
            request = CancelGoal.Request()
            request.goal_info.goal_id.uuid = list(goal)
            self._asked.append(self._cancel.call_async(request))
        while len(self._asked) > 20:  # a server that hangs answers none
            self._cancel.remove_pending_request(self._asked.pop(0))
