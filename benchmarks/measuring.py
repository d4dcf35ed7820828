"""What the benchmarks share."""

from __future__ import annotations

import os
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from alpha_centrality_ros.bringup.dds import loopback_environment, private_domain
from alpha_centrality_ros.swarm.file.templates import template
from support.processes import Starter
from support.swarms import write


def megabytes(pid: int | str = "self", field: str = "VmRSS") -> float:
    """A process's resident memory, or its peak with VmHWM."""
    return status(pid, field) / 1024


def status(pid: int | str, field: str) -> int:
    """A number from /proc/PID/status."""
    lines = Path(f"/proc/{pid}/status").read_text().splitlines()
    return next(int(line.split()[1]) for line in lines if line.startswith(f"{field}:"))


def cpu_seconds(pid: int) -> float:
    """The processor time of all of a process's threads."""
    tasks = Path(f"/proc/{pid}/task").glob("*/schedstat")
    return sum(int(task.read_text().split()[0]) for task in tasks) * 1e-9


@contextmanager
def sandbox() -> Iterator[tuple[Starter, Path, int]]:
    """A starter of processes, a folder and a ROS domain on loopback, all gone afterwards."""
    with tempfile.TemporaryDirectory() as folder, private_domain() as domain:
        os.environ.update(loopback_environment(), ROS_DOMAIN_ID=str(domain))
        os.environ.pop("PYTHONDONTWRITEBYTECODE", None)  # an installed package has its bytecode
        starter = Starter(Path(folder))
        try:
            yield starter, Path(folder), domain
        finally:
            starter.close()


def geometric(folder: Path, robots: int) -> Path:
    """A swarm file from `init geometric`, with accelerated mixing."""
    text = template("geometric", robots).replace("mixing: cascade", "mixing: accelerated")
    return write(folder, text, f"geometric{robots}.yaml")
