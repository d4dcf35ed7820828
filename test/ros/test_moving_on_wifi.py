"""Moving robots in network namespaces, each with a simulated base of its own."""

import json
import math

import pytest

from alpha_centrality_ros.bringup.plan import node_command
from alpha_centrality_ros.interface.motion_parameters import to_simulator_parameters
from alpha_centrality_ros.loading.files import load_swarm
from support import lan
from support.arena import convoy, moving
from support.cli import COMMAND
from support.processes import BYSTANDER, wait_for
from support.swarms import write

pytestmark = [
    lan.needed,
    pytest.mark.timeout(600),
]


class Fleet:
    def __init__(self, start, folder, text):
        self.path = write(folder, text)
        self.swarm = swarm = load_swarm(self.path)
        self.lan, self.nodes = lan.Lan(start, [*swarm.names, "laptop"]), {}
        self._log = self.lan.start("hub", *BYSTANDER, "log")
        for name, pose in swarm.starts.items():
            base = to_simulator_parameters({name: pose}, swarm.motion.settings)
            self.lan.start(name, *node_command("simulator", "", base))
            self.restart(name)
            self.restart(name, "--motion")

    def restart(self, *words):
        if words in self.nodes:
            self.nodes[words].kill()
        self.nodes[words] = self.lan.start(words[0], *COMMAND, "agent", self.path, *words)

    def told(self, name):
        """Each (status, position, boot) so far."""
        rows = map(json.loads, self._log.out.split("\n")[:-1])
        return [row[1:] for row in rows if row[0] == name]

    def until(self, status, *names, messages=1):
        for name in names or self.swarm.names:

            def reached(name=name):
                return [row[0] for row in self.told(name)[-messages:]] == [status] * messages

            wait_for(reached, lambda name=name: f"{status}, with {self.told(name)[-1:]}")


@pytest.mark.slow
def test_a_stop_held_from_a_laptop_holds_through_loss_a_cut_and_restarts(start, tmp_path):
    fleet = Fleet(start, tmp_path, convoy(3, 200))
    fleet.until("driving")
    fleet.lan.spoil(30, cuts=[("laptop", "r2")])
    fleet.lan.start("laptop", *BYSTANDER, "stop")
    fleet.until("emergency_stop", messages=10)

    def rests(name):  # a smoothed pose goes on catching up after the robot has stopped
        first, *_, last = (at for _, at, _ in fleet.told(name)[-10:])
        return math.dist(first, last) < 1e-8

    wait_for(lambda: all(map(rests, fleet.swarm.names)), "the poses to rest")
    before = {name: fleet.told(name) for name in fleet.swarm.names}
    for words in (("r0", "--motion"), ("r2", "--motion"), ("r2",)):
        fleet.restart(*words)
    for name in ("r0", "r2"):
        wait_for(lambda n=name: fleet.told(n)[-1][2] != before[n][-1][2], "the restart")
    fleet.until("emergency_stop", messages=50)
    wait_for(lambda: all(fleet.told(name)[-1][1] for name in before), "their positions")
    for name, old in before.items():
        since = fleet.told(name)[len(old) :]
        assert "driving" not in [status for status, *_ in since]
        assert since[-1][1] == pytest.approx(old[-1][1], abs=1e-6)


@pytest.mark.slow
def test_a_gathered_robot_that_loses_wifi_does_not_drive_home(start, tmp_path):
    fleet = Fleet(start, tmp_path, moving([(-1.2, 0, 0), (1.2, 0, 3), (0, 1.8, -1.6)]))
    fleet.until("arrived", messages=5)
    before = fleet.told("r2")
    fleet.lan.spoil(apart={"r2"})
    fleet.until("too_few", "r2", messages=100)  # ten seconds of it
    assert max(math.dist(at, before[-1][1]) for _, at, _ in fleet.told("r2")[len(before) :]) < 0.05
    fleet.lan.spoil()
    fleet.until("arrived", messages=5)
