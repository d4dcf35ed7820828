"""A node that only listens. No robot hears of it."""

from __future__ import annotations

import os
from collections.abc import Iterable
from typing import Any

from rclpy.node import Node
from rclpy.qos import QoSProfile, ReliabilityPolicy

import alpha_centrality_ros.msg as msg

from ..bringup import topics
from ..protocol.messages import ControlStatus, State
from ..protocol.screening import inner_flaw
from . import wire
from .intake import LATCHED, Inbox


class Onlooker(Node):  # type: ignore[misc]
    """Keeps the newest state of each robot, by namespace."""

    def __init__(self, robots: Iterable[str]) -> None:
        super().__init__(
            f"alpha_centrality_onlooker_{os.getpid()}",
            enable_rosout=False,
            start_parameter_services=False,
        )
        self.states: dict[str, State] = {}
        self._inboxes = {name: Inbox(self, msg.State, f"/{name}/{topics.STATE}") for name in robots}
        self.statuses: dict[str, ControlStatus] = {}
        self._control = {
            name: Inbox(self, msg.ControlStatus, f"/{name}/{topics.CONTROL}", LATCHED)
            for name in self._inboxes
        }
        self.poses: dict[str, Any] = {}  # RobotPose messages
        crowd = QoSProfile(depth=1000, reliability=ReliabilityPolicy.BEST_EFFORT)
        self._poses = Inbox(self, msg.RobotPose, f"/{topics.POSES}", crowd)

    def poll(self) -> None:
        """Take what has arrived."""
        for name, inbox in self._inboxes.items():
            if (message := inbox.take()) is not None:
                state = wire.decode(message)
                if not inner_flaw(state):
                    self.states[name] = state
        for name, inbox in self._control.items():
            if (message := inbox.take()) is not None:
                self.statuses[name] = wire.decode(message)
        self.poses.update((pose.robot, pose) for pose in self._poses.drain())
