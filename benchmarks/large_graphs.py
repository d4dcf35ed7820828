"""From a file on disk to every centrality: against networkx, and with `target: equal`."""

from __future__ import annotations

import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

from alpha_centrality_ros.swarm.file.writing import swarm_text
from support.cli import COMMAND
from support.lattice import lattice

ALPHA = 0.09  # the spectral radius is about 8.8
OURS = f"""
import sys
from alpha_centrality_ros import api
print(api.solve(api.load_swarm(sys.argv[1], alpha={ALPHA})).c.sum())
"""
NETWORKX = f"""
import sys, networkx as nx
graph = nx.read_weighted_edgelist(sys.argv[1], create_using=nx.DiGraph)
print(sum(nx.katz_centrality(graph, {ALPHA}, normalized=False, weight="weight").values()))
"""


def write_edge_list(path: Path, robots: int) -> None:
    """Each robot gives random weights to eight others, picked at random."""
    rng = np.random.default_rng(0)
    sources, band = np.repeat(np.arange(robots), 8), (robots - 1) // 8
    steps = 1 + np.tile(np.arange(8), robots) * band + rng.integers(band, size=8 * robots)
    columns = (sources, (sources + steps) % robots, rng.uniform(0.2, 2, 8 * robots))
    with path.open("w") as file:
        for part in np.array_split(np.arange(8 * robots), robots // 10_000):
            rows = zip(*(column[part].tolist() for column in columns), strict=True)
            file.writelines(f"r{one} r{other} {weight:.3f}\n" for one, other, weight in rows)


def measure(program: str, path: Path) -> tuple[float, float, float]:
    """The seconds and peak megabytes of a whole process, and the sum that it prints."""
    report = "\nprint(open('/proc/self/status').read().split('VmHWM:')[1].split()[0])"
    began = time.perf_counter()
    command = [sys.executable, "-c", program + report, str(path)]
    total, peak = subprocess.check_output(command, text=True, timeout=1200).split()
    return time.perf_counter() - began, int(peak) / 1024, float(total)


def cpu_seconds(*arguments: str | Path) -> float:
    """The processor time of a whole command, as the least of three runs."""
    times = []
    for _ in range(3):
        before = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
        subprocess.run([*COMMAND, *arguments], capture_output=True, check=True, timeout=600)
        times.append(sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - before)
    return min(times)


def equal() -> None:
    """What the search for the common level adds, for 10,000 robots under `range`."""
    with tempfile.TemporaryDirectory() as folder:
        plain, level = Path(folder, "plain.yaml"), Path(folder, "equal.yaml")
        plain.write_text(swarm_text(lattice(10_000, range=1.6)))
        level.write_text(swarm_text(lattice(10_000, range=1.6, target="equal")))
        unit = cpu_seconds("solve", plain)
        print(f"solve, 10,000 robots under range: {unit:.1f} s")
        for name, command, path in (
            ("solve with equal", "solve", level),
            ("check", "check", plain),
            ("check with equal", "check", level),
        ):
            seconds = cpu_seconds(command, path)
            print(f"  {name}: {seconds:.1f} s, {seconds / unit:.1f} times as long")


def edge_lists() -> None:
    """Against networkx, and against ten times the size."""
    with tempfile.TemporaryDirectory() as folder:
        small, large = Path(folder, "small.txt"), Path(folder, "large.txt")
        write_edge_list(small, 100_000)
        write_edge_list(large, 1_000_000)
        ours, theirs, scaled = measure(OURS, small), measure(NETWORKX, small), measure(OURS, large)
    print(f"100,000 robots: {ours[0]:.2f} s, {ours[1]:.0f} MB")
    print(
        f"  networkx: {theirs[0]:.1f} s, {theirs[1]:.0f} MB; time ratio {ours[0] / theirs[0]:.3f}"
    )
    print(f"  the sums of c differ by {abs(ours[2] / theirs[2] - 1):.0e}")
    print(
        f"1,000,000 robots: {scaled[0]:.1f} s, {scaled[1]:.0f} MB; "
        f"{scaled[0] / ours[0]:.1f} times the time, {scaled[1] / ours[1]:.1f} times the memory"
    )


if __name__ == "__main__":
    edge_lists()
    equal()
