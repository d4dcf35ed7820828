"""Hosts as users have them. Each is a network namespace, where default ROS settings are safe."""

from pathlib import Path

import pytest

from alpha_centrality_ros.bringup import dds
from alpha_centrality_ros.host.transport import profile_environment
from support import lan
from support.cli import COMMAND
from support.processes import OUTSIDER
from support.swarms import write

pytestmark = lan.needed

PAIR = "rate: 20\nrobots: {a: {x0: 3}, b: {x0: 5}}\nlinks: [[a, b]]"
ECHO = (*OUTSIDER, "echo", "/a/alpha_centrality/estimate")
OWN_PROFILE = """<profiles xmlns="http://www.eprosima.com/XMLSchemas/fastRTPS_Profiles">
<participant profile_name="own" is_default_profile="true"><rtps>
<port><portBase>21000</portBase></port></rtps></participant></profiles>"""


@pytest.fixture
def host(start):
    network = lan.Lan(start, ["robot"])
    return lambda *command, **environment: network.start("robot", *command, **environment)


def start_pair(host, folder, *before, **environment):
    path = write(folder, PAIR)
    return [host(*before, *COMMAND, "agent", path, name, **environment) for name in "ab"]


@pytest.mark.parametrize("reach", ["SUBNET", "LOCALHOST"])
def test_another_user_hears_nodes_that_keep_nothing_in_shared_memory(host, tmp_path, reach):
    (scratch := tmp_path / "scratch").mkdir()
    agents = start_pair(host, tmp_path, ROS_AUTOMATIC_DISCOVERY_RANGE=reach, TMPDIR=str(scratch))
    echo = host(*ECHO, AS_USER="65534", ROS_AUTOMATIC_DISCOVERY_RANGE=reach)
    echo.wait_for_text("settled 4.0")
    # logind removes a user's files there at a logout.
    assert host("find", "/dev/shm", "-name", "*fast*", "-user", "root").finish().out == ""
    assert [(agent.out, agent.err) for agent in agents] == [("", "")] * 2
    assert not list(scratch.iterdir())


def test_a_read_only_home(host, tmp_path):
    (home := tmp_path / "home").mkdir()
    assert host("mount", "-t", "tmpfs", "-o", "ro", "tmpfs", home).finish().status == 0
    agents = start_pair(host, tmp_path, "env", "-u", "ROS_LOG_DIR", HOME=str(home))
    host(*COMMAND, "watch", HOME=str(home), ROS_LOG_DIR="").wait_for_text("2 settled")
    assert [agent.interrupt().err for agent in agents] == ["", ""]


def test_a_users_own_profile_is_respected(host, tmp_path):
    own = profile_environment(str(write(tmp_path, OWN_PROFILE, "own.xml")))
    start_pair(host, tmp_path, **own)
    host(*ECHO, **own).wait_for_text("settled 4.0")  # which it can only on those ports


@pytest.mark.parametrize("profile", ["loopback.xml", "loopback_humble.xml"])
def test_a_listener_without_our_profile_hears_a_swarm_on_loopback(host, tmp_path, profile):
    ours = profile_environment(str(Path(dds.__file__).with_name(profile)))
    start_pair(host, tmp_path, **{**dds.loopback_environment(), **ours})
    host(*ECHO).wait_for_text("settled 4.0")
