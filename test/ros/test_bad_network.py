"""Real DDS between network namespaces, with real packet loss."""

import json
import shutil
import sys

import numpy as np
import pytest

from alpha_centrality_ros.exact.answer import solve
from alpha_centrality_ros.loading.files import load_swarm
from support import lan
from support.cli import COMMAND
from support.processes import wait_for
from support.swarms import ROOT, write

pytestmark = [
    pytest.mark.skipif(bool(lan.obstacle()), reason=str(lan.obstacle())),
    pytest.mark.timeout(600),
]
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
        self.lan.start("hub", sys.executable, relay, self._file, *ROBOTS, **environment)

    def agent(self, name, **environment):
        return self.lan.start(name, *COMMAND, "agent", self.path, name, **environment)

    def states(self):
        return json.loads(self._file.read_text())

    def reach(self, swarm):
        exact = solve(swarm)

        def reached():
            rows = [self.states().get(name, [False]) for name in swarm.names]
            return all(row[0] for row in rows) and np.allclose(
                [row[2:] for row in rows], np.column_stack([exact.c, exact.x]), rtol=2e-6, atol=0
            )

        wait_for(reached, lambda: f"{exact.to_dict()}; the robots hold {self.states()}", 180)


@pytest.mark.parametrize(("multicast", "mixing"), [(True, "accelerated"), (False, "cascade")])
def test_exact_through_loss_a_crash_and_a_partition(start, tmp_path, multicast, mixing):
    field = Field(start, tmp_path, hosts=not multicast, mixing=mixing)
    field.lan.spoil(30, multicast)
    field.watch(ROS_STATIC_PEERS=";".join(field.lan.addresses.values()))
    agents = {name: field.agent(name) for name in ROBOTS}
    field.reach(field.swarm)
    assert field.lan.dropped("c") > 30

    agents["c"].kill()
    field.reach(field.swarm.without({"c"}))
    field.agent("c")
    field.reach(field.swarm)

    field.lan.spoil(30, multicast, apart={"a", "b"})
    field.reach(field.swarm.without((), [("a", "c"), ("b", "c")]))
    field.lan.spoil(30, multicast)
    field.reach(field.swarm)
    assert "c is silent" in agents["d"].err
    assert "c is back" in agents["d"].err


@pytest.mark.skipif(not shutil.which("fast-discovery-server"), reason="no fast-discovery-server")
def test_a_discovery_server_serves_in_place_of_multicast(start, tmp_path):
    field = Field(start, tmp_path)
    field.lan.spoil(multicast=False)
    # This is what `fastdds discovery` runs. From Fast DDS 3 on, 42 is its number for a server.
    usage = start("fast-discovery-server", "--help").finish()
    role = ["42"] if "command index" in usage.out + usage.err else ["-i", "0"]
    field.lan.start("hub", "fast-discovery-server", *role, "-l", lan.HUB, "-p", "11811")
    server = {"ROS_DISCOVERY_SERVER": f"{lan.HUB}:11811"}
    field.watch(**server)
    for name in ROBOTS:
        field.agent(name, **server)
    field.reach(field.swarm)
    assert len(field.states()) == 4
