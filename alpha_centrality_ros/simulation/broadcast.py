"""The announcements topic. Robots act as if each heard all, at the cost of those near it.

A scout does three things with an announcement from out of range:

- It refuses other settings, with a notice. So those count as near.
- It drops a robot that it still tracks. So it follows that robot until it has done so.
- It notes the boot, and distrusts a robot that has restarted. That shows only once the two meet,
  so it is then told what it has missed, with the ticks at which it would have heard it.

It notes only the last MAX_SIGHTINGS boots. So in a larger swarm, a real robot can forget a restart
that a simulated one remembers.
"""

from __future__ import annotations

from array import array
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator, Mapping, Set
from dataclasses import dataclass, field, replace
from itertools import count, islice

from ..protocol.messages import Announcement
from ..protocol.robot import Robot
from .conditions import Conditions
from .fates import Fates
from .grid import Cell, Grid


class _Receiver:
    """One robot from its start to its stop. Only this class looks inside a scout."""

    def __init__(self, name: str, robot: Robot, now: int) -> None:
        assert robot.scout
        self.name, self.robot, self.scout, self.began = name, robot, robot.scout, now
        self.cell = self.locate()
        self.following: set[_Sender] = set()
        self.left: dict[_Sender, int] = {}  # the first round that it missed of each
        self.idle: list[int] = []  # the rounds in which a slow robot did not tick

    def locate(self) -> Cell:
        """The cell from which it measures distances."""
        at, robot = self.scout.announced_position, self.robot
        position = () if at is None else (at.real, at.imag)
        return Cell.of(robot.state.settings, robot.config.settings.metres, position)

    def tracks(self, name: str) -> bool:
        """Whether it takes that robot to be in range."""
        return self.scout.tracks(name)

    def ticks(self, when: int) -> int:
        """Its own time in a round, before it ticks."""
        return when - self.began - bisect_left(self.idle, when)


class _Boot:
    """What was announced from one start to the next, in 12 bytes for each announcement."""

    def __init__(self, message: Announcement) -> None:
        self.afar = replace(message, position=())  # in nobody's range
        self.rounds, self.numbers = array("I"), array("Q")


@dataclass(eq=False)
class _Sender:
    """All that has been announced under one name."""

    audience: set[_Receiver] = field(default_factory=set)
    in_flight: dict[_Post, None] = field(default_factory=dict)
    boots: dict[int, _Boot] = field(default_factory=dict)


@dataclass(eq=False, slots=True)
class _Post:
    sender: _Sender
    message: Announcement
    cell: Cell
    sent: int
    number: int


class Broadcast:
    """In each round, call `begin`, then `send` for each announcement, and then `deliver`.

    A receiver is in a sender's audience at least while it tracks that sender, or while an
    announcement of it that is in flight concerns its cell.
    """

    def __init__(self) -> None:
        self._now, self._delay, self._numbers, self._fates = 0, 0, count(), Fates()
        self._senders: defaultdict[str, _Sender] = defaultdict(_Sender)
        self._receivers: dict[str, _Receiver] = {}
        self._standing: Grid[_Receiver] = Grid()
        self._flying: Grid[_Post] = Grid()
        self._due: defaultdict[int, dict[_Post, dict[_Receiver, int]]] = defaultdict(dict)  # copies
        self._expiring: defaultdict[int, list[_Post]] = defaultdict(list)

    def begin(
        self,
        now: int,
        robots: Mapping[str, Robot],
        conditions: Conditions,
        cuts: Set[tuple[str, str]],
    ) -> None:
        """Take the round's number, the running robots that have scouts, and the faults."""
        self._now, self._delay = now, conditions.delay
        self._fates.note(now, conditions, cuts)
        for name, one in list(self._receivers.items()):
            if robots.get(name) is not one.robot:
                self._standing.remove(one.cell, self._receivers.pop(name))
                for sender in one.following:
                    sender.audience.remove(one)
        for name, robot in robots.items():
            if name not in self._receivers:
                self._receivers[name] = _Receiver(name, robot, now)
                self._enter(self._receivers[name])
                continue
            one = self._receivers[name]
            if robot.state.sequence < one.ticks(now):
                one.idle.append(now - 1)
            if (cell := one.locate()) != one.cell:
                self._standing.remove(one.cell, one)
                one.cell = cell
                self._enter(one)

    def send(self, message: Announcement, metres: float | None) -> None:
        """Take an announcement, and its robot's range."""
        sender, cell = (
            self._senders[message.robot],
            Cell.of(message.settings, metres, message.position),
        )
        near = set(self._standing.concerning(cell))
        for one in near - sender.audience:
            self._follow(one, sender)
        for one in sender.audience - near:
            awaited = any(post.cell.concerns(one.cell) for post in sender.in_flight)
            if not (awaited or one.tracks(message.robot)):
                sender.audience.remove(one)
                one.following.remove(sender)
                one.left[sender] = self._now
        post = _Post(sender, message, cell, self._now, next(self._numbers))
        boot = sender.boots[message.boot] = sender.boots.get(message.boot) or _Boot(message)
        boot.rounds.append(post.sent)
        boot.numbers.append(post.number)
        sender.in_flight[post] = None
        self._flying.add(cell, post)
        self._expiring[self._now + self._delay].append(post)
        for one in sender.audience:
            self._queue(post, one)

    def deliver(self) -> None:
        """Hand over what arrives in this round, in the order in which it was sent."""
        due = self._due.pop(self._now, {})
        for post in sorted(due, key=lambda post: post.number):
            for one, copies in due[post].items():
                if one in post.sender.audience:
                    for _ in range(copies):
                        one.robot.hear(post.message)
        for post in self._expiring.pop(self._now, ()):
            del post.sender.in_flight[post]
            self._flying.remove(post.cell, post)

    def _enter(self, one: _Receiver) -> None:
        self._standing.add(one.cell, one)
        for sender in {post.sender for post in self._flying.concerning(one.cell)} - one.following:
            self._follow(one, sender)

    def _follow(self, one: _Receiver, sender: _Sender) -> None:
        missed = self._missed(one, sender, one.left.pop(sender, one.began))
        # Of a robot that has never restarted, one announcement says as much as all.
        for when, _, boot in sorted(missed) if len(sender.boots) > 1 else islice(missed, 1):
            one.scout.hear(sender.boots[boot].afar, one.ticks(when))
        sender.audience.add(one)
        one.following.add(sender)
        for post in sender.in_flight:
            self._queue(post, one)

    def _missed(
        self, one: _Receiver, sender: _Sender, since: int
    ) -> Iterator[tuple[int, int, int]]:
        """Each announcement that would have arrived: when, its number and its boot."""
        for boot in sender.boots.values():
            first = bisect_left(boot.rounds, since - self._fates.longest)
            for place in range(first, len(boot.rounds)):
                for when in self._fates.arrivals(boot.afar, boot.rounds[place], one.name):
                    if since <= when < self._now:
                        yield when, boot.numbers[place], boot.afar.boot

    def _queue(self, post: _Post, one: _Receiver) -> None:
        """Doing this twice changes nothing."""
        arrivals = self._fates.arrivals(post.message, post.sent, one.name)
        for when in arrivals:
            if when >= self._now:
                self._due[when].setdefault(post, {})[one] = arrivals.count(when)
