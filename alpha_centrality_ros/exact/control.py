"""The exact outcome of a swarm's control target, computed centrally."""

from __future__ import annotations

from collections.abc import Sequence

from ..protocol.control.column import Column, Solution
from ..protocol.control.controller import own_column
from ..protocol.control.level import LevelSearch, shared_range
from ..protocol.control.qp import require_osqp, solve_column, solve_now
from ..protocol.control.voting import UNGROUNDED, Obstacle, Voter, level_obstacle
from ..protocol.messages import APPLIED, EQUAL, INFEASIBLE
from ..swarm.model import Floats, Swarm
from ..swarm.names import namespace
from .result import Blocker, ControlResult


def solve_control(swarm: Swarm, alphas: Floats) -> ControlResult:
    """Each connected group gets new weights if all its robots can, and else keeps its own."""
    require_osqp()
    configs = {namespace(name): swarm.config(name) for name in swarm.names}
    names = dict(zip(configs, swarm.names, strict=True))
    equal = swarm.control.target == EQUAL
    targets = {space: 0.0 if equal else float(s.target or 0) for space, s in configs.items()}
    columns = {}
    for (space, config), alpha in zip(configs.items(), alphas.tolist(), strict=True):
        given = {other: (configs[other].weights[space], targets[other]) for other in config.weights}
        columns[space] = own_column(config, alpha, targets[space], given)

    weights: dict[str, dict[str, float]] = {name: {} for name in swarm.names}
    blockers: dict[str, Blocker] = {}
    cost, levels = 0.0, set()
    for members in swarm.groups():
        group = [columns[namespace(name)] for name in members]
        solutions, obstacles = _at_best_level(group) if equal else _at_targets(group)
        obstacles = obstacles or _ungrounded(solutions)
        for space, one in obstacles.items():
            blockers[names[space]] = Blocker(str(one), one.lowest, one.highest)
        if not obstacles:
            cost += sum(solution.cost for solution in solutions)
            levels.add(solutions[0].column.target)
        for place, column in enumerate(group):
            chosen = column.configured if obstacles else solutions[place].weights
            for giver, weight in zip(column.givers, chosen, strict=True):
                weights[names[giver]][names[column.robot]] = weight
    level = levels.pop() if equal and len(levels) == 1 else None
    return ControlResult(INFEASIBLE if blockers else APPLIED, cost, blockers, weights, level)


def _at_targets(group: Sequence[Column]) -> tuple[list[Solution], dict[str, Obstacle]]:
    outcomes = {column.robot: Voter(solve_now).for_targets(column) for column in group}
    return (
        [one.solution for one in outcomes.values() if one and one.solution],
        {name: one.obstacle for name, one in outcomes.items() if one and one.obstacle},
    )


def _at_best_level(group: Sequence[Column]) -> tuple[list[Solution], dict[str, Obstacle]]:
    ranges = [column.levels() for column in group if not level_obstacle(column, None)]
    lowest = max((low for low, _ in ranges), default=0.0)
    highest = min((high for _, high in ranges), default=0.0)
    shared = shared_range(lowest, highest, max(column.z for column in group))
    obstacles = {c.robot: found for c in group if (found := level_obstacle(c, shared))}
    if obstacles:
        return [], obstacles
    search = LevelSearch(*shared)
    level, tried = search.first(0.0), None
    while level != tried:
        solutions = [solve_column(column.at_level(level)) for column in group]
        slope, curvature = map(sum, zip(*(one.derivatives() for one in solutions), strict=True))
        level, tried = search.after(level, slope, curvature), level
    return solutions, {}


def _ungrounded(solutions: Sequence[Solution]) -> dict[str, Obstacle]:
    """The robots that no positive z would reach. Their centrality would have no limit."""
    takers: dict[str, list[str]] = {one.column.robot: [] for one in solutions}
    for solution in solutions:
        for source in solution.sources():
            takers[source].append(solution.column.robot)
    reached = [one.column.robot for one in solutions if one.column.z > 0]
    while reached:
        reached += takers.pop(reached.pop(), ())
    return dict.fromkeys(takers, Obstacle(UNGROUNDED))
