"""Runs a swarm on the simulated network, with faults, until it settles."""

from __future__ import annotations

import logging
from collections.abc import Callable, Sequence
from dataclasses import replace

from ..exact.result import Result, from_states
from ..protocol.control.qp import require_osqp
from ..protocol.errors import InputError
from ..protocol.messages import TOO_FEW, State
from ..swarm.limits import SIMULATED_ROBOTS
from ..swarm.model import Swarm
from ..swarm.names import namespace
from ..swarm.ranging import amid
from .drivers import Drivers
from .faults import Faults
from .finish import announced, finished, fully_linked
from .network import Network

MAX_ROUNDS = 200_000
_log = logging.getLogger(__name__)


class Simulation:
    """A swarm on the simulated network, with a schedule of faults."""

    def __init__(self, swarm: Swarm, faults: Faults, quiet: bool = False) -> None:
        if len(swarm.names) > SIMULATED_ROBOTS:
            raise InputError(f"the simulator's limit is {SIMULATED_ROBOTS:,} robots; use 'solve'")
        if swarm.control.target is not None:
            require_osqp()
        self._swarm, self._quiet = swarm, quiet
        network = self.network = Network(map(swarm.config, swarm.names), faults.seed)
        network.loss, network.delay = faults.loss, faults.delay
        network.duplicates = faults.duplicates
        self._events = faults.events(swarm)[::-1]  # the next one is last
        first = {event.robot: event.kind for event in self._events if not event.other}
        for name in network.configs:
            if first.get(name) != "start":
                network.start(name)
        # Only a range lets the robots' positions matter to the consensus.
        ranged = swarm.motion and swarm.settings.range is not None
        self.drivers = Drivers(swarm, network) if ranged and not swarm.unplaced else None
        if swarm.settings.metres:  # where `check` takes them to stand
            network.positions = dict.fromkeys(map(namespace, swarm.unplaced), amid(swarm))

    def run(
        self,
        rounds: int | None = None,
        max_rounds: int = MAX_ROUNDS,
        observer: Callable[[int, Sequence[State]], None] | None = None,
        stop: object = False,
    ) -> Result:
        """Run exactly `rounds` rounds, or else until the robots say that they have settled.

        `observer` is called with the number and the messages of each round, round 0 included.
        The run also ends once `stop` becomes true.
        """
        network, last = self.network, max_rounds if rounds is None else rounds
        if rounds is None and network.loss == 1:  # the robots can never meet
            last = min(last, 2 * self._swarm.settings.startup_rounds)
        self._apply_events()
        if observer:
            observer(0, [robot.state for robot in network.robots.values()])
        while (
            not stop
            and network.round < last
            and (rounds is not None or self._events or not self._finished())
        ):
            states = network.step()
            if self.drivers:
                self.drivers.catch_up()
            if not self._quiet:
                self._log_notices()
            if observer:
                observer(network.round, states)
            self._apply_events()
        running = ((name, network.robots.get(namespace(name))) for name in self._swarm.names)
        robots = {name: robot for name, robot in running if robot}
        held = {name: robot.state for name, robot in robots.items()}
        statuses = {name: robot.control_status for name, robot in robots.items()}
        settled = bool(held) and self._finished() and all(one.settled for one in held.values())
        estimates = {name: robot.estimate for name, robot in robots.items()}
        size = self._swarm.x0.shape[1]
        result = from_states(held, size, network.round, settled, statuses, estimates)
        at = {
            name: network.positions[namespace(name)]
            for name in held
            if self.drivers and network.positions
        }
        return replace(result, positions={name: (p.real, p.imag) for name, p in at.items()})

    def survivors(self) -> Swarm:
        """The running robots, and the links that work both ways."""
        network = self.network
        gone = {name for name in self._swarm.names if namespace(name) not in network.robots}
        # Each of these costs a pass over all links, and range makes its own links afresh.
        listed = [cut for cut in network.cuts if cut[1] in network.configs[cut[0]].weights]
        return announced(self._swarm.without(gone, listed), network.announcements, network.cuts)

    def _apply_events(self) -> None:
        network = self.network
        while self._events and self._events[-1].round <= network.round:
            _, _, kind, robot, other = self._events.pop()
            both_ways = {(robot, other), (other, robot)}
            if not other:
                (network.start if kind == "start" else network.stop)(robot)
            elif kind == "mend":
                network.cuts -= both_ways
            else:
                network.cuts |= both_ways if kind == "cut" else {(robot, other)}

    def _finished(self) -> bool:
        network, robots = self.network, self.network.robots
        ranged = self._swarm.settings.range is not None
        states = {name: robot.state for name, robot in robots.items()}
        few = {name for name, s in states.items() if s.status == TOO_FEW and robots[name].converged}
        controls = (robot.control_status for robot in robots.values())
        if not finished(states, controls, few, ranged, network.cuts):
            return False
        if self.drivers and not self.drivers.done():
            return False
        return not ranged or fully_linked(self.survivors(), states, network.announcements)

    def _log_notices(self) -> None:
        for name, robot in self.network.robots.items():
            while robot.notices:
                _log.info(
                    "round %d: %s: %s", self.network.round, name, robot.notices.popleft().text
                )
