"""Swarm files as people type them."""

import pytest

from alpha_centrality_ros.api import load_swarm, solve
from alpha_centrality_ros.swarm import limits
from alpha_centrality_ros.swarm.names import namespace
from support.cli import cli, refusal
from support.swarms import write

TYPED = """alpha: 1e-3
rate: 5
robots:
  no: &plain {z: 2, x0: 1}
  010: {<<: *plain, x0: 010}
  7:
  Süd: {weights: {no: 1, 010: 2E0}}
links: [[7, " no "]]
"""


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252"])
@pytest.mark.parametrize("newline", ["\n", "\r\n"])
def test_numbers_are_numbers_and_names_stay_names(tmp_path, encoding, newline):
    (tmp_path / "swarm").write_bytes(TYPED.replace("\n", newline).encode(encoding))
    swarm = load_swarm(tmp_path / "swarm")
    assert swarm.names == ("no", "010", "7", "Süd")
    assert (swarm.settings.alpha, swarm.settings.rate) == (0.001, 5.0)
    assert (swarm.z.tolist(), swarm.x0.ravel().tolist()) == ([2, 2, 1, 1], [1, 10, 0, 0])
    assert swarm.config("Süd").weights == {"no": 1, "robot_010": 2}


@pytest.mark.parametrize(
    ("name", "space"),
    [
        ("r1", "r1"), ("tb-3", "tb_3"), ("7", "robot_7"), ("New York", "New_York"), ("Süd", "Sud"),
        ("_a__b_", "a_b"), ("3.5", "robot_3_5"), ("北", "u5317"), ("?", "robot"), ("a/b", "a_b"),
    ],
)  # fmt: skip
def test_the_rule_for_namespaces(name, space):
    assert namespace(name) == namespace(space) == space


def test_results_show_the_users_names(tmp_path):
    path = write(tmp_path, TYPED)
    outcome = cli("simulate", path, "--json", "--stop", "Süd@5", "--cut", "7:no@9")
    assert list(outcome.json["robots"]) == ["no", "010", "7"]


def test_all_problems_come_at_once_with_file_and_line(tmp_path):
    text = """tolerence: 1e-3
rate: 10
rate: 20
robots:
  alice: {x0: [1, 2], weights: {bobb: 1}}
  bob: {x0: 3, z: 1.5.0}
  alice: {}
  tb-3: {X0: 1}
  tb_3: {z: 1,5}
links: [[alice, carol]]
"""
    path = write(tmp_path, text)
    assert refusal("check", path).replace(f"error: {path}:", "").splitlines() == [
        "1: unknown key 'tolerence' in the swarm file; did you mean 'tolerance'?",
        "3: key 'rate' is given twice in the swarm file, first on line 2",
        "5: a weight of alice names 'bobb', which is not a robot here; did you mean 'bob'?",
        "6: z of bob must be a number, not '1.5.0'",
        "6: x0 of bob has length 1, but that of alice has 2",
        "7: robot 'alice' is given twice in robots, first on line 5",
        "8: unknown key 'X0' in robot tb-3; did you mean 'x0'?",
        "9: unknown key '5' in robot tb_3; write decimals with a point, not a comma",
        "9: robots 'tb-3' and 'tb_3' would share the namespace /tb_3",
        "10: a link names 'carol', which is not a robot here",
    ]


def test_the_graph_key(tmp_path):
    (tmp_path / "maps").mkdir()
    write(tmp_path, "from,to,rssi\na,b,2\nb,c,3", "maps/g.csv")
    text = """
        graph: {file: maps/g.csv, weight: rssi, undirected: true}
        robots: {a: {x0: 5, weights: {b: 7}}, d: {}}
        links: [[c, d]]
    """
    swarm = load_swarm(write(tmp_path, text))
    assert swarm.weights.toarray().tolist() == [
        [0, 7, 0, 0],
        [2, 0, 3, 0],
        [0, 3, 0, 1],
        [0, 0, 1, 0],
    ]
    assert swarm.x0.ravel().tolist() == [5, 0, 0, 0]
    for rest, cause in (
        ("robots: {A: {z: 2}}", ":2: the graph has no robot 'A'; did you mean 'a'?"),
        ("links: [[a, e]]", ":2: a link names 'e'"),
    ):
        assert cause in refusal("solve", write(tmp_path, f"graph: maps/g.csv\n{rest}"))
    assert "none.csv: No such file" in refusal("solve", write(tmp_path, "graph: none.csv"))


def test_separate_groups_are_listed_and_each_has_its_own_answer(tmp_path):
    text = "robots: {a: {x0: 2}, b: {x0: 4}, c: {x0: 9, weights: {c: 4}}}\nlinks: [[a, b]]"
    for command in ("solve", "simulate"):
        outcome = cli(command, write(tmp_path, text), "--json")
        assert "2 groups" in outcome.err
        assert "[a, b], [c]" in outcome.err
        robots = outcome.json["robots"].values()
        assert [robot["x"][0] for robot in robots] == pytest.approx([3, 3, 9])
        assert [robot["alpha"] for robot in robots] == [0.8, 0.8, 0.2]


def test_an_acyclic_graph_takes_any_alpha(tmp_path):
    path = write(tmp_path, "a b\nb c\na c", "g.txt")
    assert solve(load_swarm(path, alpha=1000)).c.tolist() == [1, 1001, 1002001]
    assert cli("simulate", path, "--alpha", 1000).status == 0
    assert "any, as there is no cycle" in cli("check", path).out


LAUGHS = "a0: &a0 [1, 1]\n" + "".join(f"a{n + 1}: &a{n + 1} [*a{n}, *a{n}]\n" for n in range(28))


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (LAUGHS, "limit of 1,000,000 YAML values"),
        ("robots: " + "[" * 200, "nested deeper"),
        ("robots: " + "[" * 100_000, "nest"),
        ("robots: &r {a: *r}", "no anchor above"),
        ("robots: {a: {x0: %s}}" % ([1] * 1001), "1 to 1000 numbers"),
        ("rate: 1e6\nrobots: {a: }", "rate must be at most 1000"),
        ("robots: {%s: }" % ("n" * 300), "longer than 200"),
        ("robots:\n\ta: {}", "indent with spaces"),
        ("robots: {a: }\n---\nrobots: {b: }", "a second YAML document"),
    ],
    ids=range(9),
)
def test_limits_and_broken_yaml(tmp_path, text, cause):
    assert cause in refusal("solve", write(tmp_path, text))


def test_a_file_cannot_run_code(tmp_path):
    text = f"robots: !!python/object/apply:os.mkdir [{tmp_path / 'made'}]"
    assert "tag" in refusal("solve", write(tmp_path, text))
    assert not (tmp_path / "made").exists()


def test_files_past_the_limits_are_not_read(tmp_path, monkeypatch):
    for name, limit in (("big.yaml", "16 MB"), ("big.csv", "512 MB")):
        with (tmp_path / name).open("wb") as file:
            file.truncate(10**10)
        assert f"limit of {limit}" in refusal("solve", tmp_path / name)
    assert "limit of 64 MB" in refusal("solve", "/dev/zero")
    monkeypatch.setattr(limits, "ROBOTS", 3)
    assert "limit of 3" in refusal("solve", write(tmp_path, "a b\nc d", "g.txt"))
