"""Has Nav2 take a robot to its place: which goals to send, and which to cancel.

Nav2 drives on when its client dies. So each goal's id bears our mark, by which any later node, or
the robot's other one, can tell it from a goal of the user's.
"""

from __future__ import annotations

import math
from collections.abc import Iterable

from .geometry import Pose, wrap
from .messages import ARRIVED, BLOCKED, DRIVING, NO_DRIVER, OVERRIDDEN
from .settings import MotionSettings
from .signals import Halt, Nav2News, Nav2Requests

_MARK = b"alpha_cr"
_FAR, _TURNED = 0.25, 0.25  # Nav2's default tolerances, in metres and radians
_NEAR = 0.05  # a place that has moved less is the same, even at rest
_SHORT = 0.35  # Nav2 also succeeds well short of a goal that is in an obstacle
_SPACING, _STEADY = 1.0, 2.0  # seconds between two goals, and for which a place must rest
_RETRY, _LOST = 3.0, 30.0  # seconds after a failure, and of standing still with no result
_CANCELLING = 0.5  # seconds between two requests to cancel
# The error codes of Nav2's controller and planner, from Jazzy on.
_ERRORS = {
    102: "its controller lacks a transform",
    103: "its path is invalid",
    104: "its controller found no safe command",
    105: "the robot made no progress",
    106: "its controller found no safe command",
    202: "its planner lacks a transform",
    203: "the robot is outside the map",
    204: "the place is outside the map",
    205: "the robot stands in an obstacle",
    206: "the place is in an obstacle",
    207: "its planner ran out of time",
    208: "it found no path",
}


def failure_text(cancelled: bool, code: int, words: str) -> str:
    """What Nav2 did with a goal that did not succeed."""
    cause = words.strip()[:200] or _ERRORS.get(code, "see its log")
    number = f" (error_code {code})" * bool(code)
    return "had its goal cancelled" if cancelled else f"aborted the goal: {cause}{number}"


class Canceller:
    """Ends the goals that a robot must not follow. Times are in seconds."""

    def __init__(self) -> None:
        self._asked: dict[bytes, float] = {}

    def due(self, running: Iterable[bytes], emergency: bool, now: float) -> list[bytes]:
        """Of the goals that may be running: ours, or in an `emergency` anyone's."""
        asked = self._asked = {
            goal: when for goal, when in self._asked.items() if 0 <= now - when < _CANCELLING
        }
        wanted = (one for one in running if emergency or one.startswith(_MARK))
        goals = [goal for goal in dict.fromkeys(wanted) if goal not in asked]
        asked.update(dict.fromkeys(goals, now))
        return goals


class Navigator:
    """`boot` is a random 32-bit number, new at each start. Times are in seconds."""

    def __init__(self, settings: MotionSettings, boot: int, action: str) -> None:
        self._near, self._action = max(settings.arrival_distance, _NEAR), action
        self._short = max(settings.arrival_distance, _SHORT)
        self._stem, self._count = _MARK + boot.to_bytes(4, "big"), 0
        self._canceller = Canceller()
        self._goal: bytes | None = None  # that Nav2 has yet to end
        self._sent: Pose | None = None  # its place, unless it failed or was cancelled
        self._failure = ""
        self._rested = self._stood = (0j, 0.0)  # where the place and the robot have been, and since
        self._next = -math.inf
        self.state = Halt(DRIVING, "")

    def stop(self, news: Nav2News, emergency: bool, now: float) -> Nav2Requests:
        """Call this at each tick at which the robot must not go to its place."""
        running = [*news.running, *filter(None, [self._goal])]
        self._goal, self._sent, self._next = None, None, min(self._next, now + _RETRY)
        self._failure = ""
        return Nav2Requests(None, self._canceller.due(running, emergency, now))

    def go(self, news: Nav2News, place: Pose, here: complex, now: float) -> Nav2Requests:
        """Call this at each other tick. It sets `state`."""
        self._hear(news, place, here, now)
        if not news.ready:
            self.state = Halt(NO_DRIVER, f"Nav2 does not serve {self._action} (driver)")
            return self.stop(news, False, now)
        if any(not goal.startswith(_MARK) for goal in news.running):
            self.state = Halt(OVERRIDDEN, "Nav2 follows someone else's goal; it goes on after that")
            return Nav2Requests()
        goal = None
        if now >= self._next and self._is_outdated(place, now):
            self._count += 1
            self._goal, self._sent = self._stem + self._count.to_bytes(4, "big"), place
            self._next, self._stood, goal = now + _SPACING, (here, now), (self._goal, place)
        there = self._sent and not self._goal and abs(place.position - self._sent.position) <= _FAR
        status = BLOCKED if self._failure else ARRIVED if there else DRIVING
        self.state = Halt(status, self._failure)
        return Nav2Requests(goal)

    def _hear(self, news: Nav2News, place: Pose, here: complex, now: float) -> None:
        if (moved := abs(place.position - self._rested[0])) > self._near / 2:
            self._failure *= moved <= _FAR
            self._rested = (place.position, now)
        if self._goal and self._goal in news.ended:
            ending, self._goal, self._stood = news.ended[self._goal], None, (here, now)
            if not ending and self._sent and (off := abs(here - self._sent.position)) > self._short:
                ending = f"stopped {off:.2f} m short: the place may be occupied (arrival_distance)"
            self._failure = ending and f"Nav2 {ending}; it tries again"
            if ending:
                self._sent, self._next = None, now + _RETRY
        elif abs(here - self._stood[0]) > _FAR:
            self._stood, self._failure = (here, now), ""
            self._sent = self._sent if self._goal else None  # it was moved off its place
        elif self._goal and now - self._stood[1] > _LOST:  # as when Nav2 has restarted
            self._sent = None

    def _is_outdated(self, place: Pose, now: float) -> bool:
        if self._sent is None or abs(wrap(place.yaw - self._sent.yaw)) > _TURNED:
            return True
        steady = now - self._rested[1] > _STEADY
        return abs(place.position - self._sent.position) > (self._near if steady else _FAR)
