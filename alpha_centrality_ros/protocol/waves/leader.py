"""What the group's leader does at the end of a wave: it turns the report into a verdict."""

from __future__ import annotations

from ..control.deciding import Decider
from ..messages import Report, Verdict
from ..settings import Settings
from . import settling
from .divergence import DivergenceWatch
from .echo import Waves


class Leader:
    """Every robot has one, and uses it only while it leads."""

    def __init__(self, settings: Settings) -> None:
        self._auto = settings.alpha is None
        self._angles = settings.angles or ()
        self._decider = Decider()
        self._watch = DivergenceWatch()

    def judge(self, report: Report, waves: Waves, kind: str, tick: int) -> Verdict:
        """The verdict on the present wave. `kind` is that of the control request, if any."""
        last, decision, steady = waves.verdict, None, False
        # Only from the second wave of a term on have all robots acted on the same verdict.
        if last and waves.wave > 1 and not report.waiting:
            same_sums = (last.column_sum, last.row_sum) == (report.column_sum, report.row_sum)
            steady = last.robots == report.robots and (same_sums or not self._auto)
        if report.ballot:
            stamp = hash(waves.key) % (2**32 - 1) + 1
            before = last.decision if last else None
            decision, steady = self._decider.decide(report.ballot, kind, before, steady, stamp)
        diverging = self._watch.update(report, last, tick)
        return settling.judge(report, steady, diverging, decision, self._angles)
