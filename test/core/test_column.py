"""One robot's quadratic program, against the closed form."""

import signal
import subprocess
import sys
import threading
import time
from types import SimpleNamespace

import numpy as np
import osqp
import pytest

from alpha_centrality_ros.protocol.control import qp
from alpha_centrality_ros.protocol.control.column import Column
from support.cli import COMMAND
from support.oracle import best_weights
from support.swarms import CASES


def random_column(rng, place):
    """`place` is where the target lies in the feasible range, from 0 to 1."""
    size = int(rng.integers(1, 13))
    configured, one, other = 10 ** rng.uniform(-6, 3, (3, size))
    if rng.random() < 0.3:  # all of one magnitude
        configured, one, other = 10 ** rng.uniform(-6, 2.5) * rng.uniform(0.3, 3, (3, size))
    lower, upper = np.minimum(one, other), np.maximum(one, other)
    lower[rng.random(size) < 0.2] = 0
    pinned = rng.random(size) < 0.2
    lower[pinned] = upper[pinned]
    targets = 10 ** rng.uniform(-1, 1, size)
    alpha, z = float(rng.uniform(0.1, 0.9) / upper.sum()), float(rng.choice([0, 0.3, 1]))
    target = z + alpha * ((1 - place) * lower + place * upper) @ targets
    if place < 1 and rng.random() < 0.3:
        upper[rng.integers(size)] = 1e30
    arrays = (tuple(array.tolist()) for array in (configured, lower, upper, targets))
    return Column("me", z, alpha, float(target), tuple(map(str, range(size))), *arrays)


@pytest.mark.parametrize("place", [0, 1e-9, 1e-4, 0.03, 0.5, 0.9, 1 - 1e-9, 1])
def test_solutions_match_the_oracle(place, capfd):
    rng, active = np.random.default_rng(int(place * 1e10)), 0
    for _ in range(80):
        column = random_column(rng, place)
        if column.target == 0:
            continue
        assert column.feasible
        weights = np.array(qp.solve_column(column).weights)
        needed = (column.target - column.z) / column.alpha
        wanted = best_weights(column.configured, column.lower, column.upper, column.targets, needed)
        np.testing.assert_allclose(weights, wanted, rtol=0, atol=1e-7 * min(1, 1 / column.alpha))
        assert (column.lower <= weights).all()
        assert (weights <= column.upper).all()
        assert abs(column.excess(weights)) < 1e-11
        active += ((weights == column.lower) | (weights == column.upper)).any()
    assert active > 20
    assert capfd.readouterr() == ("", "")


def pair(target):
    return Column("a", 1.0, 0.1, target, ("a", "b"), (2, 2), (1, 1), (5, 4), (target, 3.0))


def test_the_reach_is_exactly_what_is_feasible():
    low, high = pair(2.0).reach()
    assert (low, high) == pytest.approx((1.3 / 0.9, 2.2 / 0.5))
    assert [pair(target).feasible for target in (low, high)] == [True, True]
    assert [pair(target).feasible for target in (low - 1e-9, high + 1e-9)] == [False, False]


def test_osqp_itself_finds_the_multiplier():
    column = pair(2.5)
    wanted = (best_weights((2, 2), (1, 1), (5, 4), column.targets, 15)[1] - 2) / 3
    assert qp._osqp_multiplier(column) == pytest.approx(wanted, rel=1e-6)


@pytest.mark.parametrize("dual", [np.nan, np.inf, None])
def test_an_answer_that_fails_the_check_is_not_used(monkeypatch, dual):
    monkeypatch.setattr(osqp.OSQP, "solve", lambda *_, **__: SimpleNamespace(y=[dual]))
    with pytest.raises(qp.SolverError):
        qp.solve_column(pair(2.5))


@pytest.mark.parametrize("dual", [2e9, -2e9, 0.0])
def test_a_wrong_answer_is_not_used_as_it_stands(monkeypatch, dual):
    right = qp.solve_column(pair(2.5)).weights
    monkeypatch.setattr(osqp.OSQP, "solve", lambda *_, **__: SimpleNamespace(y=[dual]))
    assert qp.solve_column(pair(2.5)).weights == pytest.approx(right, abs=1e-12)
    monkeypatch.setattr(qp, "_rebalance", lambda *_: (1.0, 1.0))
    with pytest.raises(qp.SolverError, match="constraints"):
        qp.solve_column(pair(2.5))


@pytest.mark.parametrize("command", ["solve", "simulate"])
def test_standard_output_is_the_json_alone(command):
    arguments = [*COMMAND, command, CASES / "control6.yaml", "--json"]
    done = subprocess.run(arguments, capture_output=True, text=True, timeout=100, check=True)
    assert done.stdout.startswith('{"alpha"')
    assert done.stdout.count("\n") == 1


def test_osqp_is_needed_only_for_control():
    program = (
        "import sys; sys.modules['osqp'] = None\n"
        "from alpha_centrality_ros.cli.main import main\n"
        "sys.exit(main(['simulate', '--rounds', '20', sys.argv[1]]))"
    )
    for name, status in (("paper15", 0), ("control6", 2)):
        arguments = [sys.executable, "-c", program, CASES / f"{name}.yaml"]
        done = subprocess.run(arguments, capture_output=True, text=True, timeout=100, check=False)
        assert done.returncode == status
        assert ("pip install osqp" in done.stderr) == bool(status)


def test_no_sigint_is_lost_in_a_solve():
    heard, column = threading.Semaphore(0), random_column(np.random.default_rng(3), 0.5)
    solver, lost, done = threading.get_ident(), [], threading.Event()

    def send():
        for number in range(200):
            signal.pthread_kill(solver, signal.SIGINT)
            if not heard.acquire(timeout=30):
                lost.append(number)
                break
            time.sleep(1e-5 * number)  # to land in each part of a solve
        done.set()

    before = signal.signal(signal.SIGINT, lambda *_: heard.release())
    try:
        threading.Thread(target=send).start()
        while not done.is_set():
            qp.solve_column(column)
    finally:
        signal.signal(signal.SIGINT, before)
    assert not lost
