"""Per-robot files, static peers and the limits of one machine."""

import random
import socket
from itertools import pairwise

import networkx as nx
import pytest
import yaml

from alpha_centrality_ros.api import make_swarm
from alpha_centrality_ros.bringup import capacity
from alpha_centrality_ros.bringup.plan import swarm_processes
from alpha_centrality_ros.host.peers import peer_environment
from alpha_centrality_ros.interface.parameter_file import read_plan
from alpha_centrality_ros.interface.parameters import from_parameters
from alpha_centrality_ros.interface.topics import prefix_of
from alpha_centrality_ros.loading.files import load_swarm
from alpha_centrality_ros.protocol.errors import InputError
from support.cli import cli, refusal
from support.swarms import write

FLEET = """
tolerance: 1e-7
robots:
  010: {x0: [1, 2], host: 127.0.0.10, weights: {no: {weight: 2, max: 3}}}
  no: {x0: [31, 4], host: localhost, weights: {Süd: 1}}
  Süd: {x0: [5, 987], z: 0.5}
control: {target: equal}
"""


def test_split_gives_each_robot_its_share_and_no_more(tmp_path):
    path, folder = write(tmp_path, FLEET), tmp_path / "robots"
    assert cli("split", path, "-o", folder).status == 0
    swarm = load_swarm(path)
    for name, space in {"010": "robot_010", "no": "no", "Süd": "Sud"}.items():
        file = folder / f"{space}.yaml"
        standard = yaml.safe_load(file.read_text())[f"/{space}/alpha_centrality"]["ros__parameters"]
        ours = read_plan(file).nodes["alpha_centrality"]
        assert (
            from_parameters(space, standard) == from_parameters(space, ours) == swarm.config(name)
        )
        assert ("987" in file.read_text()) == (name == "Süd")
    assert read_plan(folder / "no.yaml").peers == ["127.0.0.10"]


def test_split_replaces_nothing_unasked(tmp_path):
    path, old = write(tmp_path, FLEET), write(tmp_path, "mine", "Sud.yaml")
    assert "--force" in refusal("split", path, "-o", tmp_path)
    assert (old.read_text(), (tmp_path / "no.yaml").exists()) == ("mine", False)
    assert cli("split", path, "-o", tmp_path, "--force").status == 0


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (FLEET, "needs one robot's"),
        ("/a/alpha_centrality: {ros__parameters: {z: -1}}", "z must not be negative"),
    ],
)
def test_a_bad_parameter_file_is_refused(tmp_path, text, cause):
    assert cause in refusal("agent", "--params-file", write(tmp_path, text))


def test_a_bad_host_is_refused(tmp_path):
    assert "host of a must be" in refusal("solve", write(tmp_path, "robots: {a: {host: 'x;y'}}"))


def test_a_peer_that_does_not_resolve_is_left_out(monkeypatch, caplog):
    def resolve(host):
        if host == "gone":
            raise socket.gaierror("no such name")
        return "127.0.0.2"

    monkeypatch.setattr(socket, "gethostbyname", resolve)
    monkeypatch.delenv("ROS_DISCOVERY_SERVER", raising=False)
    monkeypatch.setenv("ROS_STATIC_PEERS", "127.0.0.9")
    assert peer_environment(["gone", "here"]) == {"ROS_STATIC_PEERS": "127.0.0.9;127.0.0.2"}
    assert "cannot resolve gone" in caplog.text


def test_too_large_a_swarm_is_refused_with_the_limit(tmp_path, monkeypatch):
    links = [[0, n] for n in range(1, 2000)]
    assert "limit on one machine is" in refusal("run", write(tmp_path, f"links: {links}"))
    assert "is 100 processes" in refusal(
        "run", write(tmp_path, f"links: {links[:150]}"), "--processes", 120
    )
    monkeypatch.setattr(capacity, "_free_megabytes", lambda: 500)
    with pytest.raises(InputError, match="the 500 MB that are free"):
        capacity.process_count(40, None)


def test_only_above_500_nodes_do_they_go_lean_and_only_with_listed_links():
    def lean(size, **settings):
        ring = make_swarm(nx.cycle_graph(size), alpha=0.01, **settings)
        return sum(one.command.count("--lean") for one in swarm_processes(ring))

    assert (lean(500), lean(501)) == (0, 501)
    with pytest.raises(InputError, match="is 500 under motion or range"):
        lean(501, range="any")


def test_more_parameters_than_a_command_holds_are_refused(monkeypatch):
    monkeypatch.setattr(capacity.os, "sysconf", lambda _: 100_000)
    swarm = make_swarm(nx.complete_graph(50))
    with pytest.raises(InputError, match="among more processes"):
        swarm_processes(swarm, processes=1)
    assert len(swarm_processes(swarm, processes=10)) == 10


def test_linked_robots_share_a_process():
    order = random.Random(0).sample(range(60), 60)
    links = list(pairwise(order))
    graph = nx.empty_graph(60)
    graph.add_edges_from(links)
    one, other = swarm_processes(make_swarm(graph, alpha=0.1), processes=2)
    assert (len(one.robots), len(other.robots)) == (30, 30)
    assert sum((str(a) in one.robots) != (str(b) in one.robots) for a, b in links) == 1


@pytest.mark.parametrize(
    ("text", "prefix"),
    [("", ""), ("/", ""), ("red", "/red"), ("/site/red/", "/site/red"), ("/red/a", "/red")],
)
def test_a_namespace_becomes_a_prefix(text, prefix):
    assert prefix_of(text, "a") == prefix


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        (["--namespace", "7-up"], "is not a ROS namespace"),
        (["--namespace", "red", "--ros-args", "-r", "__ns:=/blue"], "disagree"),
    ],
)
def test_a_bad_namespace_is_refused(tmp_path, options, cause):
    pytest.importorskip("rclpy")
    outcome = cli("agent", write(tmp_path, "robots: {a: }"), "a", *options)
    assert outcome.status == 2
    assert cause in outcome.err
