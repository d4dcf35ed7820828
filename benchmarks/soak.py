"""Long runs with changing inputs and faults. The error and the memory must not grow."""

from __future__ import annotations

import argparse
import json
import random
import time

from alpha_centrality_ros.exact.answer import solve
from alpha_centrality_ros.exact.result import from_states
from alpha_centrality_ros.loading.files import load_swarm
from alpha_centrality_ros.protocol.settings import MIXINGS
from measuring import megabytes, sandbox
from support.swarms import change, from_links, network_of, result_of, settle, steps, write

LINKS = [(0, 1), (1, 2), (2, 0), (2, 3), (3, 4), (4, 2)]
CHECKS = 10


def simulated(rounds: int, mixing: str) -> None:
    """Five robots at 30% loss, with something changing every 50 rounds."""
    swarm, rng = from_links(LINKS, tolerance=1e-12, mixing=mixing), random.Random(0)
    network = network_of(swarm)
    network.loss, network.delay, network.duplicates = 0.3, 2, 0.05
    for check in range(1, CHECKS + 1):
        while network.round < check * rounds / CHECKS:
            place, (one, other) = rng.randrange(5), rng.choice(LINKS)
            name = swarm.names[place]
            swarm.x0[place], swarm.z[place] = rng.uniform(0, 1000), rng.uniform(0.1, 10)
            change(network, name, x0=(float(swarm.x0[place, 0]),), z=float(swarm.z[place]))
            if rng.random() < 0.1 and place:  # r1 runs throughout
                rng.choice([network.stop, network.start, network.start])(name)
            network.cuts = {(swarm.names[one], swarm.names[other])} if rng.random() < 0.2 else set()
            steps(network, 50)
        network.cuts = set()
        for name in sorted(set(swarm.names) - set(network.robots)):
            network.start(name)
        settle(network, swarm)
        steps(network, 500)
        error = result_of(network, swarm).errors(solve(swarm)).max()
        print(f"{mixing}: round {network.round:>9,}  error {error:.1e}  {megabytes():.1f} MB")


def real(seconds: float) -> None:
    """Five nodes at 50 Hz, with x0 changing twice a second and a SIGKILL at each check."""
    from support.probe import Probe

    rng = random.Random(0)
    with sandbox() as (start, folder, domain):
        links = [[f"r{one + 1}", f"r{other + 1}"] for one, other in LINKS]
        path = write(folder, json.dumps({"rate": 50, "tolerance": 1e-12, "links": links}))
        swarm, probe = load_swarm(path), Probe(domain)
        agents = {
            name: start.cli("agent", path, name, limit=2 * seconds + 300) for name in swarm.names
        }
        probe.wait_until_exact(swarm)
        began = time.monotonic()
        for check in range(1, CHECKS + 1):
            agents["r3"].kill()
            agents["r3"] = start.cli("agent", path, "r3", limit=2 * seconds + 300)
            while time.monotonic() - began < check * seconds / CHECKS:
                place = rng.choice([0, 1, 3, 4])
                swarm.x0[place] = rng.uniform(0, 1000)
                probe.set_parameters(swarm.names[place], {"x0": float(swarm.x0[place, 0])})
                for heard in probe.heard.values():
                    del heard[:-1]
                time.sleep(0.5)
            states = probe.wait_until_exact(swarm)
            error = from_states(states, 1, 0, True).errors(solve(swarm)).max()
            memory = megabytes(agents["r1"].pid)
            print(f"real: {time.monotonic() - began:4.0f} s  error {error:.1e}  r1 {memory:.1f} MB")
        probe.close()


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rounds", type=int, default=1_000_000, help="simulated; 0 for none")
    parser.add_argument("--seconds", type=float, default=600, help="on real nodes; 0 for none")
    arguments = parser.parse_args()
    for mixing in MIXINGS if arguments.rounds else ():
        simulated(arguments.rounds, mixing)
    if arguments.seconds:
        real(arguments.seconds)
