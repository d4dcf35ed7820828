"""Real DDS between network namespaces, with real packet loss."""

import pytest

from support import lan
from support.cli import COMMAND
from support.field import ROBOTS, Field
from support.probe import needs_fast_dds

pytestmark = [
    lan.needed,
    pytest.mark.timeout(600),
]


@pytest.mark.parametrize(("multicast", "mixing"), [(True, "accelerated"), (False, "cascade")])
@pytest.mark.slow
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


@lan.needs_server
@needs_fast_dds
def test_a_discovery_server_serves_in_place_of_multicast(start, tmp_path):
    field = Field(start, tmp_path)
    field.lan.spoil(multicast=False)
    server = field.lan.discovery_server()
    field.watch(**server)
    for name in ROBOTS:
        field.agent(name, **server)
    field.reach(field.swarm)
    assert len(field.states()) == 4
    watch = field.lan.start("hub", *COMMAND, "watch", **server)
    watch.wait_for_text("4 of 4 robots heard")
