"""One robot. The ROS node and the simulator both drive this object."""

from __future__ import annotations

import math
from collections import deque
from functools import reduce

from . import messages
from .consensus.cascade import Cascade
from .consensus.estimator import Estimator, auto_alpha
from .consensus.tree_sums import TreeSums
from .control.controller import Controller
from .control.qp import Solver, solve_now
from .control.requests import Target, check_target
from .errors import InputError
from .limits import MAX_C
from .links.neighborhood import Neighborhood
from .messages import Report, State
from .notices import Notice
from .share import Share
from .waves import settling
from .waves.divergence import ceiling
from .waves.echo import Waves
from .waves.leader import Leader


class Robot:
    """Call `receive` with each neighbour's messages, and publish what `tick` returns.

    The robot has no clock: it counts time in its own ticks. `boot` is a random number from 1 to
    2**32 - 1, and must be new at each start.
    """

    def __init__(self, share: Share, boot: int, solver: Solver = solve_now) -> None:
        self.share = share
        self.notices: deque[Notice] = deque(maxlen=1000)
        self.neighborhood = Neighborhood(share, boot, self.notices)
        self.controller = Controller(share, boot, solver, self.notices)
        self._boot = boot
        self._signature = share.signature
        self._estimator = Estimator(share.z)
        self._mixer = Cascade(share) if share.settings.mixing == "cascade" else TreeSums(share)
        self._waves = Waves(share.name, boot)
        self._leader = Leader(share.settings)
        self._reported = (0, 0, -1)  # the key of the last wave that this robot reported on
        self._reconfigured = False
        self._ticks = 0
        self._round = 0
        self._begin_wave()
        self.state = self._message()

    def receive(self, sender: str, state: State) -> None:
        """Take a message that arrived on `sender`'s topic. Any message is safe to pass."""
        self.neighborhood.receive(sender, state, self._ticks)

    def request(self, target: Target) -> None:
        """Ask the swarm for a centrality, or with None for the configured weights."""
        check_target(target, self.share)
        self.controller.requests.submit(target)

    def reconfigure(self, share: Share) -> None:
        """Change z, x0, the neighbours, the weights or the bounds, from the next tick on."""
        old = self.share
        if len(share.x0) != len(old.x0):
            raise InputError(f"x0 must keep its length of {len(old.x0)}, but has {len(share.x0)}")
        if (share.name, share.settings, share.target) != (old.name, old.settings, old.target):
            raise InputError("the name, the settings and the first target cannot change")
        if share != old:
            self.share, self._reconfigured = share, True
            self.neighborhood.reconfigure(share, self._ticks)

    def tick(self) -> State:
        """Do one round's work on what has arrived, and return the message to publish."""
        self._ticks += 1
        neighborhood, waves = self.neighborhood, self._waves
        changed = neighborhood.review(self._ticks) or self._reconfigured
        self._reconfigured = False
        changed |= self.controller.follow(neighborhood)
        if waves.follow(neighborhood.up, neighborhood.restarted):
            self._begin_wave()
        if changed:
            waves.outdate()
            self._reweigh()
        if self.share.settings.schedule == "free" or self._in_step():
            self._advance()
        if (branches := waves.branches(neighborhood.up)) is not None and (own := self._report()):
            self._finish_wave(reduce(settling.merge, branches, own))
        before, self.state = self.state, self._message()
        if self.state.status != before.status:
            self._announce(before.status, self.state.status)
        return self.state

    def _announce(self, old: str, new: str) -> None:
        if new == messages.DIVERGING:
            text = (
                f"the centrality diverges: alpha {self.state.alpha:g} is too large for the weights"
            )
            self.notices.append(Notice(text))
        elif old == messages.DIVERGING:
            self.notices.append(Notice("the centrality no longer diverges", warning=False))
        if new == messages.UNDEFINED:
            self.notices.append(Notice("x is undefined: every z in this robot's group is zero"))

    def weights_in_force(self) -> tuple[float, list[float]]:
        """The self-weight, and the weight received over each link that counts."""
        links, applied = self.neighborhood.up, self.controller.weights
        if self.controller.applied is None:
            return float(self.share.self_weight), [link.weight_in for link in links]
        # Until the group has solved again, a new link gets no weight: any more could diverge.
        return applied.get(self.share.name, 0.0), [applied.get(link.name, 0.0) for link in links]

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
        share, estimator = self.share, self._estimator
        newest = self._round if share.settings.schedule == "lockstep" else math.inf
        estimator.advance(share.z, newest, self._waves.verdict)
        if isinstance(self._mixer, Cascade):
            self._mixer.mix(
                self.neighborhood, self._round, estimator.c, share.x0, self._flow_limits
            )
        else:
            self._mixer.mix(share, self.neighborhood, estimator, self._waves)
        self._round += 1

    def _begin_wave(self) -> None:
        waves, verdict = self._waves, self._waves.verdict
        self._estimator.sample(ceiling(verdict))
        self._flow_limits = settling.flow_limits(verdict, len(self._mixer.values))
        self.controller.begin_wave(
            verdict.decision if verdict else None,
            verdict.robots if verdict else 1,
            took_part=self._reported == (waves.term, waves.leader, waves.wave - 1),
        )
        self._reweigh()

    def _reweigh(self) -> None:
        settings, verdict = self.share.settings, self._waves.verdict
        self._alpha = settings.alpha or 0.0
        if settings.alpha is None:
            # Any sums that are at least the robot's own keep the whole swarm stable.
            self._alpha = auto_alpha(
                settings.alpha_fraction,
                max(self.neighborhood.column_sum, verdict.column_sum if verdict else 0.0),
                max(self.neighborhood.row_sum, verdict.row_sum if verdict else 0.0),
            )
        # Applied weights are stable with the alpha that they were solved for.
        applied = self.controller.applied
        alpha = applied.column.alpha if applied else float(self._alpha)
        self._estimator.reweigh(alpha, self.neighborhood.up, *self.weights_in_force())

    def _report(self) -> Report | None:
        """This robot's own report, or None while its solver works."""
        share, neighborhood, ballot = self.share, self.neighborhood, None
        if self.controller.requests.current:
            ballot = self.controller.vote(share, neighborhood.up, float(self._alpha))
            if ballot is None:
                return None
        c = self._estimator.sampled_c
        residual, reach = self._estimator.certificate(share.z, self._waves.verdict)
        return Report(
            robots=1,
            waiting=neighborhood.waiting,
            column_sum=neighborhood.column_sum,
            row_sum=neighborhood.row_sum,
            z_sum=float(share.z),
            residual=residual,
            reach=reach,
            totals=[c, *[c * part for part in share.x0]],
            lowest=self._mixer.values,
            highest=self._mixer.values,
            magnitudes=[abs(float(part)) for part in share.x0],
            ballot=ballot,
        )

    def _finish_wave(self, report: Report) -> None:
        waves, request = self._waves, self.controller.requests.current
        self._reported = waves.key
        if waves.parent:
            waves.report = report
            return
        kind = request.kind if request else ""
        waves.conclude(self._leader.judge(report, waves, kind, self._ticks))
        self._begin_wave()

    def _status(self) -> str:
        verdict, tolerance = self._waves.verdict, self.share.settings.tolerance
        if self._estimator.c >= MAX_C or (verdict and verdict.diverging):
            return messages.DIVERGING
        if verdict is None or verdict.waiting or self.neighborhood.waiting:
            return messages.STARTING
        if verdict.z_sum == 0 and self._waves.current:
            return messages.UNDEFINED
        if (
            verdict.error <= tolerance
            and self._waves.current
            and self._estimator.holds_still(tolerance, verdict)
            and settling.agrees(self._mixer.values, verdict, tolerance)
        ):
            return messages.SETTLED
        return messages.CONVERGING

    def _message(self) -> State:
        share, own, values, status = self.share, self._estimator, self._mixer.values, self._status()
        return State(
            share.name, self._round, own.c, values[0], values[1:],
            status == messages.SETTLED, status, own.alpha, float(share.z), share.x0,
            self._signature, self._boot, self._ticks, own.previous_c,
            self.neighborhood.message(),
            self._waves.message(own.h, own.sampled_c, own.sampled_h),
            self.controller.message(share),
        )  # fmt: skip
