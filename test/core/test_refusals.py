"""Swarms that cannot work are refused before anything starts."""

import re

import numpy as np
import pytest

from support import paper
from support.cli import cli, refusal
from support.swarms import CASES, case, write

PAIR = "robots: {a: {weights: {b: %s}}, b: {weights: {a: 1}}}"


@pytest.mark.parametrize("command", [["solve"], ["simulate"], ["run"], ["agent", "r1"]])
def test_too_large_an_alpha_is_refused_with_the_largest_usable(command):
    path = CASES / "paper15.yaml"
    message = refusal(command[0], path, *command[1:], "--alpha", "0.24")
    usable = float(re.search(r"largest usable alpha is ([\d.]+)", message)[1])
    assert 1 - 1e-5 < usable * np.linalg.norm(case("paper15").weights.toarray(), 2) < 1
    assert cli("solve", path, "--alpha", usable).status == 0


def test_an_alpha_exactly_at_the_limit_is_refused(tmp_path):
    assert "alpha is 0.499999" in refusal("solve", write(tmp_path, PAIR % 4), "--alpha", "0.5")


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (PAIR % "-1", "weight from a to b must not be negative"),
        (PAIR % ".nan", "weight from a to b must be a finite number"),
        (PAIR % ".inf", "weight from a to b must be a finite number"),
        (PAIR % "1e999", "weight from a to b must be a finite number"),
        ("robots: {a: {z: 0}, b: {z: 0}}", "every z is zero"),
        ("robots: {a: {z: -1}}", "z of a must not be negative"),
        ("robots: {a: {x0: .nan}}", "x0 of a must be a finite number"),
        ("alpha: -0.1\nrobots: {a: }", "alpha must not be negative"),
        ("alpha_fraction: 1\nrobots: {a: }", "alpha_fraction must be below 1"),
        ("rate: 0\nrobots: {a: }", "rate must be at least"),
        ("epsilon: 0\nrobots: {a: }", "epsilon must be positive"),
        ("schedule: sync\nrobots: {a: }", "schedule must be free or lockstep"),
        ("rate: 1\nneighbor_timeout: 1\nrobots: {a: }", ":2: neighbor_timeout must cover 3 rounds"),
        ("version: 2\nrobots: {a: }", "not version 2"),
        ("alpha: 0.1", "no robots"),
        ("", "empty"),
        ("robots: [", "not valid YAML"),
    ],
)
def test_bad_input_names_its_cause(tmp_path, text, cause):
    assert cause in refusal("solve", write(tmp_path, text))


def test_epsilon_is_refused_exactly_where_it_would_diverge(tmp_path):
    text = (CASES / "paper15.yaml").read_text()
    message = refusal("simulate", write(tmp_path, text + "epsilon: 0.3"))
    usable = float(re.search(r"largest usable epsilon is ([\d.]+)", message)[1])
    assert -1 < np.linalg.eigvalsh(paper.mixing_matrix(case("paper15", epsilon=usable)))[0] < -0.999
    assert cli("simulate", write(tmp_path, text + f"epsilon: {0.95 * usable}")).status == 0


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["--alpha", "big"], "alpha must be a number or auto"),
        (["--alpha", "nan"], "alpha must be a finite number"),
        (["--loss", "30"], "loss must be at most 1"),
        (["--rounds", "-1"], "whole number"),
        (["--stop", "r5"], "@ROUND"),
        (["--stop", "r99@5"], "no robot 'r99'"),
    ],
)
def test_bad_options_name_their_cause(arguments, cause):
    assert cause in refusal("simulate", CASES / "paper15.yaml", *arguments)


def test_a_missing_file_is_named(tmp_path):
    assert "none.yaml: No such file" in refusal("solve", tmp_path / "none.yaml")


def test_the_largest_usable_alpha_as_printed_is_usable(tmp_path):
    for size in range(3, 12):
        rows = (f"r{i} r{j}" for i in range(size) for j in range(size) if i != j)
        path = write(tmp_path, "\n".join(rows), "g.txt")
        message = refusal("solve", path, "--alpha", 1 / (size - 1))
        refused, usable = re.search(r"alpha (\S+) is too .* alpha is (\S+);", message).groups()
        assert float(usable) < float(refused)
        assert f"{float(refused):g}" != usable
        for alpha in (usable, re.search(r"0 to (\S+)", cli("check", path).out)[1]):
            assert cli("solve", path, "--alpha", alpha).status == 0
