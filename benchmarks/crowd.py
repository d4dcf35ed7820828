"""Whether 60 real nodes in one spot keep their rate under `range`, and how much they send."""

from __future__ import annotations

import json
import time

from alpha_centrality_ros.msg import Announcement
from rclpy.serialization import serialize_message

from alpha_centrality_ros.bringup.plan import swarm_processes
from alpha_centrality_ros.exact.answer import solve
from alpha_centrality_ros.loading.files import load_swarm
from measuring import cpu_seconds, sandbox
from support.probe import Probe
from support.swarms import write

ROBOTS, RATE, SECONDS = 60, 10, 20


def main() -> None:
    """Print the figures."""
    robots = {f"r{n}": {"start": [0, 0], "x0": [n, -n]} for n in range(ROBOTS)}
    top = {"range": 3, "rate": RATE, "mixing": "accelerated", "robots": robots}
    with sandbox() as (start, folder, domain):
        swarm, probe = load_swarm(write(folder, json.dumps(top))), Probe(domain)
        nodes = [start(*one.command) for one in swarm_processes(swarm, processes=2)]
        watched = [probe.states(f"r{n}") for n in (0, 20, 40, 59)]
        said = probe.listen(Announcement, "/alpha_centrality/announcements")
        probe.wait_for_estimate("/r0", *solve(swarm).x[0])
        first, used = (
            [states[-1].round for states in watched],
            sum(cpu_seconds(n.pid) for n in nodes),
        )
        time.sleep(SECONDS)
        rounds = min(states[-1].round - was for states, was in zip(watched, first, strict=True))
        used = sum(cpu_seconds(node.pid) for node in nodes) - used
        probe.close()
    sizes = [max(len(serialize_message(one)) for one in heard) for heard in (said, *watched)]
    print(
        f"{rounds / SECONDS / RATE:.2f} of the rate, on {used / SECONDS:.2f} cores; "
        f"largest state {max(sizes[1:])} bytes, largest announcement {sizes[0]}"
    )


if __name__ == "__main__":
    main()
