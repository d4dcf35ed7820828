"""What one robot's process costs, beside plain rclpy nodes in the same run."""

from __future__ import annotations

import json
import pickle
import sys
import time
from collections.abc import Sequence
from contextlib import ExitStack
from itertools import combinations
from pathlib import Path
from typing import Any

from alpha_centrality_ros.bringup.plan import robot_processes
from alpha_centrality_ros.interface.robot_plan import robot_plan
from alpha_centrality_ros.loading.files import load_swarm
from alpha_centrality_ros.observation.bags.types import serialize
from alpha_centrality_ros.protocol.settings import MIXINGS
from measuring import cpu_seconds, megabytes, sandbox, status
from support.cli import COMMAND, cli
from support.probe import Probe
from support.processes import wait_for
from support.swarms import network_of, steps, write

BASELINE = [sys.executable, str(Path(__file__).with_name("baselines.py"))]
NAMES = [f"r{n + 1}" for n in range(5)]
PLAIN = ("callbacks", "floor")
SECONDS = 20
INPUTS = {
    "heat": {"topic": "temperature", "type": "sensor_msgs/Temperature", "field": "temperature"},
    "target": {
        "topic": "seen",
        "type": "geometry_msgs/PointStamped",
        "field": ["point.x", "point.y"],
    },
}
INPUTS["heat"]["outlier_distance"] = 3
SENSING = {"inputs, 30 Hz": 30, "inputs, 300 Hz": 300}


def swarm_file(folder: Path, kind: str = "cascade") -> Path:
    """Five robots with four neighbours each, at 20 Hz."""
    robots = {name: {"x0": 3.0 * n} for n, name in enumerate(NAMES)}
    links = list(combinations(NAMES, 2))
    swarm = {"rate": 20, "mixing": kind if kind in MIXINGS else "cascade", "robots": robots}
    if kind in SENSING:
        swarm |= {"mixing": "accelerated", "inputs": INPUTS, "robots": {name: {} for name in NAMES}}
    return write(folder, json.dumps({**swarm, "links": links}))


def node_command(path: Path, name: str) -> Sequence[str]:
    """What `run` and the launch files start."""
    return robot_processes(robot_plan(load_swarm(path), name))[0].command


def start_five(stack: ExitStack, kind: str) -> list[int]:
    """Start five nodes of one kind in a domain of their own, and give their process ids."""
    start, folder, domain = stack.enter_context(sandbox())
    path = swarm_file(folder, kind)
    if kind in SENSING:
        start(*BASELINE, "sensors", SENSING[kind], *NAMES)
    network = network_of(load_swarm(path))
    steps(network, 100)
    rounds, pids = [network.step() for _ in range(12)], []
    for place, name in enumerate(NAMES):
        (folder / name).write_bytes(pickle.dumps([serialize(one[place]) for one in rounds]))
        plain = [*BASELINE, kind, name, *set(NAMES) - {name}]
        pids.append(start(*(plain if kind in PLAIN else node_command(path, name))).pid)
    probe = Probe(domain)
    wait_for(lambda: all(len(probe.states(name)) > 40 for name in NAMES), "the warm-up")
    probe.close()  # a further listener would cost each robot something
    return pids


def costs() -> None:
    """All kinds run at once, because the machine's speed drifts from minute to minute."""
    with ExitStack() as stack:
        pids = {kind: start_five(stack, kind) for kind in (*PLAIN, *MIXINGS, *SENSING)}
        time.sleep(2)
        before = {kind: sum(map(cpu_seconds, group)) for kind, group in pids.items()}
        time.sleep(SECONDS)
        cpu = {
            kind: 1000 * (sum(map(cpu_seconds, group)) - before[kind]) / (len(group) * SECONDS * 20)
            for kind, group in pids.items()
        }
        for kind, group in pids.items():
            print(
                f"{kind:14} {cpu[kind]:.2f} ms a round, "
                f"{cpu[kind] / cpu['callbacks']:.2f} of callbacks, "
                f"{cpu[kind] / cpu['floor']:.2f} of the floor; "
                f"{max(map(megabytes, group)):.0f} MB, {status(group[0], 'Threads')} threads"
            )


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
    costs()
    times = start_up()
    for kind, seconds in times.items():
        print(f"start-up of {kind:20} {seconds:.2f} s, {seconds / times['bare node']:.2f} of bare")


if __name__ == "__main__":
    main()
