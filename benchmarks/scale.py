"""Large swarms on real nodes, beside the releases: `scale.py [SIZE...]`, as in SIZES."""

from __future__ import annotations

import json
import sys
import time

from alpha_centrality_ros import api
from measuring import geometric, megabytes, sandbox
from support.cli import COMMAND
from support.processes import descendants
from support.released import unpack, with_path
from support.swarms import CASES, write

LIMIT = 600
# field100 or a number of robots, then perhaps :PROCESSES, and @ a release to compare with.
SIZES = ("field100", "300", "300@v1", "500", "1000", "500@v2", "field100:100")


def real(size: str) -> None:
    """Time `run`, from its start to its end."""
    wanted, _, version = size.partition("@")
    name, _, processes = wanted.partition(":")
    with sandbox() as (start, folder, _):
        text = (CASES / "field100.yaml").read_text() + "mixing: accelerated\n"
        path = write(folder, text) if name == "field100" else geometric(folder, int(name))
        options = ["--timeout", LIMIT, "--json", *["--processes", processes] * bool(processes)]
        command = (sys.executable, "-m", f"release_{version}.cli.main") if version else COMMAND
        if version:
            unpack(version, folder)
        began = time.monotonic()
        run = start(*command, "run", path, *options, environment=with_path(folder), limit=2 * LIMIT)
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
            print(f"{size}: {run.err.strip()}")
            return
        result = json.loads(run.out)
        error = max((abs(one["x"][0] / exact - 1) for one in result["robots"].values()), default=1)
        print(
            f"{size}: in {count} processes: "
            f"{'settled' if result['settled'] else 'NOT settled'} "
            f"after {seconds:.0f} s, round {result['rounds']}, {len(result['robots'])} heard, "
            f"error {error:.0e}, {peak:.0f} MB"
        )


if __name__ == "__main__":
    for wanted in sys.argv[1:] or SIZES:
        real(wanted)
