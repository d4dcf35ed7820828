"""alpha-centrality run."""

from __future__ import annotations

import argparse
import logging
import math
import os
import sys
import time
from contextlib import closing, nullcontext
from dataclasses import replace
from typing import TYPE_CHECKING

from ..bringup.dds import loopback_environment, private_domain
from ..bringup.gazebo import WINDOW
from ..bringup.plan import swarm_processes
from ..bringup.supervisor import Supervisor
from ..host.security import enforced, secured
from ..host.signals import Shutdown
from ..observation.live_table import Display
from ..observation.view import SwarmView
from ..protocol.errors import InputError
from ..simulation.standstill import Standstill
from ..swarm.model import Swarm, listing
from .common import gazebo_run, listening, options, results
from .common.judge import Judge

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
    result = run.judge.result(complete=not failure)
    if gazebo:
        poses = gazebo.positions.items()
        result = replace(result, positions={name: at for name, at in poses if name in result.names})
    results.show(arguments, result, run.judge.survivors())
    if failure or not result.settled:
        _log.error("%s", failure or f"the swarm did not settle{run.judge.cause()}")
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
        self.judge = Judge(swarm, self._seen)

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
            if running and self.judge.agreed():
                # By the robots' own time, as a simulated world may run slowly or be paused.
                seconds = (
                    max(one.sequence for one in seen.states.values()) / self._swarm.settings.rate
                )
                late = self.judge.late(moment)
                if not late or self._standstill.hopeless(late, seconds):
                    return self.judge.trouble(late, moment)
            if running and display.due(now - began):
                display.show(seen.robots(moment), now - began, seen.order_lines())
            # With many robots, watching must not take the processor from them.
            stop.sleep_until(now + min(max(_POLL, 10 * (time.monotonic() - now)), 1.0))
        return f"interrupted before the swarm {self.judge.aim()}d"

    def _stay(self, supervisor: Supervisor, stop: Shutdown) -> None:
        if self._arguments.stay:
            _log.info("The swarm is at rest. Close Gazebo's window, or press Ctrl-C")
        while self._arguments.stay and not stop and supervisor.all_run():
            for child in supervisor.children:
                child.log_lines(_log)
            stop.sleep_until(time.monotonic() + _POLL)

    def _check(self, supervisor: Supervisor, elapsed: float) -> str | None:
        for child in supervisor.children:
            process = child.process
            if not self.judge.dead.intersection(process.robots) and (cause := child.exit_reason()):
                what = ("the", "robot", "the process of")[min(len(process.robots), 2)]
                text = f"{what} {process.label} {cause}"
                if process.kind == WINDOW and not child.popen.returncode:
                    return f"the window was closed before the swarm {self.judge.aim()}d"
                self.judge.dead.update(process.robots)
                survivable = self._arguments.keep_going and process.kind == "centrality"
                if not survivable or not self.judge.running():
                    return text
                _log.warning("%s", text)
            child.log_lines(_log)
        if elapsed > (timeout := self._arguments.timeout):
            unheard = [
                name
                for space, name in self.judge.running().items()
                if space not in self._seen.states
            ]
            detail = f"; nothing was heard from {listing(unheard)}" if unheard else ""
            return f"the swarm did not {self.judge.aim()} in {timeout:g} s{detail}"
        return None
