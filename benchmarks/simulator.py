"""Large swarms in the simulator. Arguments are other sizes to try under `range`."""

from __future__ import annotations

import cmath
import math
import multiprocessing
import random
import sys
import time
from dataclasses import replace

import networkx as nx

from alpha_centrality_ros import api
from alpha_centrality_ros.simulation.simulator import Simulation
from measuring import geometric, megabytes, sandbox
from support.lattice import lattice

RANGE = 1.6  # eight neighbours each
WARM_UP, ROUNDS = 40, 20  # robots announce more often while they meet
LISTED, RANGED, TROUBLED = "listed links", "range", "range, moving, with faults"


def simulated() -> None:
    """The time for each link and round should not depend on the size."""
    with sandbox() as (_, folder, _):
        for robots in (100, 1000):
            swarm = api.load_swarm(geometric(folder, robots))
            began = time.process_time()
            result = api.simulate(swarm)
            seconds, links = time.process_time() - began, swarm.adjacency.nnz // 2
            print(
                f"simulate, {robots} robots, {links} links: round {result.rounds} after "
                f"{seconds:.1f} s, "
                f"{1e6 * seconds / links / (result.rounds or 1):.1f} us a link and "
                f"round, error {result.errors(api.solve(swarm)).max():.0e}"
            )


def histories() -> None:
    """A history should cost at most 1.3 times the plain run. Few links make that hardest."""
    ring = nx.cycle_graph(30)
    sensed = {"heat": {"outlier_distance": 3}, "heading": {"angle": True}}
    swarms = {
        "paper15": api.load_swarm("paper15"),
        "a ring": api.make_swarm(ring, mixing="accelerated"),
        "a ring, 50 parts": api.make_swarm(ring, x0=[range(50)] * 30),
        "a ring, two inputs": api.make_swarm(
            ring, inputs=sensed, x0=[{"heat": 1, "heading": 1}] * 30
        ),
    }
    for name, swarm in swarms.items():
        best = {False: math.inf, True: math.inf}
        for history in (False, True) * 7:  # in turn, so that both meet the same load
            began = time.process_time()
            api.simulate(swarm, rounds=100, history=history)
            best[history] = min(best[history], time.process_time() - began)
        print(f"history, {name}: {best[True] / best[False]:.2f} times the plain run")


def cost(robots: int, kind: str) -> tuple[float, float]:
    """The processor seconds of a round, and the megabytes that the simulation adds at its peak."""
    swarm, rng = lattice(robots, range=RANGE), random.Random(0)
    if kind == LISTED:
        swarm = replace(swarm, fixed=None, settings=replace(swarm.settings, range=None))
    faults = api.Faults(loss=0.2, delay=3, duplicates=0.1) if kind == TROUBLED else api.Faults()
    before = megabytes()
    network, times = Simulation(swarm, faults).network, []
    for turn in range(WARM_UP + ROUNDS):
        if kind == TROUBLED:  # each circles at 0.3 m/s, and restarts once in 100 s
            for number, (name, start) in enumerate(swarm.starts.items()):
                way = cmath.rect(1, number + 0.03 * turn) - cmath.rect(1, number)
                network.positions[name] = start.position + way
                if rng.random() < 0.001:
                    network.start(name)
        times.append(time.process_time())
        network.step()
    return (time.process_time() - times[WARM_UP]) / ROUNDS, megabytes(field="VmHWM") - before


def ranged(sizes: list[int]) -> None:
    """At one density, the cost of a robot should not depend on the size."""
    first: dict[str, float] = {}
    for robots in sizes:
        costs = {}
        for kind in (LISTED, RANGED, TROUBLED):
            with multiprocessing.get_context("spawn").Pool(1) as pool:  # for a peak of its own
                seconds, peak = costs[kind] = pool.apply_async(cost, (robots, kind)).get(1200)
            growth = seconds / robots / first.setdefault(kind, seconds / robots)
            print(
                f"{robots} robots, {kind}: {seconds:.3f} s a round, "
                f"{seconds / costs[LISTED][0]:.2f} of listed, {growth:.2f} of the smallest swarm's "
                f"for each robot; {peak:.0f} MB, {1024 * peak / robots:.0f} kB a robot"
            )


if __name__ == "__main__":
    if not sys.argv[1:]:
        simulated()
        histories()
    ranged([int(size) for size in sys.argv[1:]] or [1000, 10_000])
