"""What is special to Cyclone DDS. With RMW_IMPLEMENTATION set, all of test/ros runs on it."""

import json
from pathlib import Path

import numpy as np
import pytest

from alpha_centrality_ros.host.middleware import CYCLONE
from alpha_centrality_ros.observation.bags import types
from alpha_centrality_ros.observation.bags.reader import read_messages
from support import lan
from support.cli import COMMAND
from support.field import ROBOTS, Field
from support.probe import needs_cyclone
from support.processes import descendants, wait_for
from support.swarms import write

pytestmark = [needs_cyclone, lan.needed, pytest.mark.timeout(400)]
ON_CYCLONE = {"RMW_IMPLEMENTATION": CYCLONE}


def test_run_keeps_forty_processes_on_cyclone_and_on_loopback(start, tmp_path):
    network = lan.Lan(start, ["host", "other"])
    network.spoil(apart={"other"})  # which counts what reaches it
    star = {"rate": 5, "mixing": "accelerated", "links": [[n // 6, n + 1] for n in range(39)]}
    run = network.start("host", *COMMAND, "run", write(tmp_path, json.dumps(star)), **ON_CYCLONE)
    pids = wait_for(lambda: len(found := descendants(run.pid)) == 40 and found, "40 processes")
    wait_for(lambda: "libddsc" in Path(f"/proc/{min(pids)}/maps").read_text(), "Cyclone")
    assert run.finish().status == 0, run.err
    assert network.dropped("other") == 0


def test_static_peers_meet_without_multicast(start, tmp_path):
    field = Field(start, tmp_path, hosts=True, mixing="accelerated")
    field.lan.spoil(multicast=False)
    field.watch(ROS_STATIC_PEERS=";".join(field.lan.addresses.values()), **ON_CYCLONE)
    for name in ROBOTS:
        field.agent(name, **ON_CYCLONE)
    field.reach(field.swarm)


def test_a_bag_has_the_times_of_arrival_and_not_those_of_the_recorders_looks(start, tmp_path):
    path, bag = (
        write(tmp_path, "rate: 50\nrobots: {a: {x0: 1}, b: }\nlinks: [[a, b]]"),
        tmp_path / "bag",
    )
    host = lan.Lan(start, ["host"])
    assert (
        host.start("host", *COMMAND, "run", path, "--record", bag, **ON_CYCLONE).finish().status
        == 0
    )
    records = [one for one in read_messages(bag, [types.ESTIMATE]) if one.topic.startswith("/a/")]
    stamps = [one.message.header.stamp for one in records]
    lags = [
        one.stamp * 1e-9 - at.sec - at.nanosec * 1e-9
        for one, at in zip(records, stamps, strict=True)
    ]
    assert len(lags) > 20
    assert np.median(lags) < 0.01  # the recorder looks every 0.1 s
