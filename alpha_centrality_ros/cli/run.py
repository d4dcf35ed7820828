"""alpha-centrality run."""

from __future__ import annotations

import argparse
import logging
import math
import os
import sys
import time
from dataclasses import replace
from typing import Any

from ..analysis.exact import solve
from ..analysis.finish import finished
from ..analysis.result import Result, from_states
from ..bringup.dds import loopback_environment, private_domain
from ..bringup.plan import swarm_processes
from ..bringup.stopping import Stop
from ..bringup.supervisor import Supervisor
from ..protocol.messages import SOLVING, UNDEFINED, ControlStatus, State
from ..swarm.model import Swarm, listing
from ..swarm.names import namespace
from . import options, report

_log = logging.getLogger(__name__)
_POLL = 0.1


def configure(parser: argparse.ArgumentParser) -> None:
    """Add the command's arguments."""
    options.add_swarm(parser)
    options.add_output(parser)
    parser.add_argument(
        "--timeout", type=options.seconds, default=math.inf, metavar="S", help="give up after S s"
    )
    parser.add_argument(
        "--keep-going", action="store_true", help="let the others go on when a robot's process dies"
    )


def execute(arguments: argparse.Namespace) -> int:
    """Run the swarm on real nodes, and print what its robots hold at the end."""
    swarm = options.swarm_of(arguments)
    run = _Run(swarm, arguments.timeout, arguments.keep_going)
    failure = run.watch()
    result = run.result(complete=not failure)
    report.show(arguments, result, swarm.without(run.dead))
    if failure or not result.settled:
        _log.error("%s", failure or "the swarm did not settle")
        return 1
    return report.control_exit(result)


class _Run:
    """Starts the robots and listens to them. Nothing flows the other way."""

    def __init__(self, swarm: Swarm, timeout: float, keep_going: bool) -> None:
        self._keep_going = keep_going
        self._swarm = swarm
        self._timeout = timeout
        self._processes = swarm_processes(swarm)
        self._exact = solve(swarm)
        self._names = {namespace(name): name for name in swarm.names}
        self._states: dict[str, State] = {}
        self._statuses: dict[str, ControlStatus] = {}
        self._poses: dict[str, Any] = {}
        self._next_progress = 0.0
        self.dead: set[str] = set()

    def watch(self) -> str | None:
        """Run until the swarm has finished, or else return why it did not."""
        from ..nodes.host import ros, serving
        from ..nodes.onlooker import Onlooker

        stop = Stop()
        with private_domain() as domain:
            os.environ.update(loopback_environment(), ROS_DOMAIN_ID=str(domain))
            _log.info(
                "Starting %d robots on loopback. To look inside: export ROS_DOMAIN_ID=%d",
                len(self._names), domain,
            )  # fmt: skip
            with ros(["--ros-args", "--disable-external-lib-logs"]):
                onlooker = Onlooker(self._names)
                self._states, self._statuses = onlooker.states, onlooker.statuses
                self._poses = onlooker.poses
                with serving([onlooker]), Supervisor(os.environ) as supervisor:
                    supervisor.start(self._processes)
                    began = time.monotonic()
                    while not stop:
                        onlooker.poll()
                        if failure := self._check(supervisor, time.monotonic() - began):
                            return failure
                        if self._finished():
                            return None
                        stop.sleep_until(time.monotonic() + _POLL)
        return "interrupted before the swarm settled"

    def _finished(self) -> bool:
        running = [space for space, name in self._names.items() if name not in self.dead]
        return all(
            space in self._states
            and space in self._statuses
            and self._statuses[space].status != SOLVING
            and self._arrived(space)
            for space in running
        ) and finished({space: self._states[space] for space in running})

    def _arrived(self, space: str) -> bool:
        motion, pose, state = self._swarm.motion, self._poses.get(space), self._states[space]
        if motion is None or state.status == UNDEFINED:
            return True
        place = complex(*state.x) + motion.offsets[self._names[space]]
        near = motion.settings.arrival_distance
        return pose is not None and abs(complex(pose.x, pose.y) - place) <= near

    def _check(self, supervisor: Supervisor, elapsed: float) -> str | None:
        for child in supervisor.children:
            process = child.process
            if not self.dead.intersection(process.robots) and (cause := child.obituary()):
                text = f"{'robot' if process.robots else 'the'} {process.label} {cause}"
                self.dead.update(process.robots)
                survivable = self._keep_going and process.kind == "centrality"
                if not survivable or len(self.dead) == len(self._names):
                    return text
                _log.warning("%s", text)
                self._exact = solve(self._swarm.without(self.dead))
            for line in child.new_lines():
                _log.info("%s: %s", process.label, line)
        if elapsed > self._timeout:
            unheard = [name for space, name in self._names.items() if space not in self._states]
            detail = f"; nothing was heard from {listing(unheard)}" if unheard else ""
            return f"the swarm did not settle in {self._timeout:g} s{detail}"
        if elapsed >= self._next_progress:
            self._next_progress = elapsed + (1 if sys.stderr.isatty() else 5)
            self._show_progress(elapsed)
        return None

    def _show_progress(self, elapsed: float) -> None:
        result = self.result(complete=False)
        text = f"{len(result.names)} of {len(self._names)} robots heard"
        if result.names:
            text += f", round {result.rounds}, error {result.errors(self._exact).max():.1e}"
        _log.info("%4.0f s: %s", elapsed, text)

    def result(self, complete: bool) -> Result:
        """What the running robots last said."""
        held = {
            name: self._states[space]
            for space, name in self._names.items()
            if space in self._states and name not in self.dead
        }
        rounds = max((state.round for state in held.values()), default=0)
        settled = complete and all(state.settled for state in held.values())
        statuses = {
            self._names[space]: self._statuses[space]
            for space in self._names
            if space in self._statuses and self._names[space] in held
        }
        result = from_states(held, self._swarm.x0.shape[1], rounds, settled, statuses)
        poses = {name: self._poses.get(namespace(name)) for name in held}
        return replace(result, positions={n: (at.x, at.y) for n, at in poses.items() if at})
