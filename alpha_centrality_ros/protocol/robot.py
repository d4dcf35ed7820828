"""One robot. The ROS node and the simulator both drive this object."""

from __future__ import annotations

import math
from collections import deque
from functools import reduce

from . import messages, settling
from .cascade import Cascade
from .messages import Report, State
from .neighborhood import Neighborhood, Notice
from .screening import MAX_C, MAX_VALUE
from .share import MAX_INPUT, Share
from .waves import Waves


def auto_alpha(fraction: float, column_sum: float, row_sum: float) -> float:
    """An alpha that is safe, because sqrt(column_sum * row_sum) bounds the spectral radius."""
    bound = math.sqrt(column_sum * row_sum)
    return min(fraction / bound, MAX_INPUT) if bound else fraction


class Robot:
    """Call `receive` with each neighbour's messages, and publish what `tick` returns.

    The robot has no clock: it counts time in its own ticks. `boot` is a random number from 1 to
    2**32 - 1, and must be new at each start.
    """

    def __init__(self, share: Share, boot: int) -> None:
        self.share = share
        self.notices: deque[Notice] = deque(maxlen=1000)
        self.neighborhood = Neighborhood(share, boot, self.notices)
        self._boot = boot
        self._signature = share.settings.signature
        self._mixer = Cascade(share)
        self._waves = Waves(share.name, boot)
        self._ticks = 0
        self._round = 0
        self._c = self._previous_c = self._h = float(share.z)
        self._sampled_c = self._sampled_h = self._c
        self._begin_wave()
        self.state = self._message()

    def receive(self, sender: str, state: State) -> None:
        """Take a message that arrived on `sender`'s topic. Any message is safe to pass."""
        self.neighborhood.receive(sender, state, self._ticks)

    def tick(self) -> State:
        """Do one round's work on what has arrived, and return the message to publish."""
        self._ticks += 1
        neighborhood, waves = self.neighborhood, self._waves
        changed = neighborhood.review(self._ticks)
        if waves.follow(neighborhood.up, neighborhood.restarted):
            self._begin_wave()
        if changed:
            waves.void()
            self._choose_alpha()
        if self.share.settings.schedule == "free" or self._in_step():
            self._advance()
        if (branches := waves.branches(neighborhood.up)) is not None:
            self._finish_wave(reduce(settling.merge, branches, self._own_report()))
        self.state = self._message()
        return self.state

    def _in_step(self) -> bool:
        """Whether a lockstep robot has all that its next round needs."""
        neighborhood, verdict = self.neighborhood, self._waves.verdict
        rounds = [link.state.round for link in neighborhood.up]
        if rounds and max(rounds) > self._round + 1:
            # This robot has joined a running group, so it takes up that group's count.
            self._round = max(rounds)
            neighborhood.stop_waiting(self._ticks)
        undecided = self.share.settings.alpha is None and (verdict is None or verdict.waiting)
        if undecided and not self._round:
            return False  # the paper's trajectory needs one alpha from the first round on
        return len(rounds) == neighborhood.degree and min(rounds, default=math.inf) >= self._round

    def _advance(self) -> None:
        share, lockstep = self.share, self.share.settings.schedule == "lockstep"
        c_in = share.self_weight * self._c
        h_in = share.self_weight * self._h
        for link in self.neighborhood.up:
            state = link.state
            ahead = lockstep and state.round > self._round
            c_in += link.weight_in * (state.previous_c if ahead else state.c)
            h_in += link.weight_in * state.survey.h
        self._previous_c = self._c
        self._c = min(self._alpha * c_in + share.z, MAX_C)
        self._h = min(
            self._alpha * h_in + settling.c_scale(self._c, self._waves.verdict), MAX_VALUE
        )
        self._mixer.mix(self.neighborhood, self._round, self._c, share.x0, self._flow_limits)
        self._round += 1

    def _begin_wave(self) -> None:
        self._certified_c = self._sampled_c  # what the new verdict speaks of
        self._sampled_c, self._sampled_h = self._c, self._h
        self._flow_limits = settling.flow_limits(self._waves.verdict, len(self._mixer.values))
        self._choose_alpha()

    def _choose_alpha(self) -> None:
        settings, verdict = self.share.settings, self._waves.verdict
        if settings.alpha is not None:
            self._alpha = float(settings.alpha)
            return
        # Any sums that are at least the robot's own keep the whole swarm stable.
        self._alpha = auto_alpha(
            settings.alpha_fraction,
            max(self.neighborhood.column_sum, verdict.column_sum if verdict else 0.0),
            max(self.neighborhood.row_sum, verdict.row_sum if verdict else 0.0),
        )

    def _own_report(self) -> Report:
        share, neighborhood = self.share, self.neighborhood
        c, h = self._sampled_c, self._sampled_h
        c_in, h_in = share.self_weight * c, share.self_weight * h
        for link in neighborhood.up:
            c_in += link.weight_in * link.state.survey.sampled_c
            h_in += link.weight_in * link.state.survey.sampled_h
        return Report(
            robots=1,
            waiting=neighborhood.waiting,
            column_sum=neighborhood.column_sum,
            row_sum=neighborhood.row_sum,
            z_sum=float(share.z),
            residual=settling.ratio(abs(self._alpha * c_in + share.z - c), h - self._alpha * h_in),
            reach=settling.ratio(h, settling.c_scale(c, self._waves.verdict)),
            totals=[c, *[c * part for part in share.x0]],
            lowest=self._mixer.values,
            highest=self._mixer.values,
            magnitudes=[abs(float(part)) for part in share.x0],
        )

    def _finish_wave(self, report: Report) -> None:
        waves, last = self._waves, self._waves.verdict
        if waves.parent:
            waves.report = report
            return
        steady = self.share.settings.alpha is not None or (
            waves.wave > 1
            and last is not None
            and (last.column_sum, last.row_sum) == (report.column_sum, report.row_sum)
        )
        waves.conclude(settling.judge(report, steady))
        self._begin_wave()

    def _status(self) -> str:
        verdict, tolerance = self._waves.verdict, self.share.settings.tolerance
        if self._c >= MAX_C:
            return messages.DIVERGING
        if verdict is None or verdict.waiting or self.neighborhood.waiting:
            return messages.STARTING
        if verdict.z_sum == 0 and self._waves.current:
            return messages.UNDEFINED
        if (
            verdict.error <= tolerance
            and self._waves.current
            and abs(self._c - self._certified_c) <= tolerance * settling.c_scale(self._c, verdict)
            and settling.agrees(self._mixer.values, verdict, tolerance)
        ):
            return messages.SETTLED
        return messages.CONVERGING

    def _message(self) -> State:
        share, values, status = self.share, self._mixer.values, self._status()
        return State(
            share.name, self._round, self._c, values[0], values[1:],
            status == messages.SETTLED, status, self._alpha, float(share.z), share.x0,
            self._signature, self._boot, self._ticks, self._previous_c,
            self.neighborhood.message(),
            self._waves.message(self._h, self._sampled_c, self._sampled_h),
        )  # fmt: skip
