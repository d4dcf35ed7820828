"""What the group's leader does at the end of a wave: it turns the report into a verdict."""

from __future__ import annotations

from ..control.deciding import Decider
from ..limits import MAX_C
from ..messages import Report, Verdict
from ..outliers import Search, centres_in
from ..settings import Settings
from . import settling
from .divergence import DivergenceWatch
from .echo import Waves


class Leader:
    """Every robot has one, and uses it only while it leads."""

    def __init__(self, settings: Settings) -> None:
        self._settings, self._auto = settings, settings.alpha is None
        self._searches = [Search(block, settings.tolerance) for block in settings.packing.robust]
        self._decider = Decider()
        self._watch = DivergenceWatch()

    def judge(self, report: Report, waves: Waves, kind: str, tick: int) -> Verdict:
        """The verdict on the present wave. `kind` is that of the control request, if any."""
        last, decision, steady = waves.verdict, None, False
        # Only from the second wave of a term on have all robots acted on the same verdict.
        if last and waves.wave > 1 and not report.waiting:
            same_sums = (last.column_sum, last.row_sum) == (report.column_sum, report.row_sum)
            steady = last.robots == report.robots and (same_sums or not self._auto)
        reference = settling.means(report)
        if report.ballot:
            stamp = hash(waves.key) % (2**32 - 1) + 1
            before = last.decision if last else None
            decision, steady = self._decider.decide(
                report.ballot, kind, before, steady, stamp, mean_c=reference[0]
            )
        c_error = settling.c_bound(report, steady)
        error = self._find_centres(reference, report, waves, c_error) if self._searches else 0.0
        error = max(error, settling.x_bound(report, reference, c_error, self._settings))
        return Verdict(
            robots=report.robots,
            waiting=report.waiting,
            column_sum=report.column_sum,
            row_sum=report.row_sum,
            z_sum=report.z_sum,
            diverging=self._watch.update(report, last, tick),
            c_error=c_error,
            error=min(error, 1.0),
            reference=reference,
            magnitudes=report.magnitudes,
            decision=decision,
        )

    def _find_centres(
        self, means: list[float], report: Report, waves: Waves, c_error: float
    ) -> float:
        """Put the next centres in place of the curvature, and give the largest error."""
        packing, last, errors = self._settings.packing, waves.verdict, []
        common = waves.wave > 1 and last and not last.waiting  # all robots had these centres
        used = centres_in(last.reference, packing) if last and common else iter(())
        terms, means[packing.travels + 1 :] = means[packing.travels + 1 :], []
        for search, block in zip(self._searches, packing.robust, strict=True):
            own, terms = terms[: search.terms], terms[search.terms :]
            size = max(*report.magnitudes[block.sums], block.input.outlier_distance or 0.0)
            centre, error = search.judge(
                means[1:], own, next(used, None), settling.X_FLOOR * size, c_error, waves.current
            )
            means += [max(-MAX_C, min(number, MAX_C)) for number in centre.numbers()]
            errors.append(error)
        return max(errors)
