"""The only way to the motors: any driver's command goes in, and a permitted one comes out."""

from __future__ import annotations

import cmath
import math
from collections.abc import Iterator

from ...protocol.messages import CONVERGING, SETTLED, TOO_FEW, Estimate
from ..geometry import Disc, Pose
from ..messages import EMERGENCY_STOP, NO_BASE, NO_CONSENSUS, NO_HEARTBEAT, WAITING, MotionStatus
from ..replica import Replica
from ..settings import MotionConfig, absolute_topic
from ..signals import Command, Halt, Inputs
from .poses import PoseCheck
from .recall import Recall
from .scans import ScanCheck
from .sightings import stranded, whereabouts
from .spacing import Surroundings, gaps_to, safe_speed, sight
from .traffic import Traffic
from .zones import LAG, Zones

_STOPPED = 0.2  # of full speed: the momentum below which a base may change direction


class Gate:
    """At each tick call `hear`, and then `filter` once. Times are in seconds.

    Only those two and `announce` change anything. All else answers for the moment of `hear`.
    """

    def __init__(
        self, name: str, config: MotionConfig, boot: int, replica: Replica, now: float
    ) -> None:
        self._name, self._config, self._boot, self._replica = name, config, boot, replica
        settings = self._settings = config.settings
        self._zones = Zones(config)
        self._recall = Recall(config)
        self._traffic = Traffic(name, config, boot, self._zones, self._recall, now)
        source = f"{settings.pose_type} on {self._topic(settings.pose_topic)}"
        self._poses = PoseCheck(config, self._recall, source)
        scan_topic = settings.scan_topic
        self._scans = ScanCheck(settings, self._topic(scan_topic)) if scan_topic else None
        self._estimate: Estimate | None = None
        self._now, self._estimate_time, self._heartbeat_time = now, -math.inf, -math.inf
        self._wanted = self._sent = Command()
        self._momentum = 0.0  # the speed that the base may still have
        self.halt: Halt | None = Halt(WAITING, "it has just started")  # the first reason to stand
        self.near = Surroundings([], [], {})

    def after_reset(self, now: float) -> Gate:
        """A gate for a simulated world whose clock has gone back. Only the stops still hold."""
        gate = Gate(self._name, self._config, self._boot % (2**32 - 1) + 1, self._replica, now)
        world = self._settings.pose_frame == "world"  # odometry starts again at the start
        gate._recall.conclude(self._recall.place if world else None, now)
        return gate

    def _topic(self, setting: str) -> str:
        return absolute_topic(setting, self._name, self._config.prefix)

    @property
    def pose(self) -> Pose | None:
        """The last pose that was believed, in the world."""
        return self._poses.pose

    @property
    def refused_pose(self) -> Pose | None:
        """A pose that is not believed, but may be right."""
        return self._poses.refused(self._now)

    @property
    def uncertainty(self) -> float:
        """How far from `pose` the robot may be."""
        return self._poses.response.uncertainty

    def hear(self, inputs: Inputs, now: float, wall: float) -> None:
        """Take the new evidence, and judge it."""
        seconds, self._now = now - self._now, now
        self._poses.command(*self._sent, seconds)  # first, because the new pose shows its effect
        self._momentum = max(self._sent.speed, self._momentum * math.exp(-seconds / LAG), key=abs)
        self._replica.hear(inputs.presses, inputs.memory, wall)
        if inputs.memory and inputs.memory.last:
            self._recall.hear_own_node(inputs.memory.last, now)
        self._traffic.hear(inputs, now)
        self._replica.last = self._recall.report(now) or self._replica.last
        if self._replica.complete and not self._zones.halt(now):
            self._recall.review(seconds)
        if inputs.resume:
            self._poses.resume()
        for reading in inputs.poses:
            self._poses.hear(reading, now)
        for scan in inputs.scans:
            if self._scans and self.pose:  # without a pose, it cannot be placed
                self._scans.hear(scan, self.pose, now)
        if inputs.heartbeat:
            self._heartbeat_time = now
        if inputs.estimate:
            self._estimate, self._estimate_time = inputs.estimate, now
        self.halt = next(filter(None, self._objections(inputs.base_trouble, wall)), None)
        if self.pose and not self.halt:
            self.near = self._surroundings(self.pose.position)

    def _objections(self, base_trouble: str, wall: float) -> Iterator[Halt | None]:
        settings, now = self._settings, self._now
        if self._replica.stops.holds(wall):
            topic = self._topic(settings.stop_topic)
            yield Halt(EMERGENCY_STOP, f"emergency stop; publish false on {topic} to release it")
        if settings.heartbeat_topic and now - self._heartbeat_time > settings.heartbeat_timeout:
            topic = self._topic(settings.heartbeat_topic)
            yield Halt(NO_HEARTBEAT, f"no heartbeat on {topic} (heartbeat_timeout)")
        yield self._traffic.duplicate(now)
        yield self._poses.halt(now)
        yield self.consensus_halt()
        if not self._replica.complete:
            yield Halt(WAITING, "it has yet to learn whether an emergency stop holds")
        yield self._zones.halt(now)
        yield self._traffic.halt()
        if self.pose is None:
            yield Halt(WAITING, "it has yet to learn where it was before this node started")
        yield self._scans.halt(now) if self._scans else None
        if base_trouble:
            yield Halt(NO_BASE, base_trouble)

    def consensus_halt(self) -> Halt | None:
        """Why the estimate is nothing to drive by, if so."""
        estimate, least = self._estimate, self._config.least_group
        if estimate is None or self._now - self._estimate_time > self._settings.consensus_timeout:
            cause = "it is silent (consensus_timeout)"
        elif estimate.status not in (CONVERGING, SETTLED, TOO_FEW):
            cause = f"its status is {estimate.status}"
        elif estimate.status == TOO_FEW or estimate.robots < least:
            return Halt(TOO_FEW, f"its group has {estimate.robots} robots, too few for min_robots")
        elif len(estimate.x) != 2 or not cmath.isfinite(complex(*estimate.x)):
            cause = "its x is not a point"
        else:
            return None
        return Halt(NO_CONSENSUS, f"the centrality node has no fresh, usable x: {cause}")

    def _surroundings(self, here: complex) -> Surroundings:
        """The gaps around the robot, less the uncertainty of its own position."""
        settings, own = self._settings, self.uncertainty
        clearance, margin, reach = settings.clearance, settings.margin, sight(settings)
        near = Surroundings([], [], {})
        for robot, position, (center, radius) in self._traffic.discs(self._now):
            if abs(center - here) - radius - own - clearance < reach:
                near.robots.extend(gaps_to(Disc(center, radius + own), here, clearance, margin))
                gap = next(gaps_to(Disc(position, 0.0), here, clearance, margin))
                near.last_seen.setdefault(robot, gap)
        body = max(clearance / 2, self._scans.blind if self._scans else 0.0)
        for way in self._scans.nearest(here, body + own + reach) if self._scans else ():
            near.returns.append(next(gaps_to(Disc(way, own), 0j, body, margin)))
        return near

    def obstacles(self) -> str:
        """What is near the robot, in words."""
        unheard, near = self._traffic.missing(self._now), self.near
        names = [name + " (unheard)" * (name in unheard) for name in sorted(near.last_seen)[:3]]
        names += ["what its scanner sees"] * bool(near.returns)
        return f"it must keep clear of {', '.join(names)}" if names else "something is in the way"

    def permit(self, wanted: Command) -> Command:
        """What `filter` would let through."""
        command, pose = self._clear(wanted), self.pose
        if not pose or self._zones.pinned:
            return Command()
        most = self._zones.speed(pose, command, self._momentum, self._poses.response)
        return command._replace(speed=max(-most, min(command.speed, most)))

    def filter(self, wanted: Command) -> Command:
        """The command to send, which the gate then expects the base to follow."""
        self._wanted, self._sent = wanted, self.permit(wanted)
        return self._sent

    def _clear(self, wanted: Command) -> Command:
        """`wanted` after the stops, the limits and the gaps."""
        settings, (speed, turn) = self._settings, wanted
        if self.halt or not self.pose or not math.isfinite(speed + turn):
            return Command()
        turn = max(-settings.max_turn_rate, min(turn, settings.max_turn_rate))
        rolling = speed * self._momentum < 0 and abs(self._momentum) > _STOPPED * settings.max_speed
        if not speed or rolling or (speed < 0 and self._scans and not self._scans.sees_behind):
            return Command(0.0, turn)
        gaps, spread = self.near.robots + self.near.returns, self._poses.response.yaw_uncertainty
        most = safe_speed(self.pose.facing(speed), turn, spread, gaps, settings)
        return Command(max(-most, min(speed, most)), turn)

    def announce(self, state: Halt) -> MotionStatus:
        """The message to the other robots, which asks for room to go on with the last command."""
        zone, refused = None, self.refused_pose
        if pose := self.pose:
            asked = self._clear(self._wanted)
            zone = self._zones.needed(pose, asked, self._momentum)
            if self._poses.at_origin and not any(asked):
                zone = Disc(pose.position, 0.0)  # so that it may reboot here
            own = whereabouts(self._name, pose.position, zone, self.uncertainty)
        else:
            own = stranded(was) if (was := self._recall.place) else whereabouts(self._name)
        own.refused = (refused.position.real, refused.position.imag) if refused else ()
        return self._traffic.announce(state, own, zone, self._now)
