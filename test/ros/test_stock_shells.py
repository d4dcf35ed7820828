"""Static peers in a shell that a robot's maker has set up, as a TurtleBot 4's is."""

import re

import pytest

from alpha_centrality_ros.host.middleware import CYCLONE, CYCLONE_URI
from support import lan
from support.cli import COMMAND
from support.probe import needs_cyclone, needs_fast_dds
from support.processes import OUTSIDER, wait_for
from support.swarms import write

pytestmark = [lan.needed, pytest.mark.timeout(400)]

PROFILE = """<dds xmlns="http://www.eprosima.com"><profiles>
<participant profile_name="maker" is_default_profile="true"><rtps>{}</rtps></participant>
</profiles></dds>"""
ONE_INTERFACE = """<CycloneDDS xmlns="https://cdds.io/config"><Domain>
<General><DontRoute>true</DontRoute>
<Interfaces><NetworkInterface name="lan"/></Interfaces></General>
{}</Domain></CycloneDDS>"""


@pytest.fixture
def network(start):
    made = lan.Lan(start, ["a", "b"])
    made.spoil(multicast=False)
    return made


def meet(network, folder, **shell):
    """Start a robot on each host, and wait until they agree."""
    hosts = network.addresses
    robots = f"a: {{x0: 3, host: {hosts['a']}}}, b: {{x0: 5, host: {hosts['b']}}}"
    path = write(folder, f"robots: {{{robots}}}\nlinks: [[a, b]]")
    agents = [network.start(name, *COMMAND, "agent", path, name, **shell) for name in "ab"]
    peers = ";".join(hosts.values())
    watch = network.start("a", *COMMAND, "watch", ROS_STATIC_PEERS=peers, **shell)
    wait_for(
        lambda: "2 settled" in watch.out and "x 4" in watch.out,
        lambda: "".join(one.out[-500:] + one.err[-500:] for one in (watch, *agents)),
        patience=60,
    )
    return agents


@needs_fast_dds
@pytest.mark.parametrize("tuned", [False, pytest.param(True, marks=pytest.mark.slow)])
def test_a_profile_without_transports_lets_peers_meet_behind_the_drivers(network, tmp_path, tuned):
    size = 70_000
    text = PROFILE.format(f"<listenSocketBufferSize>{size}</listenSocketBufferSize>" * tuned)
    shell = {"FASTRTPS_DEFAULT_PROFILES_FILE": str(write(tmp_path, text, "maker.xml"))}
    # These take the four participant numbers that Fast DDS would greet.
    for drivers in [network.start(name, *OUTSIDER, "fill", 6, **shell) for name in "ab"]:
        drivers.wait_for_text("filled")
    agents = meet(network, tmp_path, **shell)
    sockets = network.start("b", "ss", "-uanmpO").finish().out.splitlines()
    # Linux reports twice what was asked for.
    own = [line for line in sockets if f"pid={agents[1].pid}," in line]
    assert any(f"rb{2 * size}," in line for line in own) == tuned


@needs_cyclone
def test_cyclone_on_a_named_interface_meets_its_peers_and_keeps_its_settings(network, tmp_path):
    trace = f"<OutputFile>{tmp_path}/trace${{CYCLONEDDS_PID}}</OutputFile>"
    more = (
        f"<Tracing><Verbosity>config</Verbosity>{trace}</Tracing>"
        "<Discovery><MaxAutoParticipantIndex>50</MaxAutoParticipantIndex></Discovery>"
    )
    uri = str(write(tmp_path, ONE_INTERFACE.format(more), "maker.xml"))
    agents = meet(network, tmp_path, RMW_IMPLEMENTATION=CYCLONE, **{CYCLONE_URI: uri})
    used = dict(re.findall(r"(\w+)/#text: (\w+)", (tmp_path / f"trace{agents[0].pid}").read_text()))
    assert (used["DontRoute"], used["MaxAutoParticipantIndex"]) == ("true", "50")


@needs_cyclone
@pytest.mark.slow
def test_cyclone_reaches_a_peer_behind_a_router(network, tmp_path):
    network.move("b", "198.51.100.2")
    for name, other in ("ab", "ba"):
        route = f"ip route add default via {network.addresses[other]} dev lan onlink"
        assert network.start(name, *route.split()).finish().status == 0
    uri = str(write(tmp_path, ONE_INTERFACE.format(""), "maker.xml"))
    agents = meet(network, tmp_path, RMW_IMPLEMENTATION=CYCLONE, **{CYCLONE_URI: uri})
    assert "198.51.100.2 is on another subnet, so DontRoute" in agents[0].err
