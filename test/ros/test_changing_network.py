"""Addresses that change, and hosts that are already busy, between network namespaces."""

import time
from dataclasses import replace

import pytest

from alpha_centrality_ros.bringup.plan import swarm_processes
from support import lan
from support.field import ROBOTS, Field
from support.processes import OUTSIDER, wait_for

pytestmark = [lan.needed, pytest.mark.timeout(600)]


@pytest.mark.slow
def test_a_robot_rejoins_after_late_wifi_and_a_new_address_with_its_changes(start, tmp_path):
    field = Field(start, tmp_path, mixing="accelerated")
    field.lan.move("c")
    field.watch()
    agents = {name: field.agent(name) for name in ROBOTS}
    assert field.lan.start("c", *OUTSIDER, "set", "c", "z", 5).finish().out.strip() == "True"
    z = field.swarm.z.copy()
    z[field.swarm.index("c")] = 5
    for address in ("192.0.2.3", "192.0.2.77"):
        boot, began = field.states().get("c", [0, 0])[1], time.monotonic()
        field.lan.move("c", address)
        wait_for(lambda boot=boot: field.states().get("c", [0, boot])[1] != boot, "c")
        field.reach(replace(field.swarm, z=z))
        print(f"exact {time.monotonic() - began:.1f} s after c got {address}")
        assert f"this host has the new address {address}" in agents["c"].err
    assert agents["c"].interrupt().status == 0
    assert "starting anew" not in agents["a"].err


def test_static_peers_meet_on_hosts_that_run_dozens_of_processes(start, tmp_path):
    field = Field(start, tmp_path, hosts=True, mixing="accelerated")
    field.lan.spoil(multicast=False)
    for filler in [
        field.lan.start(name, *OUTSIDER, "fill", n) for name, n in (("c", 36), ("d", 24))
    ]:
        filler.wait_for_text("filled")
    field.watch(ROS_STATIC_PEERS=";".join(field.lan.addresses.values()))
    for name in ROBOTS:
        field.agent(name)
    field.reach(field.swarm)


def test_the_parts_of_a_swarm_meet_across_two_hosts(start, tmp_path):
    """These are the commands that swarm.launch.py gives for robots:=."""
    field = Field(start, tmp_path, mixing="accelerated")
    field.watch()
    for host, robots in (("a", ["a", "d"]), ("b", ["b", "c"])):
        (process,) = swarm_processes(field.swarm, processes=1, robots=robots)
        assert process.robots == robots
        field.lan.start(host, *process.command)
    field.reach(field.swarm)
