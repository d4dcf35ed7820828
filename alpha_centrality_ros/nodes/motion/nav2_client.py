"""Carries a pilot's goals to Nav2, and how they end back. Only driver: nav2 imports this."""

from __future__ import annotations

from typing import Any

from action_msgs.msg import GoalStatus
from nav2_msgs.action import NavigateToPose
from rclpy.node import Node

from ...motion.navigator import failure_text
from ...motion.signals import Nav2News, Nav2Requests
from ..runtime.drive_messages import write_pose
from ..runtime.nav2_goals import Nav2Goals

_SEND, _RESULT = NavigateToPose.Impl.SendGoalService, NavigateToPose.Impl.GetResultService


class Nav2Client:
    """Goals are in the frame `frame`."""

    def __init__(self, node: Node, frame: str) -> None:
        self._goals, self._frame = Nav2Goals(node), frame
        self._send = node.create_client(_SEND, f"{self._goals.action}/send_goal")
        self._result = node.create_client(_RESULT, f"{self._goals.action}/get_result")
        self._awaited: tuple[bytes, Any, Any] | None = None  # a goal, a client and its future

    def news(self) -> Nav2News:
        """How the server stands."""
        ready = self._send.service_is_ready() and self._result.service_is_ready()
        return Nav2News(ready and self._goals.ready, self._goals.running(), self._ended())

    def _ended(self) -> dict[bytes, str]:
        if not (self._awaited and self._awaited[2].done()):
            return {}
        (goal, client, future), self._awaited = self._awaited, None
        answer = future.result()
        if client is self._send and answer.accepted:
            self._ask(self._result, _RESULT.Request(), goal)
            return {}
        if client is self._send:
            return {goal: "rejected the goal, as it does until its nodes are active"}
        if answer.status == GoalStatus.STATUS_SUCCEEDED:
            return {goal: ""}
        code, words = (
            getattr(answer.result, "error_code", 0),
            getattr(answer.result, "error_msg", ""),
        )
        return {goal: failure_text(answer.status == GoalStatus.STATUS_CANCELED, code, words)}

    def _ask(self, client: Any, request: Any, goal: bytes) -> None:
        if self._awaited:
            self._awaited[1].remove_pending_request(self._awaited[2])
        request.goal_id.uuid = list(goal)
        self._awaited = (goal, client, client.call_async(request))

    def send(self, requests: Nav2Requests) -> None:
        """Do what the pilot asks."""
        self._goals.cancel(requests.cancel)
        if requests.goal:
            (goal, place), request = requests.goal, _SEND.Request()
            request.goal.pose.header.frame_id = self._frame  # with no stamp, it never gets too old
            write_pose(request.goal.pose, place)
            self._ask(self._send, request, goal)
