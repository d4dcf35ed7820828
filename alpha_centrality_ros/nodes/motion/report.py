"""Tells a robot's operator why it does not drive, in the log and in diagnostics."""

from __future__ import annotations

import re

from ...motion import messages
from ...motion.signals import Halt
from ...protocol.health import ERROR, OK, WARN, Finding
from ..runtime.base import TickingNode
from ..runtime.diagnostics import Diagnostics

_START_UP = 10.0  # seconds in which missing inputs are no news
_MILD = (messages.WAITING, messages.EMERGENCY_STOP, messages.OVERRIDDEN)
_RESTING = (messages.IDLE, messages.HANDED_OVER)  # as the operator wants
_FAULTS = (messages.EMERGENCY_STOP, messages.LATE_POSE, messages.BAD_POSE, messages.BLOCKED)


class MotionReport:
    """Call `update` at each tick."""

    def __init__(self, node: TickingNode) -> None:
        self._node = node
        self._diagnostics = Diagnostics(node)
        self._logged: Halt | None = None
        self._status = ""
        self._resets = self._first_tick = 0

    def update(self, state: Halt) -> None:
        """Log what has changed, and publish the diagnostics then and once a second."""
        pace, (status, reason) = self._node.pace, state
        if self._resets != pace.resets:  # the robot starts afresh with its world
            self._resets, self._first_tick, self._logged = pace.resets, pace.ticks, None
        starting = (
            self._logged is None and (pace.ticks - self._first_tick) * pace.period < _START_UP
        )
        expected = starting and status not in _FAULTS + _RESTING
        if not (reason and expected):
            self._log(state)
        if status != self._status or pace.ticks % round(1 / pace.period) == 0:
            self._status = status
            mild = expected or status in _MILD
            level = OK if not reason or status in _RESTING else WARN if mild else ERROR
            text, values = f"{status}: {reason}" if reason else status, state._asdict()
            self._diagnostics.publish([Finding("motion", level, text, values)])

    def _log(self, state: Halt) -> None:
        # Figures in a reason change all the time, and arriving is no news.
        gist = Halt(state.reason and state.status, re.sub(r"\b[\d.]+\b", "", state.reason))
        if gist == self._logged:
            return
        if state.status in _RESTING:
            self._node.get_logger().info(f"{state.reason} [{state.status}]")
        elif state.reason:
            self._node.get_logger().warning(f"stopped: {state.reason} [{state.status}]")
        elif self._logged:
            self._node.get_logger().info(state.status)
        self._logged = gist
