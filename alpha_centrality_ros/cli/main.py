"""The executable alpha-centrality."""

from __future__ import annotations

import argparse
import importlib
import io
import logging
import os
import signal
import sys
from collections.abc import Sequence
from typing import Any

from ..host.signals import signals_restored
from ..protocol.errors import InputError, printable

# Each is a module with `configure(parser)` and `execute(arguments)`.
_COMMANDS = {
    "run": "run one real ROS 2 node per robot on this machine, until the swarm settles",
    "agent": "run one robot's node, with the environment's ROS network settings",
    "solve": "compute the exact answer centrally, without ROS",
    "simulate": "run the robots' own code on a simulated network, without ROS",
    "watch": "show a live table of a running swarm",
    "monitor": "publish a running swarm as markers for RViz and Foxglove",
    "plot": "draw a recorded run",
    "export": "turn a recorded run into CSV",
    "check": "validate a file, and say what to expect of the swarm",
    "init": "write a commented swarm file to start from",
    "split": "write a ROS parameter file for each robot, holding only its own configuration",
    "policy": "write an SROS 2 policy that gives each robot the least that it needs",
}
_ROS_MODULES = ("rclpy", "rcl_interfaces", "diagnostic_msgs", "alpha_centrality_ros.msg")


class _Handler(logging.Handler):
    """Looks up sys.stderr each time, because a live display redirects it."""

    def emit(self, record: logging.LogRecord) -> None:
        prefix = f"{record.levelname.lower()}: " if record.levelno >= logging.WARNING else ""
        lines = map(printable, record.getMessage().split("\n"))
        print(prefix + "\n".join(lines), file=sys.stderr, flush=True)


class _Version(argparse.Action):
    """Unlike argparse's own, it looks the version up only when asked."""

    def __call__(self, parser: argparse.ArgumentParser, *_: Any, **__: Any) -> None:
        from .common.version import version

        print(parser.prog, version())
        parser.exit()


def _parser(argv: Sequence[str]) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="alpha-centrality",
        description="Distributed alpha-centrality, weighted consensus and centrality control.",
    )
    parser.add_argument("--version", action=_Version, nargs=0, help="show the version and exit")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for name, summary in _COMMANDS.items():
        command = commands.add_parser(name, help=summary, description=summary)
        if argv and argv[0] == name:  # the others' imports would only slow the start
            module = importlib.import_module(f".{name}", __package__)
            module.configure(command)
            command.set_defaults(execute=module.execute)
            if command.get_default("set") is not None:  # it takes a SWARM
                from .common.options import add_graph_options

                add_graph_options(command)
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    """Run one command, and return the exit status."""
    if argv is None:  # the process ends with the command, and a second Ctrl-C must stay blocked
        return _main(sys.argv[1:])
    with signals_restored():
        return _main(argv)


def _main(argv: Sequence[str]) -> int:
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # for any name in any locale
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # its threads only slow the start here
    log, handler = logging.getLogger("alpha_centrality_ros"), _Handler()
    log.addHandler(handler)
    log.setLevel(logging.INFO)
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        arguments = _parser(argv).parse_args(argv or ["--help"])
        if getattr(arguments, "set", None) and not arguments.swarm:
            raise InputError("--set changes a SWARM, and none is given")
        status: int = arguments.execute(arguments)
        sys.stdout.flush()
    except InputError as error:
        for problem in error.problems:
            log.error("%s", problem)
        return 2
    except ModuleNotFoundError as error:
        if error.name not in _ROS_MODULES:
            raise
        log.error("this command needs ROS 2 (%s); run 'make setup' or source your workspace", error)
        return 2
    except MemoryError:
        log.error("there is not enough memory; docs/graph-files.md says what large graphs need")
        return 2
    except KeyboardInterrupt:
        log.error("interrupted")
        return 1
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # the reader has left
        return 1
    finally:
        log.removeHandler(handler)
    return status


if __name__ == "__main__":
    sys.exit(main())
