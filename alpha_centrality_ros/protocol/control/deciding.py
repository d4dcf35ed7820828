"""All or nothing: from the robots' ballots to one decision for the group."""

from __future__ import annotations

from dataclasses import replace

from ..limits import MAX_NAMED, MAX_ROBOTS, MAX_VALUE
from ..messages import APPLIED, CONFIGURED, EQUAL, INFEASIBLE, NONE, SOLVING, Ballot, Decision
from .leveling import Leveler, intact


def merge(one: Ballot | None, other: Ballot | None) -> Ballot | None:
    """The ballot of two disjoint sets of robots. None stands for robots that know no request."""
    if one is None or other is None:
        known = one or other
        return known and replace(known, ready=False, mixed=known.mixed or known.stamp != 0)
    return Ballot(
        serial=one.serial,
        origin=one.origin,
        ready=one.ready
        and other.ready
        and (one.serial, one.origin) == (other.serial, other.origin),
        changed=one.changed or other.changed,
        solved=one.solved and other.solved,
        in_force=one.in_force and other.in_force,
        stamp=one.stamp,
        mixed=one.mixed or other.mixed or one.stamp != other.stamp,
        outdated=one.outdated or other.outdated,
        blocked=min(one.blocked + other.blocked, MAX_ROBOTS),
        blocked_by=sorted([*one.blocked_by, *other.blocked_by])[:MAX_NAMED],
        cost=min(one.cost + other.cost, MAX_VALUE),
        slope=one.slope + other.slope,
        curvature=min(one.curvature + other.curvature, MAX_VALUE),
        lowest_level=max(one.lowest_level, other.lowest_level),
        highest_level=min(one.highest_level, other.highest_level),
        z_max=max(one.z_max, other.z_max),
    )


class Decider:
    """The leader's part. It keeps nothing that a new leader could not find again."""

    def __init__(self) -> None:
        self._leveler = Leveler()

    def decide(
        self,
        ballot: Ballot,
        kind: str,
        last: Decision | None,
        steady: bool,
        stamp: int,
        mean_c: float,
    ) -> tuple[Decision, bool]:
        """The decision, and whether it is final and leaves every weight as it is.

        `last` is the decision under which the ballot was taken. `steady` says that all robots
        had that one, with the right alpha. `stamp` marks weights that are applied now. `mean_c`
        is the first common level to try.
        """
        if ballot.in_force and ballot.stamp and not ballot.mixed:
            stamp = ballot.stamp  # so that a wave which dies half-way leaves no mixture
        decision = Decision(
            serial=ballot.serial,
            origin=ballot.origin,
            status=SOLVING,
            revert=False,
            stamp=stamp,
            level=0.0,
            lowest_level=0.0,
            highest_level=0.0,
            cost=0.0,
            blocked=0,
            blocked_by=[],
        )
        if last and kind == EQUAL:
            decision.level = last.level
        self._leveler.watch(ballot, steady)
        due = final = steady and ballot.ready
        if due and kind == EQUAL:
            decision.level, shared, due, final = self._leveler.choose(ballot, last, mean_c)
            decision.lowest_level, decision.highest_level = shared
        if due and kind == NONE:
            decision.status = CONFIGURED
        elif due and ballot.blocked:
            decision.status = INFEASIBLE
            decision.blocked, decision.blocked_by = ballot.blocked, ballot.blocked_by
        elif due and ballot.solved:
            decision.status, decision.cost = APPLIED, ballot.cost
            return decision, final and ballot.in_force
        if intact(ballot):
            decision.stamp = ballot.stamp  # tells the robots that their weights still hold
        # Columns from different solutions need not be stable together.
        decision.revert = (
            ballot.mixed
            or (decision.status == INFEASIBLE and ballot.outdated)
            or (decision.status == CONFIGURED and ballot.stamp != 0)
        )
        return decision, decision.status != SOLVING and not decision.revert
