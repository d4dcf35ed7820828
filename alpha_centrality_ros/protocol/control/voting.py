"""A robot's own column in the present wave: whether it has a solution, and if not, why."""

from __future__ import annotations

from concurrent.futures import Future
from dataclasses import dataclass

from ..limits import MAX_C
from ..messages import Decision
from .column import Column, Solution
from .qp import Solver

UNLIMITED = 1e20
NO_TARGET = "has no target in the map of targets"
OUT_OF_REACH = "cannot reach the target within its bounds"
NO_LEVEL = "cannot share a level with the others within its bounds"
UNGROUNDED = "has z = 0, and the new weights would cut it off from every robot whose z is not 0"


@dataclass(frozen=True)
class Obstacle:
    """Why a robot blocks a request, and the centralities that it could reach."""

    reason: str
    lowest: float = 0.0
    highest: float = 0.0

    def __str__(self) -> str:
        if self.reason not in (OUT_OF_REACH, NO_LEVEL):
            return self.reason
        if self.lowest >= MAX_C:
            return f"{self.reason}: even its smallest weights are too large"
        if self.highest <= 0:
            return f"{self.reason}: even its largest weights are too small"
        end = "or more" if self.highest >= UNLIMITED else f"to {self.highest:.6g}"
        return f"{self.reason}: it can reach {self.lowest:.6g} {end}"


def level_obstacle(column: Column, shared: tuple[float, float] | None) -> Obstacle | None:
    """Whether a robot stands in the way of a common level, given the range that all can share."""
    low, high = levels = column.levels()
    clash = shared and shared[0] > shared[1] and (low > shared[1] or high < shared[0])
    return Obstacle(NO_LEVEL, low, high) if clash or not levels.exist else None


@dataclass(frozen=True)
class Outcome:
    """Has neither part when the robot cannot tell yet, or another robot is at fault."""

    solution: Solution | None = None
    obstacle: Obstacle | None = None


class Voter:
    """Solves each distinct column once, and never waits for the solver."""

    def __init__(self, solver: Solver) -> None:
        self._solver = solver
        self._job: tuple[Column, Future[Solution]] | None = None

    def for_targets(self, column: Column) -> Outcome | None:
        """The outcome for given targets, or None while the solver works."""
        if not column.target:
            return Outcome(obstacle=Obstacle(NO_TARGET))
        if not all(column.targets):
            return Outcome()
        if not column.feasible:
            return Outcome(obstacle=Obstacle(OUT_OF_REACH, *column.reach()))
        return self._solve(column)

    def for_level(self, column: Column, decision: Decision | None) -> Outcome | None:
        """The outcome at the level that `decision` wants tried, or None while the solver works."""
        shared = (decision.lowest_level, decision.highest_level) if decision else None
        if obstacle := level_obstacle(column, shared):
            return Outcome(obstacle=obstacle)
        if decision and decision.level and (trial := column.at_level(decision.level)).feasible:
            return self._solve(trial)
        return Outcome()

    def _solve(self, column: Column) -> Outcome | None:
        if self._job is None or (self._job[0] != column and self._job[1].done()):
            self._job = (column, self._solver(column))
        asked, future = self._job
        if asked != column or not future.done():
            return None
        if error := future.exception():
            return Outcome(obstacle=Obstacle(f"cannot solve its problem: {error}"))
        return Outcome(solution=future.result())
