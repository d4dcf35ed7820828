"""alpha-centrality simulate."""

from __future__ import annotations

import argparse
import logging

from ..analysis.simulation import MAX_ROUNDS, Faults, simulate
from . import options, report

_log = logging.getLogger(__name__)


def _event(text: str) -> tuple[str, int]:
    subject, _, when = text.rpartition("@")
    if not (subject and when.isascii() and when.isdigit()):
        raise argparse.ArgumentTypeError(f"must end in @ROUND, as in r5@100, but is {text!r}")
    return subject.strip(), int(when)


def configure(parser: argparse.ArgumentParser) -> None:
    """Add the command's arguments."""
    options.add_swarm(parser)
    options.add_output(parser)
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
    for name, subject, text in (
        ("--stop", "ROBOT", "crash a robot"),
        ("--start", "ROBOT", "start a robot late, or again after a stop"),
    ):
        faults.add_argument(
            name, type=_event, action="append", default=[], metavar=f"{subject}@ROUND", help=text
        )
    faults.add_argument("--seed", type=int, default=0, metavar="S", help="the seed of all chance")


def execute(arguments: argparse.Namespace) -> int:
    """Simulate the swarm, and print what its robots hold at the end."""
    swarm = options.swarm_of(arguments)
    faults = Faults(
        loss=arguments.loss,
        delay=arguments.delay,
        stop=arguments.stop,
        start=arguments.start,
        seed=arguments.seed,
    )
    result = simulate(swarm, faults, rounds=arguments.rounds, max_rounds=arguments.max_rounds)
    report.show(arguments, result, swarm.without(set(swarm.names) - set(result.names)))
    if result.settled or arguments.rounds is not None:
        return report.control_exit(result)
    reason = f"did not settle in {result.rounds} rounds" if result.names else "has no robot left"
    _log.error("the swarm %s", reason)
    return 1
