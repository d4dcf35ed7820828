"""Centrality control in one robot.

In each wave the robot solves its column for the request that it knows, and votes. The decision
comes with the next wave. Weights that were applied together carry the same stamp, so the group
can tell when a fault has left it with a mixture. Under `equal`, a robot whose column changes does
not wait for the vote: it solves again for the level in force.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Sequence
from dataclasses import replace

from ..config import RobotConfig
from ..limits import MAX_C, MAX_ROBOTS, MAX_VALUE
from ..links.link import Link
from ..links.neighborhood import Neighborhood
from ..messages import APPLIED, EQUAL, INFEASIBLE, NONE, SOLVING, Ballot, Control, Decision
from ..notices import Notice
from .column import Column, Levels, Solution
from .qp import Solver
from .requests import Request, Requests
from .voting import UNGROUNDED, Obstacle, Outcome, Voter

_HEADROOM = 2  # times the target, which no settled robot reaches


def own_column(
    config: RobotConfig, alpha: float, target: float, given: dict[str, tuple[float, float]]
) -> Column:
    """A robot's problem. `given` holds each neighbour's weight for it, and that one's target."""
    if config.has_self_weight:
        given = {**given, config.name: (config.self_weight, target)}
    bounds = [config.bounds.get(name, config.default_bounds) for name in given]
    return Column(
        robot=config.name,
        z=config.z,
        alpha=alpha,
        target=target,
        givers=tuple(given),
        configured=tuple(weight for weight, _ in given.values()),
        lower=tuple(float(low) for low, _ in bounds),
        upper=tuple(float(high) for _, high in bounds),
        targets=tuple(wanted for _, wanted in given.values()),
    )


class Controller:
    """`applied` is the solution in force, or None under the configured weights."""

    def __init__(
        self, config: RobotConfig, boot: int, solver: Solver, notices: deque[Notice]
    ) -> None:
        self.requests = Requests(config, boot)
        self.applied: Solution | None = None
        self.weights: dict[str, float] = {}  # the applied ones, by giver
        self.cost = 0.0  # of the applied weights, for the whole group
        self.decision: Decision | None = None  # on the present request
        self.mending = False  # the solver still works for `mend`
        self.obstacle: Obstacle | None = None  # of this robot, if the decision is infeasible
        self._notices = notices
        self._voter = Voter(solver)
        self._mender = Voter(solver)  # of its own, as the vote may be on another level
        self._stamp = 0
        self._level = 0.0  # of the applied weights, if they were solved for a common one
        self._voted_equal = False
        self._sampled: Request | None = None  # the request, if it was whole when the wave began
        self._target = 0.0
        self._outcome = Outcome()
        self._problem: Column | None = None
        self._applied_problem: Column | None = None
        self._sources: Sequence[str] = ()
        self._hops = self._sampled_hops = 0  # to the nearest robot with z > 0, over new weights
        self._robots = MAX_ROBOTS

    def begin_wave(self, decision: Decision | None, robots: int, took_part: bool) -> None:
        """Carry out the last wave's decision, if this robot voted on it."""
        request, before = self.requests.current, self.decision
        if decision and took_part:
            if decision.revert:
                self._apply(None, 0, 0.0)
            elif decision.status == APPLIED and self._outcome.solution:
                self._apply(self._outcome.solution, decision.stamp, decision.cost)
        if not (decision and request) or (
            (decision.serial, decision.origin) != (request.serial, request.origin)
        ):
            decision = None
        elif not took_part:
            decision = replace(decision, status=SOLVING, blocked=0, blocked_by=[])
        self.decision = decision
        self.obstacle = self._outcome.obstacle if decision and decision.blocked else None
        if decision and decision.status == INFEASIBLE and not (before and before.blocked):
            others = f"is blocked by {', '.join(decision.blocked_by)}"
            cause = f"is blocked: this robot {self.obstacle}" if self.obstacle else others
            self._notices.append(Notice(f"the control request {cause}", bool(self.obstacle)))
        self._robots = robots
        self._sampled = request if self.requests.complete else None
        self._target, self._sampled_hops = self.requests.own_target, self._hops

    def _apply(self, solution: Solution | None, stamp: int, cost: float) -> None:
        self._use(solution)
        self._stamp, self.cost, self._applied_problem = stamp, cost, self._problem
        self._level = solution.column.target if solution and self._voted_equal else 0.0

    def _use(self, solution: Solution | None) -> None:
        if solution is not self.applied:
            givers = solution.column.givers if solution else ()
            self.weights = dict(zip(givers, solution.weights if solution else (), strict=True))
        self.applied = solution

    @property
    def level(self) -> float:
        """The common level that is in force and still wanted, or 0."""
        request = self.requests.current
        return self._level if request and request.kind == EQUAL else 0.0

    @property
    def confirmed(self) -> bool:
        """Whether the last wave found the whole group at `level`, whatever else it tried."""
        decision = self.decision
        return bool(self.level and decision and decision.stamp == self._stamp)

    def mend(self, config: RobotConfig, links: Sequence[Link]) -> None:
        """Keep this robot at the common level, if its column has changed and still allows that.

        With z > 0, alpha times the column's sum is below 1, which is stable beside any other
        such columns. A robot with z = 0 must wait for the vote, which checks its sources.
        """
        level, self.mending = self.level, False
        if not (level and self.applied and config.z > 0):
            return
        given = {link.name: (link.weight_in, level) for link in links}
        column = own_column(config, self.applied.column.alpha, level, given)
        if column != self.applied.column:
            outcome = self._mender.for_targets(column)
            self.mending = outcome is None
            if outcome and outcome.solution:
                self._use(outcome.solution)
                self._applied_problem = None  # the group has yet to vote on these weights

    def follow(self, neighborhood: Neighborhood, waiting: bool, now: int) -> bool:
        """Keep up with the neighbours, and say whether there is a new request."""
        new = self.requests.follow(neighborhood.up, waiting, now)
        if new:
            self.decision = self.obstacle = None
        self._hops = self._distance(neighborhood.up, sampled=False)
        return new

    def _distance(self, links: Sequence[Link], sampled: bool) -> int:
        """Hops to a robot with z > 0. With none, the count climbs to its cap, the group's size."""
        solution = self._outcome.solution
        if solution is None or solution.column.z > 0:
            return 0
        controls = [link.state.control for link in links if link.name in self._sources]
        hops = [one.sampled_hops if sampled else one.hops for one in controls if one]
        return min(min(hops, default=MAX_ROBOTS) + 1, self._robots)

    def vote(self, config: RobotConfig, links: Sequence[Link], alpha: float) -> Ballot | None:
        """This robot's ballot, or None while the solver works. There must be a request."""
        request = self.requests.current
        assert request is not None
        given = {
            link.name: (link.weight_in, link.state.control.target if link.state.control else 0.0)
            for link in links
        }
        column = own_column(config, alpha, self._target, given)
        outcome: Outcome | None = Outcome()
        if request is self._sampled and request.kind == EQUAL:
            outcome = self._voter.for_level(column, self.decision)
        elif request is self._sampled and request.kind != NONE:
            outcome = self._voter.for_targets(column)
        if outcome is None:
            return None

        self._outcome, solution = outcome, outcome.solution
        self._voted_equal = request.kind == EQUAL
        self._sources = solution.sources() if solution else ()
        hops = self._distance(links, sampled=True)
        if solution and hops >= self._robots:
            self._outcome = Outcome(solution, Obstacle(UNGROUNDED))
        problem = column.at_level(0.0)
        changed, self._problem = problem != self._problem, problem
        slope, curvature = solution.derivatives() if solution else (0.0, 0.0)
        if not (levels := column.levels()).exist:
            levels = Levels(0.0, MAX_C)  # the others are not to blame for that
        blocked = self._outcome.obstacle is not None
        return Ballot(
            serial=request.serial,
            origin=request.origin,
            ready=request is self._sampled and hops == self._sampled_hops,
            changed=changed,
            solved=solution is not None,
            in_force=solution == self.applied,
            stamp=self._stamp,
            mixed=False,
            outdated=self.applied is not None and problem != self._applied_problem,
            blocked=int(blocked),
            blocked_by=[config.name] * blocked,
            cost=min(solution.cost, MAX_VALUE) if solution else 0.0,
            slope=max(-MAX_VALUE, min(slope, MAX_VALUE)),
            curvature=curvature,
            lowest_level=levels.low,
            highest_level=levels.high,
            z_max=float(config.z),
        )

    @property
    def ceiling(self) -> float:
        """The largest c. Applied weights beside a restarted robot's own need not be stable."""
        return _HEADROOM * self.applied.column.target if self.applied else MAX_C

    def weights_in_force(self, config: RobotConfig, links: Sequence[Link]) -> list[float]:
        """The self-weight, and then the weight received over each link."""
        if self.applied is None:
            return [float(config.self_weight), *[link.weight_in for link in links]]
        # Until the column is solved again, a new link gets no weight: any more could diverge.
        return [self.weights.get(name, 0.0) for name in (config.name, *[one.name for one in links])]

    def message(self, config: RobotConfig) -> Control | None:
        """This robot's part of the state message, once there is a request."""
        request = self.requests.current
        if request is None:
            return None
        names = (*config.weights, config.name) if self.applied else ()
        offset, robots, targets = self.requests.piece()
        return Control(
            serial=request.serial,
            origin=request.origin,
            kind=request.kind,
            value=request.value,
            size=request.size,
            held=len(request.entries),
            offset=offset,
            robots=robots,
            targets=targets,
            target=self._target,
            hops=self._hops,
            sampled_hops=self._sampled_hops,
            weights=[self.weights.get(name, 0.0) for name in names],
        )
