"""A simulated network of the very Robot objects that the nodes run."""

from __future__ import annotations

import random
from collections import defaultdict
from collections.abc import Iterable

from ..protocol.config import RobotConfig
from ..protocol.messages import Announcement, State
from ..protocol.robot import Robot
from .broadcast import Broadcast
from .conditions import Conditions


class Network:
    """Steps robots in rounds. A message sent in one round arrives in the next, or later, or never.

    Robots go by their namespaces. The attributes that describe faults may change between steps.
    """

    def __init__(self, configs: Iterable[RobotConfig], seed: int = 0) -> None:
        self.configs = {config.name: config for config in configs}
        self.robots: dict[str, Robot] = {}  # those that are running
        self.round = 0
        self.loss = 0.0  # the chance that a message is lost, for each receiver
        self.delay = 0  # each message is 0 to this many rounds late, which also reorders them
        self.duplicates = 0.0  # the chance that a message arrives twice
        self.speeds: dict[str, float] = {}  # ticks per round, from 0 to 1, where that is not 1
        self.cuts: set[tuple[str, str]] = set()  # (sender, receiver) pairs that carry nothing
        self.positions: dict[str, complex] = {}  # under range, of robots that have moved
        self.announcements: dict[str, Announcement] = {}  # each robot's newest
        self._random = random.Random(seed)
        self._broadcast = Broadcast()
        self._in_flight: defaultdict[int, list[tuple[str, State]]] = defaultdict(list)
        self._unsent: list[State] = []
        self._listeners: defaultdict[str, list[str]] = defaultdict(list)
        self._followed: dict[str, RobotConfig] = {}  # by which each robot is among the listeners
        for config in self.configs.values():
            self._follow(config)

    def _follow(self, config: RobotConfig) -> None:
        for neighbor in old.weights if (old := self._followed.get(config.name)) else ():
            self._listeners[neighbor].remove(config.name)
        for neighbor in config.weights:
            self._listeners[neighbor].append(config.name)
        self._followed[config.name] = config

    def reconfigure(self, config: RobotConfig) -> None:
        """Give a robot a new configuration, which it also keeps over a restart."""
        if robot := self.robots.get(config.name):
            robot.reconfigure(config)
        self._follow(config)
        self.configs[config.name] = config

    def start(self, name: str) -> None:
        """Start a robot with no saved state. If it is running, this restarts it."""
        robot = self.robots[name] = Robot(self.configs[name], self._random.randrange(1, 2**32))
        self._unsent.append(robot.state)

    def stop(self, name: str) -> None:
        """Crash a robot."""
        self.robots.pop(name, None)

    def step(self) -> list[State]:
        """Run one round, and return the messages that it made."""
        self.round += 1
        conditions = Conditions(self.loss, self.delay, self.duplicates)
        self._scout(conditions)
        for state in self._unsent:
            self._send(state, conditions)
        for receiver, state in self._in_flight.pop(self.round, ()):
            if robot := self.robots.get(receiver):
                robot.receive(state.robot, state)
        self._unsent = [robot.tick() for name, robot in self.robots.items() if self._due(name)]
        return self._unsent

    def _scout(self, conditions: Conditions) -> None:
        scouts = {name: robot for name, robot in self.robots.items() if robot.scout}
        self._broadcast.begin(self.round, scouts, conditions, self.cuts)
        for name, robot in scouts.items():
            assert robot.scout
            robot.scout.position = self.positions.get(name, robot.scout.position)
            if robot.config is not self._followed.get(name):
                self._follow(robot.config)
            if robot.announcement and robot.announcement is not self.announcements.get(name):
                self.announcements[name] = robot.announcement
                self._broadcast.send(robot.announcement, robot.config.settings.metres)
        self._broadcast.deliver()

    def _due(self, name: str) -> bool:
        speed = self.speeds.get(name)
        return speed is None or int(self.round * speed) > int((self.round - 1) * speed)

    def passes(self, sender: str, receiver: str) -> bool:
        """Whether one message gets through."""
        return (sender, receiver) not in self.cuts and self._random.random() >= self.loss

    def _send(self, state: State, conditions: Conditions) -> None:
        receivers = self._listeners[state.robot]
        if not (any(conditions) or self.cuts):
            self._in_flight[self.round] += [(receiver, state) for receiver in receivers]
            return
        for receiver in receivers:
            if (state.robot, receiver) not in self.cuts:
                for late in conditions.delays(self._random.random):
                    self._in_flight[self.round + late].append((receiver, state))
