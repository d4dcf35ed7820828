"""One robot. The ROS node and the simulator both drive this object."""

from __future__ import annotations

import math
from collections import deque
from collections.abc import Sequence
from dataclasses import replace
from functools import partial, reduce

from . import messages
from .angles import cancel
from .config import RobotConfig
from .consensus.estimator import Estimator, auto_alpha
from .consensus.mixings import MIXERS
from .control.controller import Controller
from .control.qp import Solver, solve_now
from .control.requests import Target, check_target
from .control.status import control_status
from .counters import Renewal
from .errors import InputError
from .limits import MAX_C
from .links.neighborhood import Neighborhood
from .links.scout import Scout
from .messages import Announcement, ControlStatus, Estimate, Report, State
from .notices import Notice
from .packing import Standing
from .waves import settling
from .waves.divergence import ceiling
from .waves.echo import Phase, Waves
from .waves.leader import Leader
from .waves.readings import Readings


class Robot:
    """Call `receive` with each neighbour's messages, and publish what `tick` returns.

    The robot has no clock: it counts time in its own ticks. `boot` is a random number from 1 to
    2**32 - 1, and must be new at each start.
    """

    def __init__(self, config: RobotConfig, boot: int, solver: Solver = solve_now) -> None:
        self._given = self.config = config  # the second also has the links that range has made
        self.notices: deque[Notice] = deque(maxlen=1000)
        mixer = MIXERS[config.settings.mixing]
        self._readings, self._packing = Readings(config), config.settings.packing
        flow_size = mixer.extra_flows + len(self._readings.carried)
        self.scout = None if config.settings.range is None else Scout(config, boot, self.notices)
        self.announcement: Announcement | None = None  # to publish after this tick
        self._in_range: list[str] = []
        self.neighborhood = Neighborhood(config, boot, flow_size, self.notices)
        self.controller = Controller(config, boot, solver, self.notices)
        self._boot = boot
        self._signature = config.signature
        self._estimator = Estimator(config.z)
        self._waves = Waves(config.name, boot, config.settings.timeout_rounds)
        self._mixer = mixer(config, self.neighborhood, self._estimator, self._waves, self._readings)
        self._control_status: ControlStatus | None = None
        self._merge = partial(settling.merge, self._packing)
        self._leader = Leader(config.settings)
        self._reported = (0, 0, -1)  # the key of the last wave that this robot reported on
        self._reconfigured = False
        self._ticks = 0
        self._round = 0
        self._renewal = Renewal(config.settings.timeout_rounds)
        self._begin_wave()
        self.state = self._message()

    def receive(self, sender: str, state: State) -> None:
        """Take a message that arrived on `sender`'s topic. Any message is safe to pass."""
        self.neighborhood.receive(sender, state, self._ticks)

    def hear(self, announcement: Announcement) -> None:
        """Take any robot's announcement."""
        if self.scout:
            self.scout.hear(announcement, self._ticks)

    def request(self, target: Target) -> None:
        """Ask the swarm for a centrality, or with None for the configured weights."""
        check_target(target, self.config)
        self.controller.requests.submit(target)

    def reconfigure(self, config: RobotConfig) -> None:
        """Change z, x0, the neighbours, the weights or the bounds, from the next tick on."""
        old = self._given
        if len(config.x0) != len(old.x0):
            raise InputError(f"x0 must keep its length of {len(old.x0)}, but has {len(config.x0)}")
        if (config.name, config.settings, config.target) != (old.name, old.settings, old.target):
            raise InputError("the name, the settings and the first target cannot change")
        if config != old:
            self._given = config
            parts = [block.parts for block in self._packing.blocks] or [slice(None)]
            for part in parts:  # a sensor's reading stands unless a new one is typed
                if config.x0[part] != old.x0[part]:
                    self.read(part, config.x0[part])
            self._relink()

    @property
    def x0(self) -> tuple[float, ...]:
        """Its readings of the moment."""
        return self._readings.x0

    def read(self, parts: slice, reading: Sequence[float]) -> None:
        """Take a new reading for these parts of x0. For an input, NaN says that there is none."""
        x0 = list(self.x0)
        x0[parts] = reading
        self._readings.take(tuple(x0))

    def _relink(self) -> None:
        old, given = self.config, self._given
        made = (n for n in self._in_range if n not in given.weights or n in given.unweighted)
        config = self.config = replace(given, weights={**given.weights, **dict.fromkeys(made, 1.0)})
        if replace(config, x0=old.x0) != old:  # a new x0 alone may leave the waves standing
            self._reconfigured = True
            self.neighborhood.reconfigure(
                config, self._ticks, config.weights.keys() - given.weights
            )

    def tick(self) -> State:
        """Do one round's work on what has arrived, and return the message to publish."""
        self._ticks += 1
        if self.scout:
            self.announcement = self.scout.tick(self._ticks, self.neighborhood.links)
            if self.scout.wanted != self._in_range:
                self._in_range = self.scout.wanted
                self._relink()
        self._follow_neighbors()
        if self.config.settings.schedule == "free" or self._in_step():
            self._update_estimates()
        self._report_on_wave()
        before, self.state = self.state, self._message()
        self._announce(before.status, self.state.status)
        return self.state

    @property
    def estimate(self) -> Estimate:
        """What the robot's users should act on."""
        state = self.state
        c_bar, *x = map(float, self._mixer.steady_values(self.config))
        return Estimate(
            c=state.c,
            c_bar=c_bar,
            x=self._readings.answer(x, state.status == messages.UNDEFINED),
            settled=state.settled,
            status=state.status,
            robots=self._waves.robots,
        )

    @property
    def standings(self) -> list[Standing]:
        """Each input's answer, and how the robot's own reading stands to it."""
        means = self._mixer.steady_values(self.config)[1:]
        x = self._readings.answer(means, self.state.status == messages.UNDEFINED)
        return self._packing.standings(x, self.x0, self._packing.shares(means))

    @property
    def expected_neighbors(self) -> list[str]:
        """The neighbours whose links count, or are still awaited."""
        return [name for name, link in self.neighborhood.links.items() if link.up or link.awaited]

    @property
    def waiting(self) -> bool:
        """Whether a neighbour may yet turn up, because the robot has only just started."""
        return self.neighborhood.waiting or bool(self.scout and self.scout.listening)

    @property
    def converged(self) -> bool:
        """Whether the values are proven to be within the tolerance, however small the group."""
        verdict, tolerance = self._waves.verdict, self.config.settings.tolerance
        return (
            verdict is not None
            and verdict.error <= tolerance
            and self._waves.current
            and self._estimator.holds_still(tolerance, verdict)
            and settling.agrees(self._mixer.values, verdict, self.config.settings)
        )

    @property
    def control_status(self) -> ControlStatus:
        """How control stands, and the weights in force."""
        if self._control_status is None:
            self._control_status = control_status(
                self.config, self.controller, self.neighborhood.up
            )
        return self._control_status

    def _follow_neighbors(self) -> None:
        """Find which links count, and take up the newest control request and the newest wave."""
        neighborhood = self.neighborhood
        changed = neighborhood.review(self._ticks) or self._reconfigured
        self._reconfigured = False
        changed |= self.controller.follow(neighborhood, self.waiting, self._ticks)
        if self._waves.follow(neighborhood.up, self._ticks):
            self._begin_wave()
        if changed:
            self._waves.outdate()
        if changed or self.controller.mending:
            self._reweigh()
        self._check_reading()
        if changed or self.controller.requests.current:  # then any message may bring new weights
            self._control_status = None

    def _check_reading(self) -> None:
        if self._readings.moved(self._waves.verdict):
            self._waves.outdate()

    def _in_step(self) -> bool:
        """Whether a lockstep robot has all that its next round needs."""
        neighborhood, verdict = self.neighborhood, self._waves.verdict
        if self._renewal.due(self._round, self._ticks):
            self._round = 1
        rounds = [link.state.round for link in neighborhood.up]
        if any(one >= self._renewal.limit for one in rounds):
            return False
        if rounds and max(rounds) > self._round + 1:
            # This robot has joined a running group, so it takes up that group's count.
            self._round = max(rounds)
            neighborhood.stop_waiting(self._ticks)
        undecided = self.config.settings.alpha is None and (verdict is None or verdict.waiting)
        if undecided and not self._round:
            return False  # the paper's trajectory needs one alpha from the first round on
        return len(rounds) == neighborhood.degree and min(rounds, default=math.inf) >= self._round

    def _update_estimates(self) -> None:
        """The paper's round: first c, and then c_bar and x."""
        config = self.config
        newest = self._round if config.settings.schedule == "lockstep" else math.inf
        self._estimator.advance(config.z, newest, self._waves.verdict)
        self._mixer.mix(config, self._round)
        self._round += 1

    def _report_on_wave(self) -> None:
        """Once all children have reported, pass the sum up the tree, or as the leader judge it."""
        waves, request = self._waves, self.controller.requests.current
        if (branches := waves.branches(self.neighborhood.up)) is None:
            return
        if (own := self._report()) is None:
            return
        report, self._reported = reduce(self._merge, branches, own), waves.key
        if waves.election.leading:
            kind = request.kind if request else ""
            waves.conclude(self._leader.judge(report, waves, kind, self._ticks))
            self._begin_wave()
        else:
            waves.submit(report)

    def _begin_wave(self) -> None:
        waves, verdict = self._waves, self._waves.verdict
        self.controller.begin_wave(
            verdict.decision if verdict else None,
            verdict.robots if verdict else 1,
            took_part=self._reported == (*waves.key[:2], waves.wave - 1),
        )
        self._estimator.sample(min(ceiling(verdict), self.controller.ceiling))
        self._readings.begin_wave(verdict)
        self._check_reading()
        self._reweigh()

    def _reweigh(self) -> None:
        settings, verdict = self.config.settings, self._waves.verdict
        self._alpha = settings.alpha or 0.0
        if settings.alpha is None:
            # Any sums that are at least the robot's own keep the whole swarm stable.
            self._alpha = auto_alpha(
                settings.alpha_fraction,
                max(self.neighborhood.column_sum, verdict.column_sum if verdict else 0.0),
                max(self.neighborhood.row_sum, verdict.row_sum if verdict else 0.0),
            )
        links = self.neighborhood.up
        self.controller.mend(self.config, links)
        # Applied weights are stable with the alpha that they were solved for.
        applied = self.controller.applied
        alpha = applied.column.alpha if applied else float(self._alpha)
        self._estimator.reweigh(alpha, links, self.controller.weights_in_force(self.config, links))

    def _report(self) -> Report | None:
        """This robot's own report, or None while its solver works."""
        config, neighborhood, ballot = self.config, self.neighborhood, None
        if self.controller.requests.current:
            ballot = self.controller.vote(config, neighborhood.up, float(self._alpha))
            if ballot is None:
                return None
            ballot.ready &= self._waves.phase is not Phase.PATCHED  # some robots may be missing
        c = self._estimator.sampled_c
        residual, reach = self._estimator.certificate(config.z, self._waves.verdict)
        return Report(
            robots=1,
            waiting=self.waiting,
            column_sum=neighborhood.column_sum,
            row_sum=neighborhood.row_sum,
            z_sum=float(config.z),
            residual=residual,
            reach=reach,
            totals=[c, *[c * part for part in self._readings.report()]],
            lowest=self._mixer.values,
            highest=self._mixer.values,
            magnitudes=[abs(float(part)) for part in self._readings.carried],
            ballot=ballot,
        )

    def _status(self) -> str:
        verdict = self._waves.verdict
        if self._estimator.c >= MAX_C or (verdict and verdict.diverging):
            return messages.DIVERGING
        if verdict is None or verdict.waiting or self.waiting:
            return messages.STARTING
        if verdict.z_sum == 0 and self._waves.current:
            return messages.UNDEFINED
        if self._waves.robots < self.config.settings.min_robots:
            return messages.TOO_FEW
        if not self.converged:
            return messages.CONVERGING
        return messages.UNDEFINED if self._lacks_answer() else messages.SETTLED

    def _lacks_answer(self) -> bool:
        """Each input has an answer or none on its own. Without inputs, x is one whole."""
        means = self._mixer.values[1:]
        if self._packing.inputs:
            return all(map(math.isnan, self._readings.answer(means, undefined=False)))
        return cancel(means, self._packing.angles)

    def _message(self) -> State:
        config, own, values, status = (
            self.config,
            self._estimator,
            self._mixer.values,
            self._status(),
        )
        return State(
            robot=config.name,
            round=self._round,
            c=own.c,
            c_bar=values[0],
            x=values[1:],
            settled=status == messages.SETTLED,
            status=status,
            alpha=own.alpha,
            z=float(config.z),
            x0=self._readings.carried,
            settings=self._signature,
            boot=self._boot,
            sequence=self._ticks,
            previous_c=own.previous_c,
            links=self.neighborhood.message(),
            survey=self._waves.message(h=own.h, sampled_c=own.sampled_c, sampled_h=own.sampled_h),
            control=self.controller.message(config),
        )

    def _announce(self, old: str, new: str) -> None:
        if new == old:
            return
        if new == messages.DIVERGING:
            text = (
                f"the centrality diverges: alpha {self.state.alpha:g} is too large for the weights"
            )
            self.notices.append(Notice(text))
        elif old == messages.DIVERGING:
            self.notices.append(Notice("the centrality no longer diverges", warning=False))
        if new == messages.TOO_FEW:
            size, least = self.estimate.robots, self.config.settings.min_robots
            self.notices.append(Notice(f"this robot's group has {size} of the {least} min_robots"))
        if new == messages.UNDEFINED:
            weighted = self._waves.verdict and self._waves.verdict.z_sum
            cause = "no input has an answer" if self._packing.inputs else "the angles cancel"
            cause = cause if weighted else "every z in this robot's group is zero"
            early = weighted and self._packing.inputs and old == messages.STARTING
            text = "no input has a reading yet" if early else f"x is undefined: {cause}"
            self.notices.append(Notice(text, warning=not early))
