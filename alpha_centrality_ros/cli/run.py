"""alpha-centrality run."""

from __future__ import annotations

import argparse
import logging
import math
import os
import sys
import time
from collections.abc import Iterable
from contextlib import closing, nullcontext
from dataclasses import replace
from itertools import islice
from typing import TYPE_CHECKING

import numpy as np

from ..bringup.dds import loopback_environment, private_domain
from ..bringup.gazebo import WINDOW
from ..bringup.plan import swarm_processes
from ..bringup.supervisor import Supervisor
from ..exact.result import Result, from_states
from ..host.security import enforced, secured
from ..host.signals import Shutdown
from ..motion.messages import HANDED_OVER
from ..observation.live_table import Display
from ..observation.view import SwarmView
from ..protocol.errors import InputError
from ..protocol.messages import TOO_FEW, UNDEFINED
from ..protocol.packing import packing_of
from ..simulation.finish import announced, finished, fully_linked, unsettled_cause
from ..simulation.standstill import Standstill
from ..swarm.model import Swarm, listing
from ..swarm.names import namespace
from .common import gazebo_run, listening, options, results

if TYPE_CHECKING:
    from ..nodes.listeners.listener import Listener

_log = logging.getLogger(__name__)
_POLL = 0.1


def configure(parser: argparse.ArgumentParser) -> None:
    """Add the command's arguments."""
    options.add_swarm(parser)
    options.add_output(parser)
    listening.add_record(parser)
    parser.add_argument(
        "--timeout", type=options.seconds, default=math.inf, metavar="S", help="give up after S s"
    )
    parser.add_argument(
        "--processes",
        type=options.count,
        metavar="N",
        help="share N processes among the nodes (default: one each, up to 40 nodes)",
    )
    parser.add_argument(
        "--keep-going", action="store_true", help="let the others go on when a robot's process dies"
    )
    gazebo_run.configure(parser)


def execute(arguments: argparse.Namespace) -> int:
    """Run the swarm on real nodes, and print what its robots hold at the end."""
    swarm = options.swarm_of(arguments)
    if enforced():
        raise InputError(
            "run takes a private ROS domain, for which your SROS 2 keys are not valid. Use "
            "swarm.launch.py, or ROS_SECURITY_ENABLE=false for this run, which stays on loopback"
        )
    if swarm.unplaced and not (swarm.motion or arguments.gazebo):
        raise InputError(
            f"{listing(swarm.unplaced)}: no start, and run has no poses to give. Add starts, or "
            "use swarm.launch.py or agent beside your robots"
        )
    if secured():
        _log.warning("run takes a private ROS domain on loopback, and uses no SROS 2 keys there")
        os.environ["ROS_SECURITY_ENABLE"] = "false"
    gazebo = gazebo_run.of(arguments, swarm)
    with closing(gazebo) if gazebo else nullcontext():
        run = _Run(gazebo.swarm if gazebo else swarm, arguments, gazebo)
        failure = run.watch()
    result = run.result(complete=not failure)
    results.show(arguments, result, run.survivors())
    if failure or not result.settled:
        _log.error("%s", failure or f"the swarm did not settle{run.cause()}")
        return 1
    return results.control_exit(result)


class _Run:
    """Starts the robots and listens to them. Nothing flows the other way."""

    def __init__(
        self, swarm: Swarm, arguments: argparse.Namespace, gazebo: gazebo_run.GazeboRun | None
    ) -> None:
        self._swarm, self._arguments, self._gazebo = swarm, arguments, gazebo
        count = arguments.processes
        self._processes = gazebo.processes(count) if gazebo else swarm_processes(swarm, None, count)
        self._seen = SwarmView(swarm)
        self._standstill = Standstill()
        self.dead: set[str] = set()

    def watch(self) -> str | None:
        """Run until the swarm has finished, or else return why it did not."""
        stop = Shutdown()
        with private_domain() as domain:
            os.environ.update(loopback_environment(), ROS_DOMAIN_ID=str(domain))
            with listening.listener(self._seen, self._arguments.record) as node:
                text = "Starting %d robots on loopback. To look inside: export ROS_DOMAIN_ID=%d"
                _log.info(text, len(self._swarm.names), domain)
                if self._gazebo:
                    self._gazebo.attach(node, domain)
                with Supervisor(os.environ) as supervisor:
                    supervisor.start(self._processes)
                    with Display(sys.stderr, 5.0, each_robot=False) as display:
                        failure = self._follow(node, supervisor, display, stop)
                    if self._gazebo and not stop and supervisor.all_run():
                        failure = self._gazebo.photograph(stop) or failure
                        self._stay(supervisor, stop)
                    return failure

    def _follow(
        self, node: Listener, supervisor: Supervisor, display: Display, stop: Shutdown
    ) -> str | None:
        began, seen = time.monotonic(), self._seen
        while not stop:
            now = time.monotonic()
            node.poll()
            if failure := self._check(supervisor, now - began):
                return failure
            running = not self._gazebo or self._gazebo.poll()
            moment = seen.while_running(now) if self._gazebo else now
            if running and self._agreed():
                # By the robots' own time, as a simulated world may run slowly or be paused.
                seconds = (
                    max(one.sequence for one in seen.states.values()) / self._swarm.settings.rate
                )
                late = self._late(moment)
                if not late or self._standstill.hopeless(late, seconds):
                    return self._trouble(late, moment)
            if running and display.due(now - began):
                display.show(seen.robots(moment), now - began, seen.order_lines())
            # With many robots, watching must not take the processor from them.
            stop.sleep_until(now + min(max(_POLL, 10 * (time.monotonic() - now)), 1.0))
        return f"interrupted before the swarm {self._aim()}d"

    def _stay(self, supervisor: Supervisor, stop: Shutdown) -> None:
        if self._arguments.stay:
            _log.info("The swarm is at rest. Close Gazebo's window, or press Ctrl-C")
        while self._arguments.stay and not stop and supervisor.all_run():
            for child in supervisor.children:
                child.log_lines(_log)
            stop.sleep_until(time.monotonic() + _POLL)

    def _aim(self) -> str:
        return "arrive" if self._swarm.motion and self._agreed() else "settle"

    def _running(self) -> dict[str, str]:
        return {space: name for space, name in self._seen.labels.items() if name not in self.dead}

    def _agreed(self) -> bool:
        seen, running = self._seen, self._running()
        if not all(space in seen.states and space in seen.statuses for space in running):
            return False
        states = {space: seen.states[space] for space in running}
        controls = (seen.statuses[space] for space in running)
        ranged = self._swarm.settings.range is not None
        if not finished(states, controls, self._too_few(), ranged):
            return False
        return not ranged or fully_linked(self.survivors(), states, seen.announcements)

    def cause(self) -> str:
        """Why a swarm that has come to rest has not settled."""
        sensed = any(one.topic for one in self._swarm.settings.inputs)
        hint = ". run uses a private ROS domain; for real sensors, use swarm.launch.py or agent"
        return unsettled_cause(self._seen.states.values()) + hint * sensed

    def survivors(self) -> Swarm:
        """The running robots, with their readings and the links that they should have now."""
        swarm, states = self._swarm.without(self.dead), self._seen.states
        held = [states[space] for space in map(namespace, swarm.names) if space in states]
        if swarm.motion and held and len(held) == len(swarm.names):  # orders change the readings
            swarm = replace(swarm, x0=np.array([packing_of(s).readings(s.x0) for s in held]))
        return announced(swarm, self._seen.announcements)

    def _too_few(self) -> list[str]:
        """The robots that say that their group is too small, and are right."""
        states, least = self._seen.states, self._swarm.settings.min_robots
        if not any(state.status == TOO_FEW for state in states.values()):
            return []
        groups = (one for one in self.survivors().groups() if len(one) < least)
        spaces = (namespace(name) for group in groups for name in group)
        return [space for space in spaces if states[space].status == TOO_FEW]

    def _late(self, now: float) -> dict[str, str]:
        """The motion status of each robot that has not arrived."""
        return {
            space: self._seen.motion(space, now)[0]
            for space, name in self._running().items()
            if not self._arrived(space, name)
        }

    def _trouble(self, late: Iterable[str], now: float) -> str | None:
        lines = []
        if few := [self._seen.labels[space] for space in self._too_few()]:
            lines.append(f"the group of {listing(few)} is smaller than min_robots")
        for space in islice(late, 20):
            status, reason = self._seen.motion(space, now)
            lines.append(f"{self._seen.labels[space]} cannot arrive: {reason} [{status}]")
        return "\n".join(lines) or None

    def _arrived(self, space: str, name: str) -> bool:
        motion, state, pose = (
            self._swarm.motion,
            self._seen.states[space],
            self._seen.poses.get(space),
        )
        if motion is None or (state.status == UNDEFINED and not self._swarm.settings.inputs):
            return True
        if pose is None or len(pose.place) != 2:
            return pose is not None and pose.status == HANDED_OVER
        return math.dist((pose.x, pose.y), pose.place) <= motion.settings_of(name).arrival_distance

    def _check(self, supervisor: Supervisor, elapsed: float) -> str | None:
        for child in supervisor.children:
            process = child.process
            if not self.dead.intersection(process.robots) and (cause := child.exit_reason()):
                what = ("the", "robot", "the process of")[min(len(process.robots), 2)]
                text = f"{what} {process.label} {cause}"
                if process.kind == WINDOW and not child.popen.returncode:
                    return f"the window was closed before the swarm {self._aim()}d"
                self.dead.update(process.robots)
                survivable = self._arguments.keep_going and process.kind == "centrality"
                if not survivable or not self._running():
                    return text
                _log.warning("%s", text)
            child.log_lines(_log)
        if elapsed > (timeout := self._arguments.timeout):
            unheard = [
                name for space, name in self._running().items() if space not in self._seen.states
            ]
            detail = f"; nothing was heard from {listing(unheard)}" if unheard else ""
            return f"the swarm did not {self._aim()} in {timeout:g} s{detail}"
        return None

    def result(self, complete: bool) -> Result:
        """What the running robots last said."""
        seen = self._seen
        heard = {name: space for space, name in self._running().items() if space in seen.states}
        held = {name: seen.states[space] for name, space in heard.items()}
        statuses = {
            name: seen.statuses[space] for name, space in heard.items() if space in seen.statuses
        }
        poses = {name: seen.poses[space] for name, space in heard.items() if space in seen.poses}
        rounds = max((state.round for state in held.values()), default=0)
        settled = complete and all(state.settled for state in held.values())
        estimates = {name: seen.estimates[s] for name, s in heard.items() if s in seen.estimates}
        result = from_states(held, self._swarm.x0.shape[1], rounds, settled, statuses, estimates)
        positions = {name: (at.x, at.y) for name, at in poses.items()}
        if self._gazebo:
            positions = {name: at for name, at in self._gazebo.positions.items() if name in held}
        return replace(result, positions=positions)
