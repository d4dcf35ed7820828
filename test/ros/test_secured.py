"""Swarms under SROS 2, with sros2's keys. On Cyclone, as the wheels' Fast DDS has no security."""

import importlib.util
import shutil
import sys

import pytest

from alpha_centrality_ros.host.middleware import CYCLONE
from support import lan
from support.arena import moving, unplaced
from support.cli import COMMAND, cli
from support.probe import needs_cyclone, needs_ros2
from support.processes import OUTSIDER, wait_for
from support.swarms import ROOT, write

pytestmark = [
    lan.needed,
    needs_ros2,
    needs_cyclone,
    pytest.mark.skipif(not importlib.util.find_spec("sros2"), reason="sros2 is not installed"),
    pytest.mark.timeout(600),
]
LINE = "rate: 20\nrobots: {r1: {x0: 3}, r2: {x0: 6}, r3: {x0: 9}}\nlinks: [[r1, r2], [r2, r3]]"


@pytest.fixture
def secure(start, tmp_path):
    """Makes the keys as the manual says, and gives a starter of processes on one secured host."""
    network, plain = lan.Lan(start, ["host"]), {"RMW_IMPLEMENTATION": CYCLONE}
    keys = {
        "ROS_SECURITY_ENABLE": "true",
        "ROS_SECURITY_STRATEGY": "Enforce",
        "ROS_SECURITY_KEYSTORE": str(tmp_path / "keys"),
    }

    def prepare(text, *options):
        path, policy = write(tmp_path, text), tmp_path / "policy.xml"
        assert cli("policy", path, "-o", policy, *options).status == 0
        made = start(
            "ros2", "security", "generate_artifacts", "-k", tmp_path / "keys", "-p", policy
        )
        assert made.finish().status == 0, made.err
        return path, lambda *words, **more: network.start("host", *words, **plain | keys | more)

    return prepare


def as_enclave(name):
    return {"ROS_SECURITY_ENCLAVE_OVERRIDE": name}


def test_a_swarm_settles_and_nobody_else_speaks_as_r1(secure, tmp_path):
    path, host = secure(LINE)
    agents = {name: host(*COMMAND, "agent", path, name) for name in ("r1", "r2", "r3")}
    watch = host(*COMMAND, "watch", "--record", tmp_path / "bag")
    watch.wait_for_text("3 settled")

    keyless = host(*OUTSIDER, "speak", "r1", ROS_SECURITY_ENABLE="false")
    keyless.wait_for_text("sent 60")
    with_r2s_key = host(*OUTSIDER, "speak", "r1", SPACE="/r2", **as_enclave("/r2")).finish()
    print(f"no key: {keyless.out.splitlines()[-1]}; r2's key: {with_r2s_key.err.splitlines()[-1]}")
    assert {line.split()[-1] for line in keyless.out.splitlines() if "sent" in line} == {"0"}
    assert with_r2s_key.err.endswith("refused\n")
    assert "dropped" not in agents["r2"].err

    events = host(
        "ros2",
        "topic",
        "echo",
        "--no-daemon",
        "/parameter_events",
        "rcl_interfaces/msg/ParameterEvent",
        **as_enclave("/operator"),
    )
    change = ("ros2", "param", "set", "--no-daemon", "--spin-time", 5, "/r1/alpha_centrality")
    refused = host(*change, "neighbors", "[r2, r3]", **as_enclave("/operator")).finish()
    assert "cannot listen to r3: the SROS 2 policy forbids it" in refused.out + refused.err
    assert host(*OUTSIDER, "set", "r1", "x0", 9, **as_enclave("/operator")).finish().out == "True\n"
    watch.wait_for_text("x 7.8")
    assert "x0" not in events.out

    host(
        *OUTSIDER, "speak", "r1", SPACE="/r1", **as_enclave("/r1")
    )  # r1's own key does get through
    agents["r2"].wait_for_text("dropped a message from r1")
    assert [one.interrupt().status for one in (watch, *agents.values())] == [0] * 4


@pytest.mark.parametrize("prefix", ["", "/fleet"])
def test_a_turtlebot3_and_rviz_start_and_rviz_gets_the_transforms(secure, prefix):
    _, host = secure((ROOT / "config" / "turtlebot3.yaml").read_text(), "--namespace", prefix)
    stand_in, r1 = (sys.executable, ROOT / "test" / "support" / "stand_ins.py"), f"{prefix}/r1"
    base = host(*stand_in, "turtlebot3", r1, **as_enclave(r1))
    rviz = host(*stand_in, "rviz", "/", prefix, **as_enclave("/operator"))
    for one, text in ((base, "started"), (rviz, "heard /tf\n"), (rviz, "heard /tf_static")):
        wait_for(lambda one=one, text=text: text in one.out or "Traceback" in one.err, text)
        assert text in one.out, one.err


def test_a_missing_key_and_a_forbidden_neighbour_are_named(secure, tmp_path):
    _, host = secure(LINE)
    other = write(tmp_path, "links: [[r1, r3], [r3, r4]]", "other.yaml")
    for robot, cause in (("r4", "no key for the enclave /r4"), ("r1", "cannot listen to r3")):
        outcome = host(*COMMAND, "agent", other, robot).finish()
        assert (outcome.status, "Traceback" in outcome.err) == (2, False)
        assert cause in outcome.err


@pytest.mark.parametrize("file", ["swarm", "gazebo"])
def test_a_launched_swarm_gathers_under_range_and_a_namespace(secure, file):
    if file == "gazebo" and not shutil.which("gz"):
        pytest.skip("Gazebo's gz is not installed")
    text = moving([(-1.2, 0, 0), (1.2, 0, 3), (0, 1.8, -1.6)], top={"range": 3, "links": []})
    path, host = secure(text, "--namespace", "fleet")
    words = (f"{file}.launch.py", f"swarm:={path}", "namespace:=fleet", "monitor:=true")
    launch = host(
        "ros2", "launch", "alpha_centrality_ros", *words, "headless:=true", "loopback:=false"
    )
    watch = host(*COMMAND, "watch", "--namespace", "fleet")
    wait_for(lambda: "3 arrived, 3 settled" in watch.out, lambda: launch.out + watch.out[-999:])
    print(next(line for line in watch.out.splitlines() if "3 arrived, 3 settled" in line))
    assert "has died" not in launch.out


def test_only_the_operator_sends_the_swarm_somewhere(secure):
    path, host = secure(unplaced([(0, 0, 0), (1, 0, 0)])[0])
    launch = host(
        "ros2",
        "launch",
        "alpha_centrality_ros",
        "swarm.launch.py",
        f"swarm:={path}",
        "loopback:=false",
    )
    watch = host(*COMMAND, "watch")
    watch.wait_for_text("2 idle")
    with_a_robots_key = host(*OUTSIDER, "order", 9, SPACE="/r1", **as_enclave("/r1")).finish()
    assert with_a_robots_key.err.endswith("refused\n")
    host(*OUTSIDER, "order", 9, ROS_SECURITY_ENABLE="false").wait_for_text("sent 30 to 0")
    assert "new order" not in launch.out
    host(*OUTSIDER, "order", 2, **as_enclave("/operator"))
    watch.wait_for_text("order: goal [2.00, 0.00]")
    watch.wait_for_text("2 arrived")
