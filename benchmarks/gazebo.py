"""Gazebo's real-time factor with our bridge, beside ros_gz_bridge's where that is installed.

It needs `make setup-gazebo`. The robots drive for all of the time that is measured.
"""

from __future__ import annotations

import os
import re
import shutil
import time
from pathlib import Path

from alpha_centrality_ros.gazebo import install
from measuring import sandbox
from support.arena import convoy
from support.probe import Probe
from support.processes import Started, wait_for
from support.swarms import write

WARM_UP, SECONDS = 8, 20  # of simulated time
CASES = ((15, False), (30, False), (5, True))


def factor(domain: int) -> float:
    """By one robot's stamps, which cost the host next to nothing to read."""
    from alpha_centrality_ros.msg import Estimate

    probe = Probe(domain)
    heard, times = probe.listen(Estimate, "/r0/alpha_centrality/estimate"), []

    def simulated() -> float:
        return heard[-1].header.stamp.sec + heard[-1].header.stamp.nanosec * 1e-9

    wait_for(lambda: heard and heard[-1].status != "starting", "the robots", 300)
    for seconds in (WARM_UP, SECONDS):
        until = simulated() + seconds
        wait_for(lambda until=until: simulated() >= until, "simulated time", 600)
        times.append((simulated(), time.monotonic()))
    probe.close()
    return (times[1][0] - times[0][0]) / (times[1][1] - times[0][1])


def measure(path: Path, ours: bool) -> float:
    """One run."""
    with sandbox() as (start, _, own):
        os.environ["GZ_PARTITION"], domain = f"benchmark{own}", own
        if ours:
            process: Started = start.cli("run", path, "--gazebo", "--headless", limit=900)
            process.wait_for_text("ROS_DOMAIN_ID=")
            domain = int(re.search(r"ROS_DOMAIN_ID=(\d+)", process.err)[1])
        else:
            launch = ("launch", "alpha_centrality_ros", "gazebo.launch.py", "headless:=true")
            process = start("ros2", *launch, f"swarm:={path}", limit=900)
        found = factor(domain)
        process.interrupt()
        return found


def main() -> None:
    """Print a row for each case."""
    if not install.find(bindings=True):
        print("skipped: there is no Gazebo with Python bindings")
        return
    with sandbox() as (_, folder, _):
        for robots, lidar in CASES:
            keys = {"scan_topic": "scan"} if lidar else {}
            path = write(folder, convoy(robots, 100, {"mixing": "accelerated"}, **keys))
            ours = measure(path, ours=True)
            text = f"{robots:3} robots{', with lidars' * lidar:14} run --gazebo {ours:.2f}"
            if shutil.which("ros2") and shutil.which("gz"):
                theirs = measure(path, ours=False)
                text += f", ros_gz_bridge {theirs:.2f}, ratio {ours / theirs:.2f}"
            print(text)


if __name__ == "__main__":
    main()
