"""The leader's part in `equal`: which level the robots try next, and when they switch to it.

Robots switch one after another, as the decision reaches them, and are unequal meanwhile. So a
group keeps its level while the graph changes, and looks for a better one with the old in force.
"""

from __future__ import annotations

from typing import NamedTuple

from ..messages import Ballot, Decision
from .level import LevelSearch, shared_range

_REST = 3  # waves without a change, after which a search is likely to reach its end
_SAVING = 0.25  # the part of the cost for which a group that does not rest changes its level


def intact(ballot: Ballot) -> bool:
    """Whether all robots have weights of one decision, for the problem as it still is."""
    return bool(ballot.stamp) and not (ballot.mixed or ballot.outdated)


class Choice(NamedTuple):
    """What a wave's ballot leads to."""

    level: float  # to try next, or 0 if there is none
    shared: tuple[float, float]  # the range of levels
    due: bool  # the ballot is to be acted on
    final: bool  # no better level is left to find


class Leveler:
    """The level itself travels in the decisions, so a new leader goes on from it."""

    def __init__(self) -> None:
        self._search: LevelSearch | None = None
        self._calm = 0  # waves since a problem changed
        self._opening = False  # the search began with no level, and none has been applied since

    def watch(self, ballot: Ballot, steady: bool) -> None:
        """Take note of each wave, whether or not it can be acted on."""
        self._calm = 0 if ballot.changed else self._calm + 1
        if ballot.changed or not steady:
            self._search = None  # its bracket was for another problem

    def choose(self, ballot: Ballot, last: Decision | None, mean_c: float) -> Choice:
        """The choice after a ballot in which all robots tried the level of `last`."""
        low, high = shared = shared_range(ballot.lowest_level, ballot.highest_level, ballot.z_max)
        # The robots need the range to tell whether they block.
        known = last is not None and (last.lowest_level, last.highest_level) == shared
        tried = last.level if last else 0.0
        if not 0 < low <= high:
            return Choice(0.0, shared, due=known and not tried, final=True)
        if self._search is None or self._search.range != shared:
            self._search = LevelSearch(low, high)
        if ballot.blocked or not (ballot.solved and low <= tried <= high):
            self._opening |= not tried
            level = self._search.first(tried or mean_c)
            return Choice(level, shared, due=known and level == tried, final=True)

        best = self._search.after(tried, ballot.slope, ballot.curvature)
        trial = intact(ballot) and not ballot.in_force
        if best != tried and (trial or (self._opening and not ballot.changed)):
            return Choice(best, shared, due=False, final=False)
        self._opening = False
        leave = self._calm >= _REST or _saving(ballot, tried, best) > _SAVING * ballot.cost
        return Choice(best if leave else tried, shared, due=True, final=best == tried)


def _saving(ballot: Ballot, level: float, other: float) -> float:
    """By how much `other` is cheaper, going by the slope and the curvature at `level`."""
    step = 1 / other - 1 / level
    return -step * (ballot.slope + ballot.curvature * step / 2)
