"""Robots that run the release's own code, beside today's."""

import pytest

from alpha_centrality_ros.loading.files import load_swarm
from alpha_centrality_ros.protocol.settings import MIXINGS
from support.released import each_release
from support.swarms import CASES, network_of, settle, steps, write


@each_release
@pytest.mark.parametrize("schedule", ["free", "lockstep"])
@pytest.mark.parametrize("mixing", MIXINGS)
@pytest.mark.parametrize("name", ["paper15", "control6"])
def test_a_half_upgraded_swarm_is_exact_through_faults(
    release, tmp_path, name, mixing, schedule, version
):
    text = f"mixing: {mixing}\nschedule: {schedule}\n" + (CASES / f"{name}.yaml").read_text()
    path = write(tmp_path, text)
    swarm, old = load_swarm(path), release("api", version).load_swarm(path)
    network = network_of(swarm)

    class Released(release("protocol.robot", version).Robot):
        scout = None
        if version == "v1":
            control_status = property(release("protocol.control_status").control_status)

    for boot, robot in enumerate(swarm.names[::2], 1):
        network.robots[robot] = Released(old.share(robot), boot)
    network.loss = 0.2
    steps(network, 60)
    network.start("r2")
    settle(network, swarm)
    links = (link for one in network.robots.values() for link in one.neighborhood.links.values())
    assert not any(link.rejected for link in links)
