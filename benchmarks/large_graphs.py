"""From an edge list on disk to every centrality: this package against networkx."""

from __future__ import annotations

import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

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


def main() -> None:
    """Print the figures."""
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
    main()
