"""What the ROS-free commands print, and their exit status."""

import os
import signal
import subprocess
import sys
from xml.etree import ElementTree

from support.cli import Outcome, cli
from support.swarms import CASES, ROOT, write

PAPER = CASES / "paper15.yaml"


def test_the_table_has_each_robot_and_its_error():
    lines = cli("simulate", PAPER).out.splitlines()
    assert lines[0].split() == ["robot", "c", "c_bar", "x", "error"]
    assert lines[5].split()[:4] == ["r5", "5.8357", "3.8617", "9.9092"]
    assert 0 < float(lines[5].split()[4]) < 1e-6
    assert lines[-1].startswith("Settled after")


def test_the_version_is_that_of_package_xml():
    written = ElementTree.parse(ROOT / "package.xml").findtext("version")
    assert cli("--version") == Outcome(0, f"alpha-centrality {written}\n", "")


def test_solve_has_no_rounds():
    assert list(cli("solve", PAPER, "--json").json) == ["alpha", "robots"]


def test_a_given_number_of_rounds_is_no_failure():
    for rounds, settled in ((0, False), (5, False), (700, True)):
        outcome = cli("simulate", PAPER, "--rounds", rounds, "--json")
        assert outcome.status == 0
        assert (outcome.json["rounds"], outcome.json["settled"]) == (rounds, settled)


def test_giving_up_is_a_failure():
    outcome = cli("simulate", PAPER, "--max-rounds", 50, "--json")
    assert (outcome.status, outcome.json["settled"]) == (1, False)
    assert "did not settle in 50 rounds" in outcome.err


def test_the_seed_decides_the_run():
    runs = [cli("simulate", PAPER, "--loss", 0.3, "--rounds", 30, "--seed", s).out for s in "112"]
    assert runs[0] == runs[1] != runs[2]


def test_a_group_without_importance_has_no_x(tmp_path):
    path = write(tmp_path, "robots: {a: {x0: 2}, b: {z: 0}, c: {z: 0}}\nlinks: [[b, c]]")
    for command, status in (("solve", 0), ("simulate", 1)):
        outcome = cli(command, path, "--json")
        assert outcome.status == status
        assert [robot["x"] for robot in outcome.json["robots"].values()] == [[2], None, None]
        assert "x is undefined for b, c" in outcome.err


def test_the_protocol_and_the_simulator_import_no_ros():
    program = (
        "import sys, alpha_centrality_ros.protocol.robot\n"
        "assert not {'numpy', 'rclpy'} & set(sys.modules)\n"
        "from alpha_centrality_ros.cli.main import main\n"
        f"assert main(['simulate', {str(PAPER)!r}, '--rounds', '3']) == 0\n"
        "assert 'rclpy' not in sys.modules"
    )
    done = subprocess.run([sys.executable, "-c", program], timeout=60, check=False)
    assert done.returncode == 0


def test_a_group_that_loses_its_importance_runs_until_its_centrality_is_gone(tmp_path):
    text = "robots: {a: , b: {z: 0}, c: {z: 0}}\nlinks: [[a, b], [b, c]]\ncontrol: {target: 2}"
    result = cli("simulate", write(tmp_path, text), "--stop", "a@50", "--json").json
    assert result["control"]["status"] == "infeasible"
    assert result["robots"]["b"]["c"] < 1e-9


def test_katz_replaces_z_before_the_checks(tmp_path):
    path = write(
        tmp_path, "robots: {a: {z: 0.1}, b: {z: 0}}\nlinks: [[a, b]]\ncontrol: {target: 0.5}"
    )
    assert cli("solve", path).status == 0
    outcome = cli("solve", path, "--katz")
    assert (outcome.status, "below its own z of 1" in outcome.err) == (2, True)


def test_a_refused_command_leaves_the_signals_as_it_found_them(tmp_path, monkeypatch):
    monkeypatch.setattr(os, "environ", dict(os.environ))

    def signals():
        return signal.pthread_sigmask(signal.SIG_BLOCK, ()), signal.getsignal(signal.SIGINT)

    before, path = signals(), write(tmp_path, "robots: {a: }")
    assert cli("run", path, "--record", path / "bag").status == 2
    assert signals() == before
