"""What one robot's process costs, beside plain rclpy nodes in the same run."""

from __future__ import annotations

import json
import pickle
import statistics
import sys
import time
from collections.abc import Sequence
from itertools import combinations
from pathlib import Path
from typing import Any

from alpha_centrality_ros.bags.types import serialize
from alpha_centrality_ros.bringup.plan import robot_plan, robot_processes
from alpha_centrality_ros.swarm.loading import load_swarm
from measuring import cpu_seconds, megabytes, sandbox
from support.cli import COMMAND, cli
from support.probe import Probe
from support.processes import wait_for
from support.swarms import network_of, steps, write

BASELINE = [sys.executable, str(Path(__file__).with_name("baselines.py"))]
NAMES = [f"r{n + 1}" for n in range(5)]
SECONDS = 6


def swarm_file(folder: Path, mixing: str = "cascade") -> Path:
    """Five robots with four neighbours each, at 20 Hz."""
    robots = {name: {"x0": 3.0 * n} for n, name in enumerate(NAMES)}
    links = list(combinations(NAMES, 2))
    return write(
        folder, json.dumps({"rate": 20, "mixing": mixing, "robots": robots, "links": links})
    )


def node_command(path: Path, name: str) -> Sequence[str]:
    """What `run` and the launch files start."""
    return robot_processes(robot_plan(load_swarm(path), name))[0].command


def cost(kind: str) -> tuple[float, float, int]:
    """The milliseconds of CPU a round, the megabytes and the threads of a mean robot."""
    with sandbox() as (start, folder, domain):
        real = kind not in ("callbacks", "floor")
        path = swarm_file(folder, kind if real else "cascade")
        network = network_of(load_swarm(path))
        steps(network, 100)
        rounds = [network.step() for _ in range(12)]
        for place, name in enumerate(NAMES):
            (folder / name).write_bytes(pickle.dumps([serialize(one[place]) for one in rounds]))
        pids = [
            start(
                *(
                    node_command(path, name)
                    if real
                    else [*BASELINE, kind, name, *set(NAMES) - {name}]
                )
            ).pid
            for name in NAMES
        ]
        probe = Probe(domain)
        wait_for(lambda: all(len(probe.states(name)) > 50 for name in NAMES), "the warm-up")
        probe.close()  # a further listener would cost each robot something
        time.sleep(1)
        before = sum(map(cpu_seconds, pids))
        time.sleep(SECONDS)
        used = sum(map(cpu_seconds, pids)) - before
        threads = len(list(Path(f"/proc/{pids[0]}/task").iterdir()))
        return 1000 * used / (len(pids) * SECONDS * 20), max(map(megabytes, pids)), threads


def start_up() -> dict[str, float]:
    """The least seconds from starting a process to its first message. Discovery adds to some."""
    with sandbox() as (start, folder, domain):
        path, probe = swarm_file(folder), Probe(domain)
        cli("split", path, "-o", folder)
        commands: dict[str, Sequence[Any]] = {
            "bare node": [*BASELINE, "bare", "r1"],
            "robot": node_command(path, "r1"),
            "agent --params-file": [*COMMAND, "agent", "--params-file", folder / "r1.yaml"],
            "agent SWARM ROBOT": [*COMMAND, "agent", path, "r1"],
        }
        times: dict[str, list[float]] = {kind: [] for kind in commands}
        for turn in range(8):
            for kind, command in commands.items():
                heard, began = probe.states("r1"), time.monotonic()
                heard.clear()
                process = start(*command)
                while not heard and time.monotonic() - began < 60:
                    time.sleep(0.005)
                times[kind].append(time.monotonic() - began)
                process.interrupt()
                time.sleep(0.2 + 0.13 * turn)  # out of step with DDS announcements
        probe.close()
        return {kind: min(found) for kind, found in times.items()}


def main() -> None:
    """Print the figures."""
    kinds = ("callbacks", "floor", "cascade", "accelerated")
    runs = [
        {kind: cost(kind) for kind in kinds} for _ in range(int(sys.argv[1]) if sys.argv[1:] else 3)
    ]
    cpu = {kind: statistics.median(run[kind][0] for run in runs) for kind in kinds}
    for kind in kinds:
        print(
            f"{kind:12} {cpu[kind]:.2f} ms a round, "
            f"{cpu[kind] / cpu['callbacks']:.2f} of callbacks, "
            f"{cpu[kind] / cpu['floor']:.2f} of the floor; {runs[0][kind][1]:.0f} MB, "
            f"{runs[0][kind][2]} threads"
        )
    times = start_up()
    for kind, seconds in times.items():
        print(f"start-up of {kind:20} {seconds:.2f} s, {seconds / times['bare node']:.2f} of bare")


if __name__ == "__main__":
    main()
