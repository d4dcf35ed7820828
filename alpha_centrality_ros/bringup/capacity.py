"""How large a swarm one machine can run. Past that, DDS would fail without a word."""

from __future__ import annotations

import math
import os
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from ..protocol.errors import InputError

# A ROS domain has ports for 120 processes on a host. Some are left for the user's tools.
MAX_PROCESSES = 100
MAX_NODES, MAX_LEAN_NODES = 500, 1000
_MOST_ALONE = 40
_MEGABYTES_PER_PROCESS, _MEGABYTES_PER_NODE = 70, 3


def must_be_lean(nodes: int, all_to_all: bool) -> bool:
    """Whether nodes must go without what they can spare. Past a limit, this raises InputError."""
    if nodes > MAX_NODES and all_to_all:
        raise InputError(
            f"the swarm has {nodes} nodes, and the limit on one machine is {MAX_NODES} under "
            "motion or range, where each robot hears all the others; 'simulate' has no such limit"
        )
    if nodes > MAX_LEAN_NODES:
        raise InputError(
            f"the swarm has {nodes} nodes, and the limit on one machine is {MAX_LEAN_NODES}, "
            "set by the cost of DDS discovery; 'simulate' has no such limit"
        )
    return nodes > MAX_NODES


def process_count(nodes: int, wanted: int | None) -> int:
    """How many processes share these nodes. Past a limit, this raises InputError."""
    if wanted is None:
        # Each process must discover all the others' nodes, so a large swarm wants few of them.
        wanted = nodes if nodes <= _MOST_ALONE else min(cores(), math.ceil(nodes / 25))
    if wanted < 1:
        raise InputError("a swarm needs at least one process")
    processes = min(wanted, nodes)
    if processes > MAX_PROCESSES:
        raise InputError(
            f"the limit on one machine is {MAX_PROCESSES} processes, set by the ports of a DDS "
            f"domain, and {processes} were asked for"
        )
    needed = processes * _MEGABYTES_PER_PROCESS + nodes * _MEGABYTES_PER_NODE
    if (free := _free_megabytes()) is not None and needed > free:
        raise InputError(
            f"the swarm needs about {needed} MB of memory, and the limit here is the {free} MB "
            "that are free"
        )
    return processes


def check_command(words: Sequence[str]) -> None:
    """Raise InputError if Linux would not start a process with so many parameters."""
    size = sum(len(os.fsencode(word)) + 9 for word in (*words, *os.environ, *os.environ.values()))
    if size > 0.95 * (most := os.sysconf("SC_ARG_MAX")):
        raise InputError(
            f"one process would need {size // 1000} kB of parameters, and the limit here is "
            f"{most // 1000} kB; share the nodes among more processes"
        )


def cores() -> int:
    """How many processes to share nodes among. A moving robot's two nodes need one each."""
    return max(os.cpu_count() or 1, 2)


def _free_megabytes() -> int | None:
    with suppress(OSError):
        for line in Path("/proc/meminfo").read_text().splitlines():
            if line.startswith("MemAvailable:"):
                return int(line.split()[1]) // 1024
    return None
