"""One robot's end of a link: whether it counts, and the newest message on it."""

from __future__ import annotations

from collections import deque
from collections.abc import Sequence

from ..messages import State
from .duplicates import ADVICE, DuplicateWatch

SILENT = "is silent"
NEVER_HEARD = "has not been heard since this robot started"
DEAF = "is heard, but does not hear this robot"
STRANGER = "does not list this robot as a neighbour"
OUR_DUPLICATE = f"hears another robot under this robot's name, {ADVICE}"
_MAX_STRETCH = 10
_QUIET = 5  # ticks of silence on a good link, after which nothing waits for it
_PROBATION = 15  # timeouts within which a second restart marks a robot as flaky


class Link:
    """A link counts (`up`) while both ends hear each other. All times are the owner's ticks."""

    __slots__ = (
        "_gap", "_owner", "_owner_boot", "_probation", "_retired", "_slot", "_timeout",
        "acknowledged", "by_range", "deadline", "duplicates", "fault", "flaky", "flow", "fresh",
        "heard_at", "hearing", "lost", "name", "quiet", "received", "rejected", "rejection",
        "restarted", "state", "up", "weight_in",
    )  # fmt: skip

    state: State  # set by the first message

    def __init__(self, name: str, owner: str, owner_boot: int, timeout: int, deadline: int) -> None:
        self.name = name
        self._owner = owner
        self._owner_boot = owner_boot
        self._timeout = timeout
        self._gap = 1.0  # the usual number of ticks between messages
        self._retired: deque[int] = deque(maxlen=8)
        self._slot = 0  # the owner's place in the neighbour's lists, or -1
        self.deadline = deadline  # until then, first contact is awaited; -1 once that is over
        self.up = False
        self.fault = ""  # why the link is given up
        self.hearing = False
        self.acknowledged = False
        self.restarted = False
        self.by_range = False  # range has made it, so it is neither awaited nor missed
        self.quiet = False  # it still counts, but has probably failed
        self.flaky = False  # the neighbour keeps restarting
        self._probation = -1
        self.fresh = False  # `state` has not been used yet
        self.heard_at = 0
        self.weight_in = 0.0  # the configured weight that the neighbour gives the owner
        self.flow: Sequence[float] = ()
        self.received = self.lost = self.rejected = 0
        self.rejection = ""
        self.duplicates = DuplicateWatch(timeout)

    @property
    def awaited(self) -> bool:
        """Whether first contact, in both directions, is still to come."""
        return self.deadline >= 0

    @property
    def patience(self) -> float:
        """The timeout, stretched on a lossy or slow link so that it still covers as many messages.

        Otherwise a large swarm at 50% loss would always have a link that looks dead.
        """
        return self._timeout * min(self._gap, _MAX_STRETCH)

    def accept(self, state: State, now: int) -> None:
        """Keep `state` unless a newer message has arrived before it."""
        if self._retired:  # only then can there be a second boot
            self.duplicates.hear(state.boot, state.sequence, now)
        if self.hearing and state.boot == self.state.boot:
            step = state.sequence - self.state.sequence
            if step <= 0:
                return
            self.lost += step - 1
        elif self.hearing and state.boot in self._retired:
            return
        elif not self.received or state.boot != self.state.boot:
            self._greet(state, now)
        outage = not self.hearing and self.received and state.sequence - self.state.sequence > 5
        if self.received and not (self.restarted or outage) and now > self.heard_at:
            gap = min(now - self.heard_at, self.patience)
            self._gap += (gap - self._gap) / min(self.received + 1, 32)
        self.state = state
        self.heard_at = now
        self.hearing = self.fresh = True
        self.received += 1

        neighbors, slot = state.links.neighbors, self._slot
        if not (0 <= slot < len(neighbors) and neighbors[slot] == self._owner):
            slot = self._slot = neighbors.index(self._owner) if self._owner in neighbors else -1
        self.acknowledged = slot >= 0 and state.links.boots[slot] == self._owner_boot

    def _greet(self, state: State, now: int) -> None:
        if self.received:
            self._retired.append(self.state.boot)
            self.restarted = True
            self.flaky = now <= self._probation
            self._probation = now + _PROBATION * self._timeout
        # A new neighbour is trusted to answer, so the link counts from the very first round.
        if self.received or not self.by_range:
            self.deadline = max(self.deadline, now + self._timeout)

    def review(self, now: int) -> bool:
        """Bring `up`, `fault` and `weight_in` up to date, and say whether anything changed."""
        silence = now - self.heard_at
        self.quiet = silence >= _QUIET and silence >= _QUIET * self._gap**2
        if self.flaky and now > self._probation:
            self.flaky = False
        if self.hearing and silence > self._timeout and silence > self.patience:
            self.hearing = self.acknowledged = False
            self.deadline = -1
        if self.acknowledged and self.up and not self.restarted and self.deadline < 0:
            weight = self.state.links.weights[self._slot]
            if weight == self.weight_in:
                return False
        return self._reconsider(now)

    def _reconsider(self, now: int) -> bool:
        before = (self.up, self.awaited, self.fault, self.weight_in)
        if self.acknowledged or now > self.deadline:
            self.deadline = -1
        listed = self.hearing and self._slot >= 0
        self.up = listed and (self.acknowledged or self.awaited)
        self.weight_in = self.state.links.weights[self._slot] if self.up else 0.0
        if self.up or self.awaited or (self.by_range and (self.hearing or not self.received)):
            self.fault = ""
        elif self.hearing:
            other = listed and self.state.links.boots[self._slot]
            self.fault = OUR_DUPLICATE if other else DEAF if listed else STRANGER
        else:
            self.fault = SILENT if self.received else NEVER_HEARD
        if self.restarted or not self.up:
            self.flow = ()
        return self.restarted or before != (self.up, self.awaited, self.fault, self.weight_in)

    def their_flow(self, size: int) -> Sequence[float]:
        """The value that the neighbour keeps for this link."""
        if not self.acknowledged:
            return (0.0,) * size
        start = self._slot * size
        return self.state.links.flows[start : start + size]

    def applied_weight(self, configured: float) -> float:
        """The owner's weight for the neighbour: the one it has solved for, or else `configured`."""
        control = self.state.control
        return control.weights[self._slot] if control and control.weights else configured
