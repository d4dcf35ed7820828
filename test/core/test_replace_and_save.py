"""Swarm.replace, load_swarm's settings and save_swarm."""

import json
import os
import random
from dataclasses import fields, replace
from itertools import pairwise

import networkx as nx
import numpy as np
import pytest
from scipy import sparse

from alpha_centrality_ros import api
from alpha_centrality_ros.loading.examples import examples
from alpha_centrality_ros.swarm import limits
from alpha_centrality_ros.swarm.file.reading import parse_swarm
from alpha_centrality_ros.swarm.file.writing import swarm_text
from support.swarms import write

NAMES = [
    "no", "010", "7", "1e3", "null", "~a", "<<", "b: c", "#d", "Süd", "北", "e'\"\\", "none", "{f}",
    "10.0.0.1", "g 🤖", "*h", "auto", "nodes", "x" * 200,
]  # fmt: skip
UNCLEAN = [" i ", "e\u0301t", "j\u00a0k", "l\u2028m", "\ufeffn", "o\uffff"]


def contents(swarm):
    found = {one.name: getattr(swarm, one.name) for one in fields(swarm)}
    for key, value in found.items():
        if sparse.issparse(value):
            entries = value.tocoo()
            found[key] = sorted(zip(entries.row, entries.col, entries.data, strict=True))
        elif isinstance(value, np.ndarray):
            found[key] = repr(value.tolist())
    return found | {"names": tuple(swarm.names)}


def random_file(rng):
    names = rng.sample(NAMES, rng.randint(2, 6))

    def some(**keys):
        return {key: value for key, value in keys.items() if rng.random() < 0.5}

    def real():
        return rng.random() * 10.0 ** rng.choice([-300, -7, 0, 0, 0, 17])

    def weight():
        value = rng.choice([0, rng.random(), rng.random()])
        return rng.choice([value, value, "auto", {"weight": value, **some(min=0, max=7.1)}])

    top = some(
        alpha=rng.random() / 50, rate=rng.uniform(1, 50), tolerance=1e-9, mixing="accelerated",
        schedule="lockstep", min_robots=rng.randint(1, 2), max_neighbors=2, neighbor_timeout=9.5,
        range=rng.choice([rng.uniform(1, 9), "any"]),
        control=some(
            target=rng.choice(["equal", 2.5, {name: 2 + real() for name in names}]),
            min_weight=0.01, max_weight=9.3,
        ),
        inputs={
            "heat": some(topic="t", min=-1.5, outlier_distance=0.1, timeout="none", angle=True),
            "seen": rng.choice([{"field": ["p.x", "p.y"]}, {"size": 2}]),
        },
        motion=some(
            max_speed=0.2, clearance=0.31, margin=0.07, scan_topic="scan", radius="auto",
            walls=[[50, 0, 50, 1.1]], follow=names[0], consensus_timeout=3.3, driver="nav2",
        ),
    )  # fmt: skip
    if isinstance(top.get("range"), float) and "motion" not in top:
        top |= some(pose_topic="/{robot}/pose", check_stamps=False)
    robots, size = {}, rng.randint(1, 3)
    for place, name in enumerate(names):
        weights = {other: weight() for other in names if rng.random() < 0.4}
        robot = robots[name] = some(z=rng.random() + 0.1, weights=weights, host="localhost")
        if rng.random() < 0.9:
            robot["start"] = [2 * place + rng.random(), rng.random(), rng.uniform(-9, 9)]
        if "inputs" in top:
            robot["x0"] = some(heat=real(), seen=[-real(), real()])
        elif "motion" not in top:
            robot |= some(x0=rng.choice([[real() for _ in range(size)], "none"]))
        if "motion" in top and place:
            own = some(driver="direct", scan_topic=None, radius=0.11, scan_pose=[0.1, 0, 3])
            robot |= some(offset=[3 * place, rng.random()], motion=own)
    links = list(pairwise(names))
    return json.dumps(top | {"robots": robots, "links": links}, ensure_ascii=False)


@pytest.mark.parametrize("seed", range(60))
def test_a_saved_swarm_is_the_same_and_takes_a_change_as_its_file_does(tmp_path, seed):
    rng = random.Random(seed)
    path = write(tmp_path, random_file(rng))
    swarm, saved = api.load_swarm(path), tmp_path / rng.choice(["s.yaml", "s.json", "s"])
    api.save_swarm(swarm, saved)
    again = api.load_swarm(saved)
    assert contents(again) == contents(swarm) == contents(swarm.replace())
    changes = {"rate": 0.5, "min_weight": 0.02, "z": {swarm.names[0]: 1.5}, "range": "any"}
    changes |= {"pose_topic": None, "check_stamps": None}
    if swarm.motion:
        changes["motion"] = {"clearance": 0.4, "driver": "none"}
    wanted = contents(api.load_swarm(path, **changes))
    assert contents(swarm.replace(**changes)) == contents(again.replace(**changes)) == wanted
    bagged = parse_swarm(swarm_text(swarm), "bag")
    np.testing.assert_array_equal(bagged.x0, swarm.x0)
    for name in swarm.names:  # without x0, as NaN equals nothing
        assert vars(bagged.config(name)) | {"x0": 0} == vars(swarm.config(name)) | {"x0": 0}


@pytest.mark.parametrize("seed", range(12))
def test_a_swarm_from_a_graph_is_saved_with_its_odd_names_and_zero_weights(tmp_path, seed):
    rng = random.Random(seed)
    names = rng.sample(NAMES, 3) + rng.sample(UNCLEAN, 3) + [(0, 1)]
    graph = nx.DiGraph()
    graph.add_nodes_from(names)
    for _ in range(12):
        graph.add_edge(*rng.choices(names, k=2), weight=rng.choice([0, rng.random()]))
    swarm = api.make_swarm(
        graph,
        x0=[rng.choice([rng.random(), None if seed % 3 else 0]) for _ in names],
        start=[[3 * rng.random(), rng.random()] for _ in names],
        range=rng.choice([None, 1.0]),
        target=rng.choice([None, 2]),
    )
    api.save_swarm(swarm, tmp_path / "s.yaml")
    assert contents(api.load_swarm(tmp_path / "s.yaml")) == contents(swarm)
    assert contents(swarm.replace()) == contents(swarm)


@pytest.mark.parametrize("name", list(examples()))
def test_the_examples_are_saved(tmp_path, name):
    api.save_swarm(swarm := api.load_swarm(name), tmp_path / "s.yaml")
    assert contents(api.load_swarm(tmp_path / "s.yaml")) == contents(swarm)


def test_a_failed_save_loses_nothing(tmp_path, monkeypatch):
    path, swarm = write(tmp_path, "mine"), api.load_swarm("control6")

    def full(_):
        raise OSError(28, "No space left on device")

    for owner, key, value, cause in (
        (os, "fsync", full, "No space left"),
        (limits, "YAML_NODES", 10, "at most 10 values"),
        (limits, "SWARM_FILE_BYTES", 10, "MB"),
    ):
        with monkeypatch.context() as patch:
            patch.setattr(owner, key, value)
            with pytest.raises(api.InputError, match=cause):
                api.save_swarm(swarm, path)
    for arguments in (
        (path, swarm),
        (swarm, tmp_path),
        (swarm, tmp_path / "no" / "s.yaml"),
        (replace(swarm, z=-swarm.z), path),
        (api.make_swarm(nx.path_graph([" a", "b"])), tmp_path / "s.json"),
    ):
        with pytest.raises(api.InputError):
            api.save_swarm(*arguments)
    assert (list(tmp_path.iterdir()), path.read_text()) == ([path], "mine")


def test_saving_keeps_a_link_and_the_mode(tmp_path):
    path, link = write(tmp_path, "old"), tmp_path / "link.yaml"
    path.chmod(0o600)
    link.symlink_to(path)
    api.save_swarm(api.load_swarm("control6"), link)
    assert (link.is_symlink(), path.stat().st_mode & 0o777) == (True, 0o600)
    assert len(api.load_swarm(path).names) == 6


def test_replace_is_make_swarm_with_other_arguments():
    graph = nx.path_graph("abc")
    swarm = api.make_swarm(graph, z=[1, 2, 3], x0=[4, 5, 6], alpha=0.1)
    before = contents(swarm)
    for changes, meant in (
        ({"z": {"b": 7}}, {"z": [1, 7, 3]}),
        ({"x0": {"a": None}}, {"x0": [None, 5, 6]}),
        ({"x0": np.eye(3), "angles": {3, 1}}, {}),
        ({"alpha": None, "mixing": "accelerated"}, {}),
        ({"target": 4, "min_weight": 0.5, "max_weight": 9}, {}),
        ({"inputs": {"heat": {"max": 5}}}, {}),
        ({"start": [[0, 0], [5, 0], [1, 0]], "range": 2}, {}),
    ):
        usual = {"z": [1, 2, 3], "x0": [4, 5, 6], "alpha": 0.1}
        wanted = api.make_swarm(graph, **usual | changes | meant)
        assert contents(swarm.replace(**changes)) == contents(wanted)
    assert contents(swarm) == before


def test_replace_relinks():
    swarm = api.make_swarm(start={"a": [0, 0], "b": [1, 0], "c": [3, 0]}, range=1.5)
    links = [swarm.replace(range=metres).weights.nnz // 2 for metres in (0.5, 2, 3, "any", None)]
    assert links == [0, 2, 3, 3, 0]
    assert swarm.replace(start={"c": [0.5, 0]}).weights.nnz == 6


def test_replace_changes_one_weight_and_drops_a_section():
    swarm = api.make_swarm([[0, 2], [3, 0]])
    new = swarm.replace(robots={1: {"weights": {2: {"max": 5}}}, 2: {"weights": {1: 4}}})
    assert (new.weights.toarray().tolist(), new.config("2").bounds) == (
        [[0, 2], [4, 0]],
        {"robot_1": (0, 5)},
    )
    assert api.load_swarm("nav2").replace(motion=None).motion is None


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"alpha": 5}, "with alpha=5: alpha 5.0 is too large"),
        ({"rate": 0}, "rate=0: rate must"),
        ({"z": 0}, "every z is zero"),
        ({"z": [1, None, 1]}, "z of b is missing"),
        ({"z": {"d": 1}}, "names d"),
        ({"x0": {"a": [1, 2]}}, "has length"),
        ({"target": {"a": 2}}, "misses b, c"),
        ({"range": 2}, "must have a start"),
        ({"mixng": None}, "did you mean 'mixing'"),
        ({"max_speed": 1}, "under 'motion'"),
        ({"links": []}, "cannot be replaced"),
    ],
)
def test_replace_checks(changes, cause):
    with pytest.raises(api.InputError, match=cause):
        api.make_swarm(nx.path_graph("abc"), x0=1).replace(**changes)


def test_range_is_the_graph_option_wherever_there_is_a_graph_file(tmp_path):
    table = write(tmp_path, "name,x,y\na,0,0\nb,1,0\nc,3,0", "at.csv")
    for path in (table, write(tmp_path, "graph: at.csv")):
        swarm = api.load_swarm(path, range=2, rate=5)
        assert (swarm.weights.nnz, swarm.settings.range, swarm.settings.rate) == (4, None, 5)
    assert api.load_swarm("scatter15", range=4).settings.range == 4
    assert api.load_swarm("scatter15", range=None).settings.range == 3
    assert api.load_swarm("control6", alpha=None).settings.alpha == 0.1
    assert api.load_swarm(write(tmp_path, "a b", "g.txt"), range="any").settings.range == "any"
