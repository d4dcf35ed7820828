"""What users stored with a release opens whole."""

import csv
import io
import json

import pytest

from alpha_centrality_ros.api import read_bag
from alpha_centrality_ros.interface.motion_parameters import from_motion_parameters
from alpha_centrality_ros.interface.parameter_file import read_plan
from alpha_centrality_ros.interface.parameters import from_parameters
from alpha_centrality_ros.loading.files import load_swarm
from alpha_centrality_ros.observation.recording import Recording
from alpha_centrality_ros.swarm.names import namespace
from support.cli import cli
from support.released import STORED, each_release

SWARMS = ["moving", "still"]
pytestmark = each_release


def flat(value, path=()):
    if not isinstance(value, dict | list):
        return {path: value}
    items = value.items() if isinstance(value, dict) else enumerate(value)
    return {at: leaf for key, item in items for at, leaf in flat(item, (*path, key)).items()}


@pytest.mark.parametrize("name", SWARMS)
def test_a_swarm_file_gives_the_answer_that_it_gave(name, version):
    then = flat(json.loads((STORED[version] / f"{name}.solved.json").read_text()))
    now = flat(cli("solve", STORED[version] / f"{name}.yaml", "--json").json)
    for key, value in then.items():
        assert now[key] == (value if isinstance(value, str) else pytest.approx(value, abs=1e-8)), (
            key
        )


@pytest.mark.parametrize("name", SWARMS)
def test_parameter_files_describe_the_robots_of_their_swarm_file(name, version):
    swarm = load_swarm(STORED[version] / f"{name}.yaml")
    for robot in swarm.names:
        plan = read_plan(STORED[version] / f"{name}.split" / f"{namespace(robot)}.yaml")
        assert from_parameters(plan.namespace, plan.nodes["alpha_centrality"]) == swarm.config(
            robot
        )
        if swarm.motion:
            assert from_motion_parameters(plan.nodes["motion"]) == swarm.motion_config(robot)
            assert plan.peers == ["127.0.0.1"] * (robot != "tb-1")


def test_a_bag_exports_the_columns_that_it_did(version):
    then = list(csv.reader(io.StringIO((STORED[version] / "moving.csv").read_text("utf-8-sig"))))
    now = list(csv.reader(io.StringIO(cli("export", STORED[version] / "moving.bag").out)))
    assert len(then) > 300
    assert [row[: len(then[0])] for row in now] == then


def test_a_bag_keeps_its_swarm_and_its_paths_and_can_be_drawn(tmp_path, version):
    history, swarm = (
        Recording(STORED[version] / "moving.bag"),
        load_swarm(STORED[version] / "moving.yaml"),
    )
    for name in swarm.names:
        assert history.swarm.config(name) == swarm.config(name)
        assert history.swarm.motion_config(name) == swarm.motion_config(name)
        meeting = {"v1": 0.3j, "v2": -0.1 + 0.2625j}[version]
        assert abs(history.paths[namespace(name)][-1] - meeting - swarm.motion.offsets[name]) < 0.05
    outcome = cli("plot", STORED[version] / "moving.bag", "-o", tmp_path / "run.png")
    assert (outcome.status, "warning" in outcome.err) == (0, False)


@pytest.mark.slow
def test_a_bag_gives_the_history_that_it_exported(version):
    history = read_bag(STORED[version] / "moving.bag")
    assert history.names == tuple(load_swarm(STORED[version] / "moving.yaml").names)
    text = (STORED[version] / "moving.csv").read_text("utf-8-sig")
    rows = list(csv.DictReader(io.StringIO(text)))
    for place, name in enumerate(history.names):
        own = [row for row in rows if row["robot"].lstrip("'") == name]
        heard = history.running[:, place]
        for title, values in {"c": history.c, "x_2": history.x[..., 1]}.items():
            assert values[heard, place].tolist() == [float(row[title]) for row in own]
        told = float(own[-1].get("estimate_1", "nan"))  # the first release recorded none
        assert history.estimate[heard, place, 0][-1] == pytest.approx(told, nan_ok=True)
