"""alpha-centrality simulate."""

from __future__ import annotations

import argparse
import logging
import time

from ..host.signals import Shutdown, signals_restored
from ..observation.bags.simulated import SimulationRecorder
from ..protocol.errors import InputError
from ..protocol.messages import TOO_FEW
from ..simulation.faults import Faults
from ..simulation.finish import unsettled_cause
from ..simulation.simulator import MAX_ROUNDS, Simulation
from ..simulation.stand_in import with_readings
from ..swarm.model import Swarm
from .common import listening, options, results

_log = logging.getLogger(__name__)


def _event(text: str) -> tuple[str, int]:
    subject, _, when = text.rpartition("@")
    if not (subject and when.isascii() and when.isdigit()):
        raise argparse.ArgumentTypeError(f"must end in @ROUND, as in r5@100, but is {text!r}")
    return subject.strip(), int(when)


def _links(swarm: Swarm, events: list[tuple[str, int]]) -> list[tuple[str, str, int]]:
    links = []
    for text, when in events:
        parts = text.split(":")  # a name may hold colons too
        splits = [(":".join(parts[:n]), ":".join(parts[n:])) for n in range(1, len(parts))]
        if not splits:
            raise InputError(f"a link is written as two robots, such as r1:r2, not {text!r}")
        known = [pair for pair in splits if all(name in swarm.names for name in pair)]
        links.append((*(known or splits)[0], when))
    return links


def configure(parser: argparse.ArgumentParser) -> None:
    """Add the command's arguments."""
    options.add_swarm(parser)
    options.add_output(parser)
    listening.add_record(parser)
    parser.add_argument("--rounds", type=options.count, metavar="N", help="run exactly N rounds")
    parser.add_argument(
        "--max-rounds",
        type=options.count,
        default=MAX_ROUNDS,
        metavar="N",
        help="give up after N rounds (default: %(default)s)",
    )
    faults = parser.add_argument_group("faults")
    faults.add_argument(
        "--loss", type=float, default=0.0, metavar="P", help="lose each message with chance P"
    )
    faults.add_argument(
        "--delay",
        type=options.count,
        default=0,
        metavar="ROUNDS",
        help="delay each message by 0 to ROUNDS rounds, at random",
    )
    faults.add_argument(
        "--duplicates", type=float, default=0.0, metavar="P", help="repeat each with chance P"
    )
    for name, subject, text in (
        ("--stop", "ROBOT", "crash a robot"),
        ("--start", "ROBOT", "start a robot late, or again after a stop"),
        ("--cut", "A:B", "cut a link"),
        ("--cut-one-way", "A:B", "lose all that A sends to B"),
        ("--mend", "A:B", "undo a cut"),
    ):
        faults.add_argument(
            name, type=_event, action="append", default=[], metavar=f"{subject}@ROUND", help=text
        )
    faults.add_argument("--seed", type=int, default=0, metavar="S", help="the seed of all chance")


def execute(arguments: argparse.Namespace) -> int:
    """Simulate the swarm, and print what its robots hold at the end."""
    swarm = with_readings(options.swarm_of(arguments))
    faults = Faults(
        loss=arguments.loss,
        delay=arguments.delay,
        stop=arguments.stop,
        start=arguments.start,
        duplicates=arguments.duplicates,
        cut=_links(swarm, arguments.cut),
        cut_one_way=_links(swarm, arguments.cut_one_way),
        mend=_links(swarm, arguments.mend),
        seed=arguments.seed,
    )
    simulation = Simulation(swarm, faults)
    with signals_restored():
        stop, began = Shutdown(), time.time_ns()  # so that Ctrl-C cannot land inside a write
        with listening.bag_at(arguments.record, swarm, began) as bag:
            rate = swarm.settings.rate
            recorder = SimulationRecorder(bag, simulation, began, rate) if bag else None
            result = simulation.run(arguments.rounds, arguments.max_rounds, recorder, stop)
    results.show(arguments, result, simulation.survivors())
    late = simulation.drivers.late() if simulation.drivers and result.settled else {}
    if late and arguments.rounds is None:
        for name, (status, why) in late.items():
            _log.error("%s cannot arrive: %s [%s]", swarm.names[swarm.index(name)], why, status)
        return 1
    if result.settled or result.rounds == arguments.rounds:
        return results.control_exit(result)
    reason = f"did not settle in {result.rounds} rounds" if result.names else "has no robot left"
    reason += unsettled_cause(robot.state for robot in simulation.network.robots.values())
    if any(robot.state.status == TOO_FEW for robot in simulation.network.robots.values()):
        reason += f": a group has fewer than the {swarm.settings.min_robots} min_robots"
    _log.error("%sthe swarm %s", "interrupted: " * bool(stop), reason)
    return 1
