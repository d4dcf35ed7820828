"""--set, bundled examples by name, and the advice on misplaced keys."""

import shutil
import sys

import pytest

from alpha_centrality_ros import api
from alpha_centrality_ros.loading import examples
from support.cli import cli, refusal
from support.swarms import ROOT, write

LINE = "alpha: 0.1\nlinks: [[a, b], [b, c]]\n"
COMMANDS = ("run", "agent", "solve", "simulate", "watch", "monitor", "check", "split", "policy")


def sets(*assignments):
    return [word for one in assignments for word in ("--set", one)]


@pytest.mark.parametrize(
    ("before", "assignments", "after"),
    [
        (LINE, ["alpha=0.2", "alpha=3e-1"], LINE.replace("0.1", "0.3")),
        (LINE, ["alpha=null"], LINE.replace("0.1", "auto")),
        (LINE, ["control.target=equal"], LINE + "control: {target: equal}"),
        (LINE + "control: {target: 2}", ["control.target=none"], LINE),
        (LINE, ["robots.c.x0=[1, 2]"], LINE + "robots: {a: , b: , c: {x0: [1, 2]}}"),
        ("robots: {a: {x0: 1}, b: }", ["robots.b.x0=null"], "robots: {a: {x0: 1}, b: {x0: none}}"),
        ("robots: {a: &p {z: 2}, b: *p}", ["robots.a.z=3"], "robots: {a: {z: 3}, b: {z: 2}}"),
        ("robots: {1.5: {x0: 1}}", ['robots."1.5"={z: 3}'], "robots: {1.5: {x0: 1, z: 3}}"),
        ("rate: fast\nalpha: 9\nlinks: [[a, b], [b, c]]", ["rate=5", "alpha=0.1"], LINE),
        (
            "robots: {a: {weights: {b: 3}}, b: }",
            ["robots.a.weights.b.max=4"],
            "robots: {a: {weights: {b: {weight: 3, max: 4}}}, b: }",
        ),
    ],
)
def test_set_gives_what_an_edit_would(tmp_path, before, assignments, after):
    found = cli("solve", write(tmp_path, before), "--json", *sets(*assignments))
    assert found.json == cli("solve", write(tmp_path, after), "--json").json


def test_set_on_a_graph_file(tmp_path):
    graph = write(tmp_path, "a b 2\nb c 3", "g.txt")
    same = write(tmp_path, "graph: g.txt\nalpha: 0.1\nrobots: {b: {z: 4}}")
    words = sets("alpha=0.1", "robots.b.z=4", "robots.a.weights.b.max=9")
    assert cli("solve", graph, "--json", *words).json == cli("solve", same, "--json").json
    assert cli("solve", same, "--set", "graph.undirected=true").status == 0
    assert "such as --weight" in refusal("solve", graph, "--set", "graph.weight=none")


def test_set_reaches_the_robots_parameters(tmp_path):
    assert cli("split", "leader5", "-o", tmp_path, "--set", "motion.max_speed=0.125").status == 0
    assert "max_speed: 0.125" in (tmp_path / "scout.yaml").read_text()


@pytest.mark.parametrize(
    ("assignment", "cause"),
    [
        ("rate=0", "rate must be at least"),
        ("rate", "write KEY=VALUE"),
        ("motion..rate=5", "write KEY=VALUE"),
        ("rate=", "give one value"),
        ("rate=[1", "not valid YAML"),
        ("rate.x=1", "rate must be a number, not a map"),
        ("tolerence=null", "did you mean 'tolerance'"),
        ("max_speed=1", "motion.max_speed"),
        ("robots.bb.z=1", "not a robot here"),
        ("alpha=5", "largest usable alpha"),
        ("mixing=accelerated", "epsilon is for the cascade"),
    ],
)
def test_an_error_names_set_and_no_line(tmp_path, assignment, cause):
    path = write(tmp_path, LINE + "epsilon: 0.1")
    (line,) = refusal("solve", path, "--set", assignment).splitlines()
    assert f"--set {assignment}: " in line
    assert cause in line
    assert f"{path}:" not in line


def test_the_files_own_errors_keep_their_lines(tmp_path):
    path = write(tmp_path, LINE + "rate: 0")
    assert f"{path}:3: rate must" in refusal("solve", path, "--set", "mixing=accelerated")


@pytest.mark.parametrize("command", COMMANDS)
def test_help_has_set_and_ends_with_the_options_for_graph_files(command):
    own, _, last = cli(command, "--help").out.partition("\ngraph files:\n")
    assert "--set KEY=VALUE" in own
    assert "--encoding" in last
    assert "\n\n" not in last.strip()


def test_set_without_a_swarm_is_not_ignored():
    assert "none is given" in refusal("agent", "--params-file", "r1.yaml", "--set", "rate=5")


def test_examples_by_name(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    wanted = api.solve(ROOT / "config" / "paper15.yaml").to_dict()
    (tmp_path / "paper15").mkdir()
    assert cli("solve", "paper15", "--json").json == api.solve("paper15").to_dict() == wanted
    write(tmp_path, LINE, "leader5")
    assert api.load_swarm("leader5").names == ("a", "b", "c")
    for name in ("papr15", "paper15.yaml"):
        assert "did you mean 'paper15'? The examples are control6, " in refusal("solve", name)
    assert "No such file or directory" in refusal("solve", "./control6")


@pytest.mark.parametrize("site", ["lib/python3/site-packages", "local/lib/python3/dist-packages"])
def test_an_install_finds_its_own_examples(tmp_path, monkeypatch, site):
    config = tmp_path / "share" / "alpha_centrality_ros" / "config"
    shutil.copytree(ROOT / "config", config)
    module = tmp_path / site / "alpha_centrality_ros" / "loading" / "examples.py"
    monkeypatch.setattr(examples, "__file__", str(module))
    monkeypatch.setattr(sys, "prefix", str(tmp_path / "elsewhere"))
    assert examples.locate("paper15") == config / "paper15.yaml"


@pytest.mark.parametrize(
    ("text", "ending"),
    [
        ("weights: {a: {b: 1}}", "; it goes under a robot, as robots.NAME.weights"),
        ("start: [0, 0]", "; it goes under a robot, as robots.NAME.start"),
        ("max_weight: 3", "; it goes under 'control', as control.max_weight"),
        ("clearence: 1", "That goes under 'motion', as motion.clearance"),
        ("control: {alpha: 1}", "; it goes at the top level"),
        ("robots: {a: {mixing: cascade}, b: , c: }", "; it goes at the top level"),
        (
            "robots: {a: , b: , c: , rate: 5}",
            "the key rate goes at the top level, or under 'motion', as motion.rate",
        ),
        ("scout: {z: 2}", "; a robot goes under 'robots'"),
        ("control: {min: 1}", "robots.NAME.weights.OTHER.min"),
        ("tol: 1e-3", "; did you mean 'tolerance'?"),
        ("control: {method: x}", "; the keys are target, min_weight, max_weight"),
        (
            "robots: {a: {colour: red}, b: , c: }",
            "; the keys are z, x0, weights, host, start, offset, motion",
        ),
    ],
)
def test_a_misplaced_key_is_told_where_it_goes(tmp_path, text, ending):
    assert refusal("solve", write(tmp_path, LINE + text)).strip().endswith(ending)
