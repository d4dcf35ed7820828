"""The Python interface, check and init."""

import doctest
import re

import networkx as nx
import numpy as np
import pytest
from scipy import sparse

from alpha_centrality_ros import api
from alpha_centrality_ros.loading import objects
from alpha_centrality_ros.simulation import rehearsal
from alpha_centrality_ros.swarm import names
from alpha_centrality_ros.swarm.file.templates import SHAPES
from support.cli import cli, refusal
from support.swarms import CASES, ROOT, write


@pytest.mark.parametrize("module", [api, objects, names])
def test_docstring_examples(module):
    failed, tried = doctest.testmod(module)
    assert (failed, tried > 0) == (0, True)


@pytest.mark.parametrize(
    ("page", "least"),
    [
        ("python.md", 6),
        pytest.param("experiments.md", 6, marks=pytest.mark.slow),
        pytest.param("../README.md", 3, marks=pytest.mark.slow),
    ],
)
def test_the_manuals_examples(monkeypatch, page, least):
    monkeypatch.chdir(ROOT)
    blocks = re.findall(r"```pycon\n(.*?)```", (ROOT / "docs" / page).read_text(), re.S)
    examples = doctest.DocTestParser().get_doctest("".join(blocks), {}, page, None, 0)
    failed, tried = doctest.DocTestRunner().run(examples)
    assert (failed, tried >= least) == (0, True)


def test_a_graph_and_its_matrices_give_the_same():
    graph = nx.DiGraph([(1, 2, {"weight": 2}), (2, 3), (3, 1, {"weight": np.float32(0.5)}), (3, 3)])
    wanted = nx.katz_centrality_numpy(graph, 0.3, normalized=False, weight="weight")
    dense = nx.to_numpy_array(graph)
    for source in (graph, dense, dense.tolist(), sparse.csc_matrix(dense)):
        swarm = api.make_swarm(source, alpha=0.3, x0={1: [1, 2]})
        for result in (api.solve(swarm), api.simulate(swarm, api.Faults(loss=0.2))):
            assert list(result.names) == ["1", "2", "3"]
            assert result.c == pytest.approx(list(wanted.values()))
            assert result.x[2] == pytest.approx(np.array([1, 2]) * wanted[1] / result.c.sum(), 2e-6)
        assert api.solve(source).alpha == pytest.approx(0.8 / 2)


@pytest.mark.parametrize(
    ("graph", "options", "cause"),
    [
        ([[0, 1, 1], [1, 0, 1]], {}, "must be square"),
        ([[0, -1], [1, 0]], {}, "from 1 to 2 must not be negative"),
        ([[0, np.nan], [1, 0]], {}, "finite"),
        ([[0, 1j], [1, 0]], {}, "complex"),
        (object(), {}, "networkx graph or a matrix"),
        (nx.Graph(), {}, "no robots"),
        (nx.Graph([(1, "1")]), {}, "share the namespace"),
        (nx.path_graph(2), {"z": [1, -1]}, "z of 1 must not be negative"),
        (nx.path_graph(2), {"x0": [1, 2, 3]}, "for 2 robots"),
        (nx.path_graph(2), {"x0": {5: 1}}, "names 5"),
        (nx.path_graph(2), {"target": {0: 2}}, "misses 1"),
        (nx.path_graph(2), {"alpha": 1}, "largest usable alpha"),
        (nx.path_graph(2), {"tolerence": 1}, "did you mean 'tolerance'"),
    ],
)
def test_bad_objects_name_their_cause(graph, options, cause):
    with pytest.raises(api.InputError, match=cause):
        api.make_swarm(graph, **options)


def test_check_gives_the_facts():
    facts = cli("check", CASES / "paper15.yaml", "--json").json
    assert [facts[key] for key in ("robots", "links", "groups", "diameter")] == [15, 28, 1, 4]
    assert facts["cut_robots"] == ["r5", "r11"]
    assert facts["max_alpha"] == pytest.approx(facts["alpha"] / 0.8, rel=1e-5)
    assert facts["seconds"] == facts["rounds"] / 10
    assert "split by loss of  r5, r11" in cli("check", CASES / "paper15.yaml").out


@pytest.mark.parametrize("name", ["paper15", "ring30", "control6"])
def test_check_predicts_the_rounds(name):
    path = CASES / f"{name}.yaml"
    predicted = cli("check", path, "--json").json["rounds"]
    assert predicted == pytest.approx(api.simulate(path).rounds, rel=0.15)


def _line(tmp_path, size, settings):
    return write(tmp_path, f"{settings}\nlinks: {[[f'r{n}', f'r{n + 1}'] for n in range(1, size)]}")


@pytest.mark.parametrize(
    "settings", ["", "control: {target: equal}", "alpha: 0.1\ncontrol: {target: 3}"]
)
@pytest.mark.parametrize("tried", [True, False])
def test_check_is_about_right_or_says_that_it_gives_a_lower_bound(
    tmp_path, monkeypatch, settings, tried
):
    if not tried:
        monkeypatch.setattr(rehearsal, "_WORK", 0)  # as for a swarm that is too large
    path = _line(tmp_path, 10, settings)
    facts, rounds = cli("check", path, "--json").json, api.simulate(path).rounds
    bound = not tried
    assert ("rounds" in facts["lower_bounds"], "more than" in cli("check", path).out) == (
        bound,
    ) * 2
    assert facts["rounds"] < rounds if bound else 1 / 1.5 < facts["rounds"] / rounds < 1.5


@pytest.mark.parametrize("alpha", [0.3, "auto"])
@pytest.mark.slow
def test_the_forecast_for_a_long_line_holds_wherever_the_leader_stands(
    tmp_path, monkeypatch, alpha
):
    monkeypatch.setattr(rehearsal, "_WORK", 0)
    path = _line(tmp_path, 60, f"alpha: {alpha}\nmixing: accelerated")
    facts = cli("check", path, "--json").json
    assert facts["lower_bounds"] == []
    for seed in range(6):
        assert 1 / 1.5 < facts["rounds"] / api.simulate(path, api.Faults(seed=seed)).rounds < 1.5


def test_check_says_whether_the_target_is_feasible(tmp_path):
    assert "feasible, cost 4.67423" in cli("check", CASES / "control6.yaml").out
    text = (CASES / "control6.yaml").read_text().replace("target: 1.0", "target: 0.3")
    outcome = cli("check", write(tmp_path, text))
    assert outcome.status == 1
    assert "infeasible, blocked by r1, r2, r3" in outcome.out


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("count", [1, 2, 12])
@pytest.mark.parametrize("motion", [[], ["--motion"]])
def test_init_writes_a_connected_swarm(tmp_path, shape, count, motion):
    path = tmp_path / "new.yaml"
    assert cli("init", shape, count, "-o", path, *motion).status == 0
    facts = cli("check", path, "--json").json
    assert (facts["robots"], facts["groups"]) == (count, 1)
    assert bool(api.load_swarm(path).motion) == bool(motion)
    sizes = {
        "ring": (12, 6),
        "line": (11, 11),
        "grid": (17, 5),
        "star": (11, 2),
        "complete": (66, 1),
    }
    if count == 12 and shape in sizes:
        assert (facts["links"], facts["diameter"]) == sizes[shape]


def test_init_replaces_nothing_unasked(tmp_path):
    path = write(tmp_path, "mine")
    assert "--force" in refusal("init", "ring", 3, "-o", path)
    assert path.read_text() == "mine"
    assert cli("init", "ring", 3).out.startswith("# 3 robots")
    assert "not 0" in refusal("init", "ring", 0)
    assert "1 to 500 robots" in refusal("init", "complete", 501)
