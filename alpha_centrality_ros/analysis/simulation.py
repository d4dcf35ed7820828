"""Runs a swarm on the simulated network, with faults, until it settles."""

from __future__ import annotations

import logging
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

from ..protocol.control_status import control_status
from ..protocol.errors import InputError
from ..protocol.messages import State
from ..protocol.qp import require_osqp
from ..protocol.share import Range
from ..swarm.model import Swarm
from ..swarm.names import namespace
from .finish import finished
from .network import Network
from .result import Result, from_states

MAX_ROUNDS = 200_000
_log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Faults:
    """What goes wrong in a simulation. An event at round N happens once N rounds have run.

    A robot whose first event is a start is absent until then, and a start restarts a robot that
    is running.
    """

    loss: float = 0.0
    delay: int = 0
    stop: Sequence[tuple[str, int]] = ()
    start: Sequence[tuple[str, int]] = ()
    seed: int = 0

    def __post_init__(self) -> None:
        if problems := [problem for problem in self._problems() if problem]:
            raise InputError(*problems)

    def _problems(self) -> Iterator[str | None]:
        yield Range(0, 1).problem("loss", self.loss)
        yield Range(0, 10_000).problem("delay", self.delay)
        for name, when in (*self.stop, *self.start):
            yield Range(0, 1e12).problem(f"the round of an event for {name}", when)


def simulate(
    swarm: Swarm,
    faults: Faults | None = None,
    *,
    rounds: int | None = None,
    max_rounds: int = MAX_ROUNDS,
    observer: Callable[[int, Sequence[State]], None] | None = None,
) -> Result:
    """Run exactly `rounds` rounds, or else until the robots say that they have settled.

    `observer` is called with the number and the messages of each round, round 0 included.
    """
    if swarm.control.target is not None:
        require_osqp()
    run = _Run(swarm, faults or Faults())
    network, last = run.network, max_rounds if rounds is None else rounds
    run.apply_events()
    if observer:
        observer(0, [robot.state for robot in network.robots.values()])
    while network.round < last and (rounds is not None or run.events or not run.finished()):
        states = network.step()
        run.log_notices()
        if observer:
            observer(network.round, states)
        run.apply_events()
    running = {name: namespace(name) for name in swarm.names if namespace(name) in network.robots}
    held = {name: network.robots[space].state for name, space in running.items()}
    settled = bool(held) and run.finished() and all(state.settled for state in held.values())
    statuses = {name: control_status(network.robots[space]) for name, space in running.items()}
    return from_states(held, swarm.x0.shape[1], network.round, settled, statuses)


class _Run:
    def __init__(self, swarm: Swarm, faults: Faults) -> None:
        network = self.network = Network(map(swarm.share, swarm.names), faults.seed)
        network.loss, network.delay = faults.loss, faults.delay
        events = sorted(
            (when, starts, namespace(swarm.names[swarm.index(name)]))
            for starts, group in enumerate((faults.stop, faults.start))
            for name, when in group
        )
        self.events = events[::-1]  # the next one is last
        starts_later = {name: starts for _, starts, name in self.events}
        for name in network.shares:
            if not starts_later.get(name):
                network.start(name)

    def apply_events(self) -> None:
        while self.events and self.events[-1][0] <= self.network.round:
            _, starts, name = self.events.pop()
            (self.network.start if starts else self.network.stop)(name)

    def finished(self) -> bool:
        return finished({name: robot.state for name, robot in self.network.robots.items()})

    def log_notices(self) -> None:
        for name, robot in self.network.robots.items():
            while robot.notices:
                _log.info(
                    "round %d: %s: %s", self.network.round, name, robot.notices.popleft().text
                )
