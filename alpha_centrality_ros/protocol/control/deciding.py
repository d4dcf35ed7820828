"""All or nothing: from the robots' ballots to one decision for the group."""

from __future__ import annotations

from dataclasses import replace

from ..limits import MAX_NAMED, MAX_ROBOTS, MAX_VALUE
from ..messages import APPLIED, CONFIGURED, EQUAL, INFEASIBLE, NONE, SOLVING, Ballot, Decision
from .level import LevelSearch, shared_range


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
        self._search: LevelSearch | None = None

    def decide(
        self, ballot: Ballot, kind: str, last: Decision | None, steady: bool, stamp: int
    ) -> tuple[Decision, bool]:
        """The decision, and whether it is final and leaves every weight as it is.

        `last` is the decision under which the ballot was taken. `steady` says that all robots
        had that one, with the right alpha. `stamp` marks weights that are applied now.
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
        if not steady or ballot.changed:
            self._search = None
        if steady and ballot.ready:
            if kind == NONE:
                decision.status = CONFIGURED
            elif kind != EQUAL or self._level_is_final(ballot, last, decision):
                if ballot.blocked:
                    decision.status = INFEASIBLE
                    decision.blocked, decision.blocked_by = ballot.blocked, ballot.blocked_by
                elif ballot.solved:
                    decision.status, decision.cost = APPLIED, ballot.cost
        if decision.status == APPLIED:
            return decision, ballot.in_force
        # Columns from different solutions need not be stable together.
        decision.revert = (
            ballot.mixed
            or (decision.status == INFEASIBLE and ballot.outdated)
            or (decision.status == CONFIGURED and ballot.stamp != 0)
        )
        return decision, decision.status != SOLVING and not decision.revert

    def _level_is_final(self, ballot: Ballot, last: Decision | None, decision: Decision) -> bool:
        """Put the next level to try in `decision`, and say whether the search is over."""
        levels = shared_range(ballot.lowest_level, ballot.highest_level, ballot.z_max)
        decision.lowest_level, decision.highest_level = levels
        known = last is not None and (last.lowest_level, last.highest_level) == levels
        tried = decision.level
        if not 0 < levels[0] <= levels[1]:
            decision.level = 0.0
            return known and not tried  # the robots need the range to tell whether they block
        if self._search is None or self._search.range != levels:
            self._search = LevelSearch(*levels)
        if ballot.solved and levels[0] <= tried <= levels[1]:
            decision.level = self._search.after(tried, ballot.slope, ballot.curvature)
        else:
            decision.level = self._search.first(tried)
        return known and decision.level == tried
