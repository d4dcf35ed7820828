"""How a robot is doing, in the terms of ROS diagnostics."""

from __future__ import annotations

from collections import deque
from collections.abc import Iterator
from typing import NamedTuple

from . import messages
from .links.duplicates import duplicate_text
from .links.link import Link
from .robot import Robot

OK, WARN, ERROR = range(3)
_WINDOW = 10  # readings, a second apart, over which rates are taken
_CONSENSUS_LEVELS = {
    messages.STARTING: WARN,
    messages.TOO_FEW: WARN,
    messages.DIVERGING: ERROR,
    messages.UNDEFINED: ERROR,
}


class Finding(NamedTuple):
    """One diagnostic status."""

    name: str
    level: int
    message: str
    values: dict[str, object]


class _Reading(NamedTuple):
    time: float
    ticks: int
    links: dict[Link, tuple[int, int, int]]  # received, lost and rejected


class Health:
    """Call `check` about once a second."""

    def __init__(self) -> None:
        self._readings: deque[_Reading] = deque(maxlen=_WINDOW)

    def check(
        self, robot: Robot, status: messages.ControlStatus, now: float, ticks: int, missed: int
    ) -> Iterator[Finding]:
        """The findings, given the node's clock and its counts of ticks."""
        links, state, rate = robot.neighborhood.links, robot.state, robot.config.settings.rate
        counts = {link: (link.received, link.lost, link.rejected) for link in links.values()}
        if self._readings and now <= self._readings[-1].time:
            self._readings.clear()  # the clock has been reset
        self._readings.append(_Reading(now, ticks, counts))
        old = self._readings[0]
        achieved = (ticks - old.ticks) / (now - old.time) if now > old.time else rate
        level = OK if achieved >= 0.9 * rate else WARN if achieved >= 0.5 * rate else ERROR
        values = {"rate": f"{achieved:.2f}", "wanted rate": rate, "missed ticks": missed}
        yield Finding("rounds", level, f"{achieved:.1f} of {rate:g} Hz", values)
        values = {
            "round": state.round,
            "settled": state.settled,
            "links": len(robot.neighborhood.up),
            "robots": robot.estimate.robots,
        }
        yield Finding("consensus", _CONSENSUS_LEVELS.get(state.status, OK), state.status, values)
        blocked = f": blocked by {', '.join(status.blocked_by)}" if status.blocked else ""
        values = {"request": status.request, "cost": f"{status.cost:.6g}"}
        yield Finding("control", WARN if blocked else OK, status.status + blocked, values)
        for link, new in counts.items():
            recent = [
                after - before
                for after, before in zip(new, old.links.get(link, (0, 0, 0)), strict=True)
            ]
            duplicates = link.duplicates.found(state.sequence)
            yield _neighbor(link, (state.sequence - link.heard_at) / rate, duplicates, *recent)


def _neighbor(
    link: Link, age: float, duplicates: bool, received: int, lost: int, rejected: int
) -> Finding:
    loss = lost / (received + lost) if received else float(not link.hearing)
    if duplicates:
        level, message = ERROR, duplicate_text(link.name)
    elif rejected:
        level, message = ERROR, f"its messages are dropped: {link.rejection}"
    elif link.fault:
        level, message = ERROR, f"{link.name} {link.fault}"
    elif not link.up:
        level, message = WARN, "awaiting first contact"
    else:
        level, message = WARN if loss > 0.25 else OK, f"{loss:.0%} loss"
    age_text = f"{age:.2f}" if link.received else "never heard"
    values = {"age": age_text, "loss": f"{loss:.3f}", "rejected": link.rejected}
    return Finding(f"neighbor {link.name}", level, message, values)
