"""`solve` finds in closed form, for all columns at once, what the robots find with OSQP."""

from dataclasses import replace

import numpy as np
import pytest

from alpha_centrality_ros.api import make_swarm, solve
from alpha_centrality_ros.exact.columns import Columns
from alpha_centrality_ros.protocol.control import qp
from alpha_centrality_ros.protocol.control.column import Column
from support.lattice import lattice
from support.seeds import seeds
from support.swarms import random_swarm, with_target


def refuse_all(self, scales):
    """In the place of `Columns._solve`, this leaves every column to OSQP."""
    return np.zeros(len(self._owner)), np.zeros(len(scales)), np.zeros(len(scales), dtype=bool)


def random_column(rng):
    size, scale = int(rng.integers(1, 9)), 10 ** rng.uniform(-4, 4)
    lower = scale * rng.uniform(0, 1, size) * rng.integers(2, size=size)
    upper = lower + scale * rng.choice([0, 0.3, 2, 1e20], size)
    configured = scale * rng.choice([0, 1, 1, 2.5, 1e4], size)
    alpha = rng.uniform(0.05, 0.9) / (scale * size)
    parts = (configured, lower, upper, np.ones(size))
    givers = tuple(map(str, range(size)))
    return Column("r", rng.uniform(0.1, 2), alpha, 1.0, givers, *(tuple(p.tolist()) for p in parts))


@pytest.mark.parametrize("seed", seeds(4))
def test_weights_and_derivatives_are_those_of_osqp_up_to_the_edge_of_what_is_feasible(seed):
    rng = np.random.default_rng(seed)
    columns = [random_column(rng) for _ in range(80)]
    ranges = [(low, min(high, 100 * low)) for low, high in map(Column.levels, columns)]
    levels = np.array([rng.choice([*ends, *rng.uniform(*ends, 3)]) for ends in ranges])
    together = Columns(columns)
    derivatives = np.transpose(together.derivatives_at(levels))
    for ours, its in zip(together.solutions_at(levels), derivatives, strict=True):
        theirs = qp.solve_column(ours.column)
        assert ours.weights == pytest.approx(theirs.weights, abs=1e-9 * max(theirs.weights))
        assert its == pytest.approx(theirs.derivatives(), rel=1e-7)


@pytest.mark.parametrize("target", ["equal", 3.0, "map"])
@pytest.mark.parametrize("seed", seeds(12))
def test_a_swarm_gets_the_same_level_weights_and_blockers(monkeypatch, seed, target):
    swarm, rng = random_swarm(seed), np.random.default_rng(seed)
    swarm = swarm.without(swarm.names[: seed % 2])  # which may leave several groups
    if target == "map":
        target = dict(zip(swarm.names, rng.uniform(2, 4, len(swarm.names)).tolist(), strict=True))
    swarm = with_target(swarm, target, rng.choice([0, 0.1]), rng.choice([3, 1e30, 1e30]))
    ours = solve(swarm).control
    monkeypatch.setattr(Columns, "_solve", refuse_all)
    theirs = solve(swarm).control
    assert (ours.status, ours.blocked_by) == (theirs.status, theirs.blocked_by)
    assert (ours.level or 0, ours.cost) == pytest.approx((theirs.level or 0, theirs.cost), rel=1e-8)
    for giver, row in theirs.weights.items():
        assert ours.weights[giver] == pytest.approx(row, abs=1e-8)


def test_each_group_finds_its_own_level_and_a_blocked_one_keeps_its_weights():
    starts = {"a": (0, 0), "b": (1, 0), "c": (2, 0), "d": (9, 0), "e": (10, 0), "alone": (20, 0)}
    swarm = make_swarm(start=starts, z=[1, 2, 1, 3, 1, 5], range=1.5, alpha=0.2, target="equal")
    parts = [swarm.without(set(starts) - set(group)) for group in swarm.groups()]
    assert solve(swarm).c == pytest.approx(np.concatenate([solve(part).c for part in parts]))
    fixed = {"d": {"e": (1.0, 1.0)}, "e": {"d": (1.0, 1.0)}}
    result = solve(replace(swarm, control=replace(swarm.control, bounds=fixed)))
    assert (set(result.control.blocked_by), result.control.weights["d"]) == ({"d", "e"}, {"e": 1})
    assert result.c[:3] == pytest.approx(solve(parts[0]).c)


@pytest.mark.parametrize(("target", "metres"), [("equal", 1.5), ("equal", 0.95), (3.0, 1.5)])
def test_a_large_swarm_needs_no_osqp_and_few_passes_however_many_groups_it_has(
    monkeypatch, target, metres
):
    passes, real = [], Columns._solve
    monkeypatch.setattr(qp, "run_osqp", lambda _: pytest.fail("OSQP was asked"))
    monkeypatch.setattr(Columns, "_solve", lambda *given: passes.append(1) or real(*given))
    assert solve(lattice(900, range=metres, target=target)).control.status == "applied"
    assert len(passes) <= 10
