"""What each robot of a swarm in network namespaces sends to the others."""

import json
import sys
import time
from collections import Counter
from pathlib import Path

from alpha_centrality_ros.bringup.plan import node_command
from alpha_centrality_ros.interface.motion_parameters import to_simulator_parameters
from alpha_centrality_ros.loading.files import load_swarm

from .lan import Lan
from .processes import BYSTANDER, wait_for
from .released import processes_of
from .swarms import write

SNIFFER = (sys.executable, Path(__file__).with_name("sniffer.py"))


class OnTheAir:
    """Each robot has a namespace, with its nodes and its base. `release` is a version's name."""

    def __init__(self, start, folder, text, release=None, importer=None, server=False):
        path = write(folder, text)
        self.swarm = swarm = load_swarm(path)
        self.lan = Lan(start, swarm.names)
        self._sniffer = self.lan.start("hub", *SNIFFER)
        wait_for(lambda: self._sniffer.out, "the sniffer")
        commands, environment = processes_of(path, release, importer)
        self.server = self.lan.discovery_server() if server else {}
        environment |= self.server
        for name in swarm.names:
            if swarm.motion:
                base = to_simulator_parameters({name: swarm.starts[name]}, swarm.motion.settings)
                # As a driver would, it keeps DDS's own timing.
                command = node_command("simulator", "", base)
                self.lan.start(name, *command, FASTDDS_BUILTIN_TRANSPORTS="UDPv4", **self.server)
            for command in (one for one in commands if f"__ns:=/{name}" in one):
                self.lan.start(name, *command, **environment)

    def totals(self):
        """The time, and a robot's mean packets and bytes so far, by kind."""
        now, senders = json.loads(self._sniffer.out.split("\n")[-2])
        packets, size, robots = Counter(), Counter(), self.lan.addresses.values()
        for kind, (count, length) in (x for one in robots for x in senders.get(one, {}).items()):
            packets[kind] += count / len(robots)
            size[kind] += length / len(robots)
        return now, packets, size

    def wait_for_discovery(self):
        """Until every robot sends data, and nothing about endpoints has been said for a while."""

        def over():
            heard = json.loads(self._sniffer.out.split("\n")[-2])[1]
            talking = all("data" in heard.get(one, ()) for one in self.lan.addresses.values())
            return talking and self.rates(3)[0]["discovery"] < 1

        wait_for(over, "discovery to end", 300)

    def statuses(self):
        """What each motion node says. This adds a listener, and so traffic."""
        log = self.lan.start("hub", *BYSTANDER, "log", **self.server)

        def heard():
            said = dict(json.loads(row)[:2] for row in log.out.split("\n")[:-1])
            return len(said) == len(self.swarm.names) and said

        return wait_for(heard, "every status")

    def rates(self, seconds):
        """A robot's mean packets and bytes a second from now on, by kind."""
        began, *before = self.totals()
        time.sleep(seconds)
        ended, *after = self.totals()
        return [
            Counter({kind: total / (ended - began) for kind, total in (late - early).items()})
            for early, late in zip(before, after, strict=True)
        ]
