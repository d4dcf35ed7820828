"""The nodes' executables. Each is configured by ROS arguments alone."""

from __future__ import annotations

import gc
import importlib
import os
import re
import sys
from collections.abc import Sequence
from contextlib import ExitStack
from itertools import groupby, zip_longest

from ..host import roaming
from ..host.peers import HOSTS, STAYS_LOCAL, peer_environment, static_peers
from ..host.signals import Shutdown
from ..interface.topics import ALL_NODES, LEAN, NEXT_NODE, OPERATOR
from ..protocol.errors import InputError

_NO_LOG_FILE = "--disable-external-lib-logs"
_MANY = 20  # nodes in one process
_KINDS = {
    "centrality": (".centrality.node", "CentralityNode"),
    "motion": (".motion.node", "MotionNode"),
    "simulator": (".simulators.kinematic", "SimulatorNode"),
    "gazebo_bases": (".simulators.gazebo_bases", "GazeboBasesNode"),
    "gazebo_bridge": (".simulators.gazebo_bridge", "GazeboBridgeNode"),
}


def run(wanted: Sequence[Sequence[str]], common: Sequence[str] = ()) -> int:
    """Run nodes, each given as its kind and its ROS arguments, and return the exit status."""
    environment = dict(os.environ)
    stop = Shutdown()  # before the slow imports, so that an early Ctrl-C is clean too
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # rclpy imports NumPy
    try:
        _run(wanted, common, stop, environment)
    except InputError as error:
        for problem in error.problems:
            print(f"error: {problem}", file=sys.stderr)
        return 2
    return 0


def _run(
    wanted: Sequence[Sequence[str]],
    common: Sequence[str],
    stop: Shutdown,
    environment: dict[str, str],
) -> None:
    """Run until told to stop. At a change of network, start anew with `environment`."""
    from ..host.transport import crowded_transport, host_transport
    from .runtime.spinning import creating, ros, serving, spin

    hosts = [host for host in os.environ.get(HOSTS, "").split(";") if host]
    os.environ.update(peer_environment(hosts))
    local = os.environ.get(STAYS_LOCAL) == "1"
    network = None if local else roaming.Roaming(hosts, static_peers())
    alone, inherited = len(wanted) == 1, roaming.inheritance()
    shared = [*wanted[0], *common] if alone else ["--ros-args", _NO_LOG_FILE, *common]
    transport = crowded_transport if len(wanted) > _MANY else host_transport
    with ros(shared, transport, _enclave(*wanted[0], *common)) as tidy:
        nodes = []
        for (kind, *arguments), heritage in zip_longest(wanted, inherited):
            module, name = _KINDS[kind]
            make = getattr(importlib.import_module(module, __package__), name)
            options = {} if alone else {"cli_args": [*arguments, *common]}
            if not stop:
                with creating(kind):
                    nodes.append(make(inherited=heritage, lean=LEAN in arguments, **options))
                tidy()
        gc.freeze()  # or each full collection would walk all that was imported
        if network:
            network.watch(lambda: any(node.cut_off() for node in nodes))
        with serving(nodes) as services:
            spin(nodes, stop, services, until=lambda: network and network.change)
            if network and network.change and not stop:
                print(f"{network.change}; starting anew to rejoin", file=sys.stderr, flush=True)
                # ROS is not shut down first: Cyclone would wait for ever for its old address.
                with ExitStack() as locks:
                    for node in nodes:
                        locks.enter_context(node.lock)
                    roaming.restart(environment, [node.handover() for node in nodes])
            if len(nodes) > _MANY:  # DDS would take as long to unmatch them as it took to match
                sys.stderr.flush()
                os._exit(0)


def _enclave(kind: str, *arguments: str) -> str:
    """A robot's is its namespace. The simulators act for the operator."""
    rules = (re.fullmatch(r"(?:\w+:)?__ns:=(.*)", word) for word in arguments)
    own = next((rule[1] for rule in rules if rule), "/")
    return own if kind in ("centrality", "motion") else OPERATOR


def main() -> int:
    """The executable alpha_centrality_node."""
    return run([["centrality", *sys.argv[1:]]])


def motion() -> int:
    """The executable alpha_centrality_motion."""
    return run([["motion", *sys.argv[1:]]])


def simulator() -> int:
    """The executable alpha_centrality_simulator."""
    return run([["simulator", *sys.argv[1:]]])


if __name__ == "__main__":
    words = sys.argv[1:]
    end = words.index(ALL_NODES) if ALL_NODES in words else len(words)
    parts = groupby(words[:end], NEXT_NODE.__eq__)
    sys.exit(run([list(own) for separator, own in parts if not separator], words[end + 1 :]))
