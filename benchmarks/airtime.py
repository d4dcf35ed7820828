"""What a robot sends over the network, beside version 0.2: `airtime.py [ROBOTS[:KIND]...]`."""

from __future__ import annotations

import json
import sys
import time
from collections import Counter
from pathlib import Path

from measuring import sandbox
from support import lan
from support.airtime import OnTheAir
from support.arena import convoy
from support.released import importer

SECONDS, CALMING = 12, 12  # the first is a multiple of every period
OVERLOADED = " (the processors were full, so the robots may have missed their rates)"


def standing(robots: int, **top: object) -> str:
    """A line of robots 1 m apart that do not move. Without `top`, they are linked in a ring."""
    swarm = json.loads(convoy(robots, 0))
    starts = {name: {"start": one["start"]} for name, one in swarm["robots"].items()}
    return json.dumps({"robots": starts, **(top or {"links": swarm["links"]})})


KINDS = {
    "ring": standing,
    "range": lambda robots: standing(robots, range=1.5),
    "driving": lambda robots: convoy(robots, 500),
    "parked": lambda robots: convoy(robots, 0),
}


def idle_seconds() -> float:
    """Of all cores together, since the machine started."""
    return float(Path("/proc/uptime").read_text().split()[1])


def measure(text: str, version: str | None) -> tuple[float, float, float, str]:
    """One robot's packets and bytes a second, its bytes of discovery, and what the robots did."""
    with sandbox() as (start, folder, _):
        sys.path.insert(0, str(folder))
        air = OnTheAir(start, folder, text, version, importer(folder))
        air.wait_for_discovery()
        time.sleep(CALMING * bool(air.swarm.motion))
        idle = idle_seconds()
        packets, size = air.rates(SECONDS)
        overloaded = idle_seconds() - idle < 0.05 * SECONDS
        discovery = air.totals()[2]["discovery"]
        did = dict(Counter(air.statuses().values())) if air.swarm.motion else ""
        for name in [name for name in sys.modules if name.startswith("release_")]:
            del sys.modules[name]  # its folder is about to go
        return packets.total(), size.total(), discovery, f"{did}{OVERLOADED * overloaded}"


def main(*wanted: str) -> None:
    """Print the figures."""
    if why := lan.obstacle():
        print(f"skipped: {why}")
        return
    for size in wanted or ("5", "10", "20"):
        robots, _, only = size.partition(":")
        for kind in [only] if only else KINDS:
            text = KINDS[kind](int(robots))
            old, new = measure(text, "v2"), measure(text, None)
            print(
                f"{robots} robots, {kind}: {new[0]:.0f} packets/s against {old[0]:.0f} "
                f"({new[0] / old[0]:.3f}), {new[1] / 1e3:.1f} kB/s against {old[1] / 1e3:.1f}, "
                f"discovery {new[2] / 1e6:.2f} MB against {old[2] / 1e6:.2f} {new[3]} {old[3]}"
            )


if __name__ == "__main__":
    main(*sys.argv[1:])
