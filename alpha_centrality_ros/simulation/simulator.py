"""Runs a swarm on the simulated network, with faults, until it settles."""

from __future__ import annotations

import logging
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace

from ..exact.result import Result, from_states
from ..protocol.control.qp import require_osqp
from ..protocol.errors import InputError
from ..protocol.messages import DIVERGING, TOO_FEW, State
from ..swarm.limits import SIMULATED_ROBOTS
from ..swarm.model import Swarm
from ..swarm.names import namespace
from ..swarm.ranging import amid
from .changes import Changes
from .chronicle import Chronicle
from .drivers import Drivers
from .faults import Faults
from .finish import announced_positions, finished, fully_linked
from .handles import Robots
from .network import Network
from .snapshot import Snapshot

MAX_ROUNDS = 200_000
_NOTICED = 3e-4  # of the range: a resting robot announces any move that is larger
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
        self._changes = Changes(network)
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
        *,
        history: bool = False,
        on_round: Callable[[int, Robots], object] | None = None,
    ) -> Result:
        """Run exactly `rounds` rounds, or else until the robots say that they have settled.

        `observer` is called with the number and the messages of each round, round 0 included.
        `on_round` follows it from round 1 on, before that round's faults.
        The run also ends once `stop` becomes true.
        """
        network, last = self.network, max_rounds if rounds is None else rounds
        if rounds is None and network.loss == 1:  # the robots can never meet
            last = min(last, 2 * self._swarm.settings.startup_rounds)
        chronicle = Chronicle(self._swarm, network) if history else None
        observers = [one for one in (observer, chronicle) if one]
        robots = Robots(self._swarm, network, self._changes, bool(self.drivers), self._exact)
        self._apply_events()
        for one in observers:
            one(0, [robot.state for robot in network.robots.values()])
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
            for one in observers:
                one(network.round, states)
            if on_round is not None:
                with robots:
                    on_round(network.round, robots)
                self._changes.apply()
            self._apply_events()
        if self._events and not stop:
            first = self._events[-1].round
            _log.warning("the run ended at round %d, before the fault at %d", network.round, first)
        return replace(self._result(), history=chronicle.history() if chronicle else None)

    def _result(self) -> Result:
        network = self.network
        running = ((name, network.robots.get(namespace(name))) for name in self._swarm.names)
        robots = {name: robot for name, robot in running if robot}
        held = {name: robot.state for name, robot in robots.items()}
        statuses = {name: robot.control_status for name, robot in robots.items()}
        at_rest = bool(held) and self._finished()
        settled = at_rest and all(one.settled for one in held.values())
        estimates = {name: robot.estimate for name, robot in robots.items()}
        size = self._swarm.x0.shape[1]
        result = from_states(held, size, network.round, settled, statuses, estimates)
        standing = self._standing()
        # Robots at rest have linked by what they announced, which rounding may set apart.
        end = self._snapshot(self._announced() if at_rest else standing)
        moved = self._changes.positions or (self.drivers and network.positions)
        positions = {name: (at.real, at.imag) for name, at in standing.items() if moved}
        return replace(result, positions=positions, _solve=end.solve)

    def _exact(self) -> Result:
        return self._snapshot(self._standing()).solve()

    def survivors(self) -> Swarm:
        """The running robots with their present inputs, and the links that work both ways."""
        return self._snapshot(self._announced()).swarm()

    def _snapshot(self, positions: Mapping[str, complex]) -> Snapshot:
        robots = self.network.robots
        setups = {name: self._changes.setup(name) for name in robots}
        return Snapshot(
            self._swarm,
            {name: setup.config for name, setup in setups.items()},
            {name: robot.x0 for name, robot in robots.items()},
            frozenset(self.network.cuts),
            positions,
            {name: setup.in_range for name, setup in setups.items() if setup.in_range},
        )

    def _announced(self) -> dict[str, complex]:
        return announced_positions(self._swarm, self.network.announcements)

    def _standing(self) -> dict[str, complex]:
        """Where the running robots are, as far as that is known."""
        network = self.network
        at = {namespace(name): start.position for name, start in self._swarm.starts.items()}
        at |= network.positions if self.drivers else self._changes.positions
        spaces = ((name, namespace(name)) for name in self._swarm.names)
        return {name: at[one] for name, one in spaces if one in at and one in network.robots}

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
        if self._changes.fresh:
            return False
        network, robots, changed = self.network, self.network.robots, bool(self._changes.applied)
        ranged = self._swarm.settings.range is not None
        states = {name: robot.state for name, robot in robots.items()}
        few = {name for name, s in states.items() if s.status == TOO_FEW and robots[name].converged}
        controls = (robot.control_status for robot in robots.values())
        if not finished(states, controls, few, ranged or changed, network.cuts):
            return False
        if self.drivers and not self.drivers.done():
            return False
        if changed and self._catching_up(states):
            return False
        return not ranged or fully_linked(self.survivors(), states, network.announcements)

    def _catching_up(self, states: Mapping[str, State]) -> bool:
        """Whether robots that seem to be at rest have yet to act on an earlier change."""
        metres, said = self._swarm.settings.metres, self.network.announcements
        for name, at in self._changes.positions.items():
            if metres and name in states:
                known = said[name].position if name in said else ()
                if not known or abs(complex(*known) - at) > _NOTICED * metres:
                    return True
        if all(state.status != DIVERGING for state in states.values()):
            return False
        try:
            self._snapshot(self._announced()).solve()
        except InputError:
            return False
        return True  # the cause has gone

    def _log_notices(self) -> None:
        for name, robot in self.network.robots.items():
            while robot.notices:
                _log.info(
                    "round %d: %s: %s", self.network.round, name, robot.notices.popleft().text
                )
