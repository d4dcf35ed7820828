"""Four robots, each on a host of its own."""

import json
import sys

import numpy as np

from alpha_centrality_ros.exact.answer import solve
from alpha_centrality_ros.loading.files import load_swarm

from . import lan
from .cli import COMMAND
from .processes import wait_for
from .swarms import ROOT, write

ROBOTS = {
    "a": {"x0": 3, "weights": {"b": 2, "c": 1}},
    "b": {"x0": 11, "z": 0, "weights": {"a": 0.5, "c": 1}},
    "c": {"x0": 20, "weights": {"a": 1, "d": 1.5}},
    "d": {"x0": 47, "z": 2, "weights": {"c": 1, "d": 0.5}},
}


class Field:
    def __init__(self, start, folder, hosts=False, mixing="cascade"):
        self.lan = lan.Lan(start, list(ROBOTS))
        robots = {
            name: {**robot, **({"host": self.lan.addresses[name]} if hosts else {})}
            for name, robot in ROBOTS.items()
        }
        self.path = write(
            folder,
            json.dumps({"rate": 30, "alpha_fraction": 0.6, "mixing": mixing, "robots": robots}),
        )
        self.swarm = load_swarm(self.path)
        self._file = write(folder, "{}", "states.json")

    def watch(self, **environment):
        relay = ROOT / "test" / "support" / "relay.py"
        return self.lan.start("hub", sys.executable, relay, self._file, *ROBOTS, **environment)

    def agent(self, name, **environment):
        return self.lan.start(name, *COMMAND, "agent", self.path, name, **environment)

    def states(self):
        return json.loads(self._file.read_text())

    def reach(self, swarm, patience=180):
        exact = solve(swarm)

        def reached():
            rows = [self.states().get(name, [False]) for name in swarm.names]
            return all(row[0] for row in rows) and np.allclose(
                [row[2:] for row in rows], np.column_stack([exact.c, exact.x]), rtol=2e-6, atol=0
            )

        wait_for(reached, lambda: f"{exact.to_dict()}; the robots hold {self.states()}", patience)
