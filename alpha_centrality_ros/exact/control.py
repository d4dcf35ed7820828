"""The exact outcome of a swarm's control target, computed centrally."""

from __future__ import annotations

from collections.abc import Sequence
from concurrent.futures import Future
from itertools import islice

import numpy as np

from ..protocol.control.column import Column, Solution
from ..protocol.control.controller import own_column
from ..protocol.control.level import LevelSearch, shared_range
from ..protocol.control.qp import require_osqp, solve_now
from ..protocol.control.voting import UNGROUNDED, Obstacle, Voter, level_obstacle
from ..protocol.messages import APPLIED, EQUAL, INFEASIBLE
from ..swarm.model import Floats, Swarm
from ..swarm.names import namespace
from .columns import Columns
from .result import Blocker, ControlResult

Group = Sequence[Column]
Outcome = tuple[list[Solution], dict[str, Obstacle]]  # of a group


def solve_control(swarm: Swarm, alphas: Floats) -> ControlResult:
    """Each connected group gets new weights if all its robots can, and else keeps its own."""
    require_osqp()
    configs = {namespace(name): swarm.config(name) for name in swarm.names}
    names = dict(zip(configs, swarm.names, strict=True))
    equal = swarm.control.target == EQUAL
    targets = {space: 1.0 if equal else float(s.target or 0) for space, s in configs.items()}
    columns = {}
    for (space, config), alpha in zip(configs.items(), alphas.tolist(), strict=True):
        given = {other: (configs[other].weights[space], targets[other]) for other in config.weights}
        columns[space] = own_column(config, alpha, targets[space], given)

    weights: dict[str, dict[str, float]] = {name: {} for name in swarm.names}
    blockers: dict[str, Blocker] = {}
    cost, levels = 0.0, set()
    groups = [[columns[namespace(name)] for name in members] for members in swarm.groups()]
    outcomes = _at_best_levels(groups) if equal else _at_targets(groups)
    for group, (solutions, found) in zip(groups, outcomes, strict=True):
        obstacles = found or _ungrounded(solutions)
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


def _at_targets(groups: Sequence[Group]) -> list[Outcome]:
    found = Columns([column for group in groups for column in group]).solutions()
    solved = {one.column.robot: one for one in found if one}

    def solver(column: Column) -> Future[Solution]:
        if column.robot not in solved:
            return solve_now(column)
        future: Future[Solution] = Future()
        future.set_result(solved[column.robot])
        return future

    def vote(group: Group) -> Outcome:
        votes = {column.robot: Voter(solver).for_targets(column) for column in group}
        return (
            [one.solution for one in votes.values() if one and one.solution],
            {name: one.obstacle for name, one in votes.items() if one and one.obstacle},
        )

    return list(map(vote, groups))


def _at_best_levels(groups: Sequence[Group]) -> list[Outcome]:
    """All groups search side by side, so that many small ones cost no more than a large one."""
    ranges, obstacles = zip(*map(_shared_range, groups), strict=True)
    able = [place for place, found in enumerate(obstacles) if not found]
    columns = Columns([column for place in able for column in groups[place]])
    group_of = np.repeat(np.arange(len(able)), [len(groups[place]) for place in able] or 0)
    searches = {number: LevelSearch(*ranges[place]) for number, place in enumerate(able)}
    levels = np.array([search.first(0.0) for search in searches.values()])
    while searches:
        parts = columns.derivatives_at(levels[group_of])
        slopes, curvatures = (np.bincount(group_of, part).tolist() for part in parts)
        for number, search in list(searches.items()):
            tried = float(levels[number])
            levels[number] = search.after(tried, slopes[number], curvatures[number])
            if levels[number] == tried:
                del searches[number]
    solutions = iter(columns.solutions_at(levels[group_of]))
    return [
        ([] if found else list(islice(solutions, len(group))), found)
        for group, found in zip(groups, obstacles, strict=True)
    ]


def _shared_range(group: Group) -> tuple[tuple[float, float], dict[str, Obstacle]]:
    ranges = [levels for column in group if (levels := column.levels()).exist]
    lowest = max((low for low, _ in ranges), default=0.0)
    highest = min((high for _, high in ranges), default=0.0)
    shared = shared_range(lowest, highest, max(column.z for column in group))
    return shared, {c.robot: found for c in group if (found := level_obstacle(c, shared))}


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
