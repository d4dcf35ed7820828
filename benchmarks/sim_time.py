"""What following a 100 Hz /clock costs a robot's process, beside a plain rclpy node."""

from __future__ import annotations

import time

from rclpy.time import Time
from rosgraph_msgs.msg import Clock

from measuring import cpu_seconds, sandbox
from node_cost import BASELINE
from support.cli import COMMAND
from support.probe import Probe
from support.swarms import write

SIMULATED = ("--ros-args", "-p", "use_sim_time:=true")
RATE, WARM_UP, SECONDS = 100, 5, 15


def main() -> None:
    """Print each node's share of a core. All three run at once."""
    with sandbox() as (start, folder, domain):
        path, probe = write(folder, "rate: 20\nrobots: {a: , b: }"), Probe(domain)
        nodes = {
            "plain node, use_sim_time": start(*BASELINE, "bare", "plain", *SIMULATED),
            "robot, use_sim_time": start(*COMMAND, "agent", path, "a", *SIMULATED),
            "robot, wall clock": start(*COMMAND, "agent", path, "b"),
        }
        publisher, began = probe.node.create_publisher(Clock, "/clock", 1), time.monotonic()
        used = []
        for seconds in (WARM_UP, WARM_UP + SECONDS):
            while (now := time.monotonic() - began) < seconds:
                publisher.publish(Clock(clock=Time(seconds=now).to_msg()))
                time.sleep(1 / RATE - now % (1 / RATE))
            used.append([cpu_seconds(node.pid) for node in nodes.values()])
        probe.close()
    shares = [(after - before) / SECONDS for before, after in zip(*used, strict=True)]
    for name, share in zip(nodes, shares, strict=True):
        print(f"{name:26} {share:5.1%} of a core, {share / shares[0]:.2f} of the plain node")


if __name__ == "__main__":
    main()
