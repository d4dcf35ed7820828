"""How large a swarm one machine can run. Past that, DDS would fail without a word."""

from __future__ import annotations

from contextlib import suppress
from pathlib import Path

from ..protocol.errors import InputError

# A ROS domain has ports for 120 processes on a host. Some are left for the user's tools.
MAX_PROCESSES = 100
_MEGABYTES_PER_PROCESS = 60


def check_capacity(processes: int) -> None:
    """Raise InputError, naming the limit, if this machine cannot hold so many processes."""
    if processes > MAX_PROCESSES:
        raise InputError(
            f"the swarm needs {processes} processes, and the limit on one machine is "
            f"{MAX_PROCESSES}, set by the ports of a DDS domain; 'simulate' has no such limit"
        )
    needed, free = processes * _MEGABYTES_PER_PROCESS, _free_megabytes()
    if free is not None and needed > free:
        raise InputError(
            f"the swarm needs about {needed} MB of memory, and the limit here is the {free} MB "
            "that are free"
        )


def _free_megabytes() -> int | None:
    with suppress(OSError):
        for line in Path("/proc/meminfo").read_text().splitlines():
            if line.startswith("MemAvailable:"):
                return int(line.split()[1]) // 1024
    return None
