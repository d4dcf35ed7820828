"""The only way to the motors: any driver's command goes in, and a permitted one comes out."""

from __future__ import annotations

import cmath
import math
from collections.abc import Iterator
from dataclasses import replace

from ...protocol.messages import CONVERGING, SETTLED, TOO_FEW, UNDEFINED, Estimate
from ..cadence import Cadence
from ..geometry import Disc, Points, Pose
from ..messages import (
    BAD_POSE,
    EMERGENCY_STOP,
    LATE_POSE,
    NO_BASE,
    NO_CONSENSUS,
    NO_HEARTBEAT,
    NO_POSE,
    OVERRIDDEN,
    WAITING,
    MotionStatus,
)
from ..replica import Replica
from ..settings import DIRECT, NAV2, MotionConfig, MotionSettings, absolute_topic
from ..signals import Command, Halt, Inputs
from .motors import Motors
from .poses import PoseCheck
from .recall import Recall
from .scans import ScanCheck
from .sightings import stranded, whereabouts
from .spacing import Surroundings, gaps_to, safe_speed, sight
from .traffic import Traffic
from .zones import Zones

_STOPPED = 0.2  # of full speed: the momentum below which a base may change direction
_STARTED = Halt(WAITING, "it has just started")


class Gate:
    """At each tick call `hear`, and then `filter` once. Times are in seconds.

    Besides those, only `retune` and `announce` change anything. The rest answers as of `hear`.
    """

    def __init__(
        self, name: str, config: MotionConfig, boot: int, replica: Replica, now: float
    ) -> None:
        self._name, self._config, self._boot, self._replica = name, config, boot, replica
        settings = self._settings = config.settings
        self._zones, self._cadence = Zones(config), Cadence(settings)
        self._recall = Recall(config)
        self._traffic = Traffic(name, config, boot, self._zones, self._recall, now)
        source = f"{settings.pose_type} on {self._topic(settings.pose_source)}"
        self._poses = PoseCheck(config, self._recall, source, self._traffic.taken)
        scan_topic = settings.scan_topic
        self._scans = ScanCheck(settings, self._topic(scan_topic)) if scan_topic else None
        self._estimate: Estimate | None = None
        self._now, self._estimate_time, self._heartbeat_time = now, now, -math.inf
        self._wanted = self._sent = Command()
        self._motors, self._halts = Motors(settings), [_STARTED]
        self._base_listens = self._handed_over = False
        self._returns: tuple[Points, Points] | None = (
            None  # as the scans hold them, and in the world
        )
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
    def halt(self) -> Halt | None:
        """The first reason to stand still."""
        return self._halts[0] if self._halts else None

    @property
    def noise(self) -> float:
        """The standard deviation of the position, before it is smoothed."""
        return self._poses.noise

    @property
    def returns(self) -> Points | None:
        """What the scanner sees, if there is one."""
        if self._scans and not (self._returns and self._returns[0] is self._scans.points):
            frame, points = self._poses.frame, self._scans.points
            self._returns = (points, frame.position + points * cmath.rect(1, frame.yaw))
        return self._returns[1] if self._returns else None

    @property
    def robots(self) -> list[complex]:
        """Where the other robots were last seen."""
        return list(self._traffic.positions().values())

    @property
    def standing(self) -> list[complex]:
        """Those of them that will not pass by."""
        return self._traffic.obstacles(self._now)

    @property
    def wall_distance(self) -> float:
        """The least distance between the robot's centre and a return."""
        return max(self._settings.clearance / 2, self._scans.blind if self._scans else 0.0)

    @property
    def pose(self) -> Pose | None:
        """The last pose that was believed, in the world."""
        return self._poses.pose

    @property
    def sure_pose(self) -> Pose | None:
        """The same, unless it is in doubt now."""
        doubted = (NO_POSE, LATE_POSE, BAD_POSE)
        return None if any(halt.status in doubted for halt in self._halts) else self.pose

    @property
    def placed(self) -> int:
        """How many robots know where they are, this one included."""
        return self._traffic.placed(self._now) + bool(self.sure_pose)

    @property
    def refused_pose(self) -> Pose | None:
        """A pose that is not believed, but may be right."""
        return self._poses.refused(self._now)

    @property
    def uncertainty(self) -> float:
        """How far from `pose` the robot may be."""
        return self._poses.response.uncertainty

    def retune(self, settings: MotionSettings) -> None:
        """Go by another max_speed."""
        self._settings, self._config = settings, replace(self._config, settings=settings)
        self._poses.retune(settings)
        self._motors.retune(settings)

    def hear(self, inputs: Inputs, handed_over: bool, now: float, wall: float) -> None:
        """Take the new evidence, and judge it."""
        seconds, self._now, settings = now - self._now, now, self._settings
        poses, motors, taken = self._poses, self._motors, any(self._motors.foreign)
        # First, because the new pose shows its effect.
        poses.command(motors.foreign if taken else self._sent, seconds, own=not taken)
        poses.free = not settings.cmd_vel_in and (handed_over or settings.driver != DIRECT)
        self._handed_over = handed_over
        self._replica.hear(inputs.presses, inputs.memory, wall)
        if inputs.memory and inputs.memory.last:
            self._recall.hear_own_node(inputs.memory.last, now)
        self._traffic.hear(inputs, now)
        self._replica.last = self._recall.report(now) or self._replica.last
        if self._replica.complete and not self._zones.halt(now):
            self._recall.review(seconds)
        if inputs.resume:
            poses.resume()
            if self._scans:
                self._scans.mount.trust()
        for reading in inputs.poses:
            poses.hear(reading, now)
        motors.hear(inputs.foreign, poses.is_moving(), bool(inputs.poses), now)
        # Someone drives it clear, and its pose lives.
        if poses.local and (taken or poses.free) and poses.is_moving():
            poses.response.shift(poses.local, now)
        for scan in inputs.scans:
            if self._scans:
                self._scans.hear(scan, poses.at, now)
        if inputs.heartbeat:
            self._heartbeat_time = now
        if inputs.estimate:
            self._estimate, self._estimate_time = inputs.estimate, now
        self._base_listens = not inputs.base_trouble
        self._halts = list(filter(None, self._objections(inputs, wall)))
        if self.pose and not self.halt and not poses.free:
            self.near = self._surroundings(self.pose.position)._replace(
                parked=self._traffic.parked(now)
            )

    def _objections(self, inputs: Inputs, wall: float) -> Iterator[Halt | None]:
        """What guards the commands or the clearance counts only where commands pass this gate."""
        settings, now, gated = self._settings, self._now, not self._poses.free
        if self._replica.stops.holds(wall):
            topic = self._topic(settings.stop_topic)
            yield Halt(EMERGENCY_STOP, f"emergency stop; publish false on {topic} to release it")
        if settings.heartbeat_topic and now - self._heartbeat_time > settings.heartbeat_timeout:
            topic = self._topic(settings.heartbeat_topic)
            yield Halt(NO_HEARTBEAT, f"no heartbeat on {topic} (heartbeat_timeout)")
        yield self._traffic.duplicate(now)
        yield self._poses.halt(now, inputs.pose_trouble)
        unproven = self._poses.unplaced and (gated or settings.driver == NAV2)
        if unproven and self.pose and (other := self._traffic.taken(self.pose.position)):
            yield Halt(
                BAD_POSE,
                f"its pose is on top of that of {other}: the robots do not share one world frame, "
                "or a localiser has no initial pose",
            )
        if gated and self._motors.overridden(now):
            yield Halt(OVERRIDDEN, "someone else drives or moves it; it goes on once they stop")
        yield self._poses.response.halt if gated else None
        yield None if self._handed_over else self.consensus_halt()
        if not self._replica.complete:
            yield Halt(WAITING, "it has yet to learn whether an emergency stop holds")
        yield self._zones.halt(now) if gated or self.pose is None else None
        yield self._traffic.halt() if gated else None
        if self.pose is None:
            yield Halt(WAITING, "it has yet to learn where it was before this node started")
        yield self._scans.halt(now) if self._scans and gated else None
        if inputs.base_trouble and gated:
            yield Halt(NO_BASE, inputs.base_trouble)

    def consensus_halt(self) -> Halt | None:
        """Why the estimate is nothing to drive by, if so."""
        estimate, least = self._estimate, self._config.least_group
        # Where a robot may have no reading, x may have no answer and still be sound.
        sound = (CONVERGING, SETTLED, TOO_FEW, *[UNDEFINED] * bool(self._config.meeting_part))
        if self._now - self._estimate_time > self._settings.consensus_timeout:
            cause = "it is silent (consensus_timeout)"
        elif estimate is None:
            cause = "its first estimate has yet to come"
        elif estimate.status not in sound:
            cause = f"its status is {estimate.status}"
        elif estimate.status == TOO_FEW or estimate.robots < least:
            return Halt(TOO_FEW, f"its group has {estimate.robots} robots, too few for min_robots")
        else:
            return None
        return Halt(NO_CONSENSUS, f"the centrality node has no fresh, usable x: {cause}")

    def _surroundings(self, here: complex) -> Surroundings:
        """The gaps around the robot, wherever it is on the way that its pose has yet to show."""
        settings, frame = self._settings, self._poses.frame
        turn = cmath.rect(1, frame.yaw)
        unseen = self._poses.response.unseen * turn
        clearance, margin = settings.clearance, settings.margin
        near, reach = Surroundings([], [], {}), sight(settings) + abs(unseen)
        count = 1 + int(abs(unseen) / 0.1)
        spots, slack = [unseen * (n + 0.5) / count for n in range(count)], abs(unseen) / 2 / count
        for robot, position, (center, radius) in self._traffic.discs(self._now):
            if abs(center - here) - radius - clearance < reach:
                for spot in spots:
                    near.robots.extend(
                        gaps_to(Disc(center, radius + slack), here + spot, clearance, margin)
                    )
                gap = next(gaps_to(Disc(position, 0.0), here, clearance, margin))
                near.last_seen.setdefault(robot, gap)
        # Returns were placed by the pose, so only what it has missed since the scan counts there.
        body = self.wall_distance
        missed = min(abs(unseen), settings.max_speed * settings.scan_timeout)
        middle = unseen * missed / 2 / (abs(unseen) or 1)
        local = (here - frame.position) / turn
        for way in self._scans.nearest(local, body + reach) if self._scans else ():
            near.returns.append(next(gaps_to(Disc(way * turn, missed / 2), middle, body, margin)))
        return near

    def hindrance(self) -> str:
        """What keeps the robot from going where it was last asked to, in words."""
        asked, near = self._clear(self._wanted), self.near
        if abs(self.permit(self._wanted).speed) < abs(asked.speed) / 4:
            return "the other robots confirm its zones too slowly; check the network and the load"
        unheard = self._traffic.missing(self._now)
        names = [name + " (unheard)" * (name in unheard) for name in sorted(near.last_seen)[:3]]
        if near.returns:
            touching = min(room for _, room in near.returns) < 0
            names.append("what its scanner sees" + " (if that is itself, raise radius)" * touching)
        return f"it must keep clear of {', '.join(names)}" if names else "something is in the way"

    def permit(self, wanted: Command) -> Command:
        """What `filter` would let through."""
        command, pose = self._clear(wanted), self.pose
        if not pose or self._zones.pinned:
            return Command()
        most = self._zones.speed(pose, command, self._poses.momentum.speed, self._poses.response)
        return command._replace(speed=max(-most, min(command.speed, most)))

    def filter(self, wanted: Command) -> Command | None:
        """The command to send, which the base must then follow. None leaves the base to others."""
        self._wanted, self._sent = wanted, self._motors.pulsed(self.permit(wanted))
        stopped = self.halt and self.halt.status == EMERGENCY_STOP
        if self._poses.free:
            speaks = self._motors.leave()
        else:
            speaks = self._motors.speaks(self._sent, self._base_listens)
        return self._sent if (speaks or stopped) and self._settings.commands_base else None

    def _clear(self, wanted: Command) -> Command:
        """`wanted` after the stops, the limits and the gaps."""
        settings, (speed, turn) = self._settings, wanted
        if self._halts == [self._poses.response.halt]:
            return self._poses.response.probe(self._now)
        if self.halt or self._poses.free or not self.pose or not math.isfinite(speed + turn):
            return Command()
        turn = max(-settings.max_turn_rate, min(turn, settings.max_turn_rate))
        momentum = self._poses.momentum.speed
        rolling = speed * momentum < 0 and abs(momentum) > _STOPPED * settings.max_speed
        if not speed or rolling or (speed < 0 and self._scans and not self._scans.sees_behind):
            return Command(0.0, turn)
        gaps, spread = self.near.robots + self.near.returns, self._poses.response.yaw_uncertainty
        most = safe_speed(self.pose.facing(speed), turn, spread, gaps, settings)
        most = min(most, self._poses.response.top_speed)
        return Command(max(-most, min(speed, most)), turn)

    def announce(self, state: Halt, beat: bool) -> MotionStatus | None:
        """The message to the other robots if it is due, which asks for room for the last command.

        `beat` marks a tick at each `status_period`.
        """
        zone, refused, now = None, self.refused_pose, self._now
        asked = Command(self._poses.speed) if self._poses.free else self._clear(self._wanted)
        busy = any(asked) or self._poses.is_moving() or self._traffic.is_missed(now)
        late = self._zones.age(now) > self._settings.round_trip + self._settings.rest_period
        if not self._cadence.due(state.status, busy, late, beat, now):
            return None
        if pose := self.pose:
            zone = self._zones.needed(pose, asked, self._poses.momentum.speed)
            if self._poses.at_origin and not any(asked):
                zone = Disc(pose.position, 0.0)  # so that it may reboot here
            own = whereabouts(self._name, pose.position, zone, self.uncertainty)
        else:
            own = stranded(was) if (was := self._recall.place) else whereabouts(self._name)
        own.refused = (refused.position.real, refused.position.imag) if refused else ()
        return self._traffic.announce(state, own, zone, now)
