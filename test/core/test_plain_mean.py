"""How the text output compares the agreed value with the plain mean."""

import pytest

from support.cli import cli
from support.swarms import CASES, ROOT, write

PAIR = "alpha: 0.5\nlinks: [[a, b]]\n"


def said(*command):
    """The lines between the tables and the summary."""
    return cli(*command).out.split("\n\n")[-1].splitlines()[:-1]


@pytest.mark.parametrize("command", ["solve", "simulate"])
def test_the_papers_example(command):
    assert said(command, CASES / "paper15.yaml") == [
        "The agreed value, 9.9092, is 0.8121 below the plain mean of x0, 10.7213.",
        (
            "Central robots count for more: r5 (x0 4.4027) has 10.1% of the influence, "
            "r12 (x0 20.557) has 4.29%."
        ),
    ]


@pytest.mark.parametrize(
    ("text", "wanted"),
    [
        ("robots: {a: {x0: 0, z: 0}, b: {x0: 6}}", "is 1.0000 above the plain mean of x0, 3.0000."),
        ("robots: {a: {x0: [0, 0], z: 0}, b: {x0: [18, -24]}}", "5.0000 from the plain mean"),
        ("robots: {a: {x0: -1}, b: {x0: 1}}", "is the plain mean of x0, as all count equally."),
        ("robots: {a: {x0: 1, z: 2}, b: {x0: 3}}\ncontrol: {target: equal}", "all count equally."),
        ("robots: {a: {x0: 3, z: 0}, b: {x0: -3.1}}\nangles: [1]", "plain mean of x0, 3.0916."),
    ],
)
def test_the_difference(tmp_path, text, wanted):
    assert wanted in said("solve", write(tmp_path, PAIR + text))[0]


def test_each_input_counts_only_the_robots_that_read_it():
    lines = said("solve", ROOT / "config" / "sensing.yaml")
    assert lines[0].startswith("The agreed heat")
    assert lines[2] == "Readings that are far off count for less."
    assert lines[3].endswith("the plain mean of the readings, [3.0000, 2.0000].")


@pytest.mark.parametrize(
    "text",
    [
        "",
        "robots: {a: {x0: 1}, b: {x0: 2}, alone: {x0: 3}}",
        "robots: {a: {x0: 1, z: 0}, b: {x0: 2, z: 0}}",
        "robots: {a: {x0: 0, z: 2}, b: {x0: 3.141592653589793}}\nangles: [1]",
    ],
    ids=["one reading for all", "two groups", "no answer", "no plain mean"],
)
def test_where_there_is_nothing_to_compare(tmp_path, text):
    assert said("solve", write(tmp_path, PAIR + text)) == []


def test_a_swarm_that_has_not_settled_has_agreed_on_nothing():
    assert said("simulate", CASES / "paper15.yaml", "--rounds", 5) == []
