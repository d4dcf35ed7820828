"""The SROS 2 policy, matched as DDS Security matches it, and the choice of an enclave."""

from fnmatch import fnmatchcase
from xml.etree import ElementTree

import pytest

from alpha_centrality_ros.bringup.dds import loopback_environment
from alpha_centrality_ros.bringup.plan import swarm_processes
from alpha_centrality_ros.host.security import enclave_arguments
from alpha_centrality_ros.loading.files import load_swarm
from alpha_centrality_ros.protocol.errors import InputError
from support.cli import cli, refusal
from support.swarms import write

ROBOTS = "robots: {r1: {start: [0, 0]}, r2: {start: [1, 0]}, r10: {start: [2, 0]}}\n"
LINE = ROBOTS + "links: [[r1, r2], [r2, r10]]\n"
ORDERS = ("/alpha_centrality/gather", "/alpha_centrality/goal")
MOVING = "motion: {pose_topic: '/mocap/{robot}', heartbeat_topic: /beat, scan_topic: scan}\n"


def who_may(folder, text, *options):
    outcome = cli("policy", write(folder, text), "-o", folder / "policy.xml", *options)
    assert outcome.status == 0
    enclaves = list(ElementTree.parse(folder / "policy.xml").iter("enclave"))

    def allowed(right, name):
        return {
            enclave.get("path")
            for enclave in enclaves
            for rule in enclave.iterfind(f".//*[@{right}='ALLOW']/*")
            if fnmatchcase(name, rule.text)
        }

    return allowed


@pytest.mark.parametrize("prefix", ["", "/fleet"])
@pytest.mark.parametrize("text", [LINE, LINE + MOVING, ROBOTS + "range: 1.5"])
def test_a_robot_speaks_only_as_itself_and_only_the_operator_calls(tmp_path, text, prefix):
    allowed, r1 = who_may(tmp_path, text, "--namespace", prefix), f"{prefix}/r1"
    for topic in ("state", "estimate", "control", "memory", "orders"):
        assert allowed("publish", f"{r1}/alpha_centrality/{topic}") == {r1}
    assert allowed("publish", f"{r1}/alpha_centrality/x0") == {r1, "/operator"}
    for service in ("set_parameters", "set_target", "get_type_description"):
        assert allowed("request", f"{r1}/alpha_centrality/{service}") == {"/operator"}
        assert r1 in allowed("reply", f"{r1}/alpha_centrality/{service}")
    far = {f"{prefix}/r10"} if "range" in text else set()
    hearers = {r1, f"{prefix}/r2", "/operator"} | far
    assert allowed("subscribe", f"{r1}/alpha_centrality/state") == hearers
    assert allowed("subscribe", f"{r1}/alpha_centrality/estimate") == {r1, "/operator"}
    assert allowed("subscribe", "/diagnostics") == {"/operator"}


def test_only_the_operator_releases_a_stop_gives_an_order_or_drives_anothers_base(tmp_path):
    allowed = who_may(tmp_path, LINE + MOVING)
    for topic in ("/emergency_stop", "/beat", "/clock", *ORDERS):
        assert allowed("publish", topic) == {"/operator"}
        assert len(allowed("subscribe", topic)) == 4
    for topic in ("/r1/cmd_vel", "/r1/scan", "/mocap/r1"):
        assert allowed("publish", topic) == {"/r1", "/operator"}


@pytest.mark.parametrize("prefix", ["", "/site/fleet"])
def test_a_base_and_rviz_get_their_own_endpoints_and_no_others(tmp_path, prefix):
    allowed, r1 = who_may(tmp_path, LINE + MOVING, "--namespace", prefix), f"{prefix}/r1"
    for service in ("reset_odometry", "turtlebot3_node/set_parameters"):
        assert allowed("request", f"{r1}/{service}") == {r1, "/operator"}
    for service in ("motor_power", "motion/resume", "motion/set_parameters"):
        assert allowed("request", f"{r1}/{service}") == {"/operator"}
    for topic in ("/tf", "/tf_static"):
        assert allowed("publish", topic) == {r1, f"{prefix}/r2", f"{prefix}/r10"}
        assert allowed("subscribe", topic) == {"/operator"}
    for space in ("", prefix.removesuffix("/fleet"), prefix):
        assert allowed("reply", f"{space}/rviz/reset_time") == {"/operator"}
        for topic in ("goal_pose", "initialpose"):
            assert allowed("publish", f"{space}/{topic}") == {"/operator"}
    assert allowed("request", "/rviz/get_resource") == {"/operator"}
    assert allowed("publish", f"{r1}/goal_pose") == {r1}


def test_a_robot_cannot_be_the_operator(tmp_path):
    assert "rename that robot" in refusal("policy", write(tmp_path, "robots: {operator: }"))


@pytest.fixture
def keys(tmp_path, monkeypatch):
    for name, value in (("ENABLE", "true"), ("STRATEGY", "Enforce"), ("KEYSTORE", str(tmp_path))):
        monkeypatch.setenv(f"ROS_SECURITY_{name}", value)

    def make(enclave):
        (folder := tmp_path / "enclaves" / enclave).mkdir(parents=True, exist_ok=True)
        for name in ("key", "cert", "identity_ca.cert", "permissions_ca.cert"):
            (folder / f"{name}.pem").touch()
        for name in ("permissions", "governance"):
            (folder / f"{name}.p7s").touch()

    return make


def test_the_users_enclave_wins_and_a_missing_key_is_named(keys, monkeypatch, caplog):
    keys("r1")
    assert enclave_arguments("/r1", [])[:3] == ["--ros-args", "--enclave", "/r1"]
    assert enclave_arguments("/r2", ["--ros-args", "-e", "/r1"]) == []
    with pytest.raises(InputError, match=r"no key for the enclave /r2: .*r2/key.pem"):
        enclave_arguments("/r2", [])
    monkeypatch.setenv("ROS_SECURITY_STRATEGY", "Permissive")
    enclave_arguments("/r2", [])
    assert "WITHOUT security" in caplog.text
    keys("")
    assert enclave_arguments("/r2", []) == []


def test_secured_nodes_share_no_process_and_run_says_why_not(keys, tmp_path):
    path = write(tmp_path, f"links: {[[n, n + 1] for n in range(49)]}")
    assert len(swarm_processes(load_swarm(path))) == 50
    with pytest.raises(InputError, match="one SROS 2 enclave"):
        swarm_processes(load_swarm(path), processes=2)
    assert "private ROS domain" in refusal("run", path)


@pytest.mark.parametrize(
    ("name", "installed", "note"),
    [
        ("rmw_cyclonedds_cpp", True, ""),
        ("rmw_fastrtps_dynamic_cpp", True, ""),
        ("rmw_cyclonedds_cpp", False, "is not installed"),
        ("rmw_zenoh_cpp", True, "cannot be kept on this machine"),
    ],
)
def test_a_middleware_is_replaced_only_with_a_word(
    tmp_path, monkeypatch, caplog, name, installed, note
):
    (tmp_path / f"lib{name if installed else 'other'}.so").touch()
    monkeypatch.setenv("LD_LIBRARY_PATH", str(tmp_path))
    monkeypatch.setenv("RMW_IMPLEMENTATION", name)
    assert loopback_environment()["RMW_IMPLEMENTATION"] == ("rmw_fastrtps_cpp" if note else name)
    assert f"{name} {note}" in caplog.text if note else name not in caplog.text
