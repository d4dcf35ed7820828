"""Large swarms on real nodes. Arguments are other sizes to try."""

from __future__ import annotations

import json
import sys
import time

from alpha_centrality_ros import api
from measuring import geometric, megabytes, sandbox
from support.processes import descendants
from support.swarms import CASES, write

LIMIT = 240


def real(size: str) -> None:
    """`size` is field100 or a number of robots, and may end in :PROCESSES."""
    name, _, processes = size.partition(":")
    with sandbox() as (start, folder, _):
        text = (CASES / "field100.yaml").read_text() + "mixing: accelerated\n"
        path = write(folder, text) if name == "field100" else geometric(folder, int(name))
        options = ["--timeout", LIMIT, "--json", *["--processes", processes] * bool(processes)]
        began, run = time.monotonic(), start.cli("run", path, *options, limit=LIMIT + 60)
        count, peak = 0, 0.0
        while run.popen.poll() is None:
            try:
                pids = descendants(run.pid)
                count, peak = max(count, len(pids)), max(peak, sum(map(megabytes, pids)))
            except (OSError, StopIteration):
                pass  # one has just ended
            time.sleep(1)
        seconds, exact = time.monotonic() - began, api.solve(path).x[0, 0]
        if not run.out:
            print(f"{name}: {run.err.strip()}")
            return
        result = json.loads(run.out)
        error = max((abs(one["x"][0] / exact - 1) for one in result["robots"].values()), default=1)
        print(
            f"{name} robots in {count} processes: "
            f"{'settled' if result['settled'] else 'NOT settled'} "
            f"after {seconds:.0f} s, round {result['rounds']}, {len(result['robots'])} heard, "
            f"error {error:.0e}, {peak:.0f} MB"
        )


if __name__ == "__main__":
    for wanted in sys.argv[1:] or ["field100"]:
        real(wanted)
