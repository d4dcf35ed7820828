"""The last stage before the motors. It permits motion only on fresh and plausible evidence."""

from __future__ import annotations

import cmath
import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from ...protocol.messages import CONVERGING, SETTLED, TOO_FEW, Estimate
from ..geometry import Disc, Pose
from ..messages import (
    EMERGENCY_STOP,
    NO_BASE,
    NO_CONSENSUS,
    NO_HEARTBEAT,
    WAITING,
    MotionStatus,
    Whereabouts,
)
from ..settings import BASE_TIMEOUT, MotionConfig, absolute_topic
from .halt import Halt
from .poses import PoseCheck
from .scans import Scan, ScanCheck
from .spacing import Gap, Surroundings, gaps_to, safe_speed, sight
from .traffic import Traffic

_LAG = 0.3  # seconds by which a pose trails the commands
_ELBOW_ROOM = 0.04  # metres of zone that even a parked robot has


class Command(NamedTuple):
    """A forward speed and a turn rate."""

    speed: float = 0.0
    turn_rate: float = 0.0


class Signals(NamedTuple):
    """What the node knows at each tick, besides the messages that it passes on."""

    stopped: bool = False  # an emergency stop holds
    remembers: bool = True  # it has caught up on what happened before it started
    base_trouble: str = ""  # why no base can be hearing the commands


class Gate:
    """At each tick ask for the `halt`, and send only what `permit` returns. Times are seconds."""

    def __init__(self, name: str, config: MotionConfig, boot: int, now: float) -> None:
        self._name, self._config = name, config
        settings = self._settings = config.settings
        source = f"{settings.pose_type} on {self._topic(settings.pose_topic)}"
        self.poses = PoseCheck(config, source)
        self.traffic = Traffic(name, config, boot, now)
        scan_topic = settings.scan_topic
        self._scans = ScanCheck(settings, self._topic(scan_topic)) if scan_topic else None
        self._estimate: Estimate | None = None
        self._estimate_time = self._heartbeat_time = -math.inf
        self._sent, self._sent_time = Command(), now
        self._momentum = 0.0  # the speed that the base may still have

    def _topic(self, setting: str) -> str:
        return absolute_topic(setting, self._name, self._config.prefix)

    def hear_estimate(self, estimate: Estimate, now: float) -> None:
        """Take the estimate of the robot's own centrality node."""
        self._estimate, self._estimate_time = estimate, now

    def hear_heartbeat(self, now: float) -> None:
        """Note a message on the heartbeat topic."""
        self._heartbeat_time = now

    def hear_scan(self, scan: Scan, now: float) -> None:
        """Take a laser scan. Without a pose, it cannot be placed."""
        if self._scans and self.poses.pose:
            self._scans.hear(scan, self.poses.pose, now)

    def advance(self, now: float) -> None:
        """Account for the last command. Call this first, because the new pose shows its effect."""
        seconds, self._sent_time = now - self._sent_time, now
        self.poses.command(*self._sent, seconds)
        self._momentum = max(self._sent.speed, self._momentum * math.exp(-seconds / _LAG))

    def halt(self, signals: Signals, now: float) -> Halt | None:
        """The first reason to stand still, if there is one."""
        poses = self.poses
        lost = poses.refused(now) and not (poses.pose or poses.memory)  # an answer may yet come
        if (lost or not poses.recalled) and signals.remembers and self.traffic.has_asked(now):
            poses.recall(self.traffic.last_of(self._name, now))
        return next(filter(None, self._objections(signals, now)), None)

    def _objections(self, signals: Signals, now: float) -> Iterator[Halt | None]:
        settings = self._settings
        if signals.stopped:
            topic = self._topic(settings.stop_topic)
            yield Halt(EMERGENCY_STOP, f"emergency stop; publish false on {topic} to release it")
        if settings.heartbeat_topic and now - self._heartbeat_time > settings.heartbeat_timeout:
            topic = self._topic(settings.heartbeat_topic)
            yield Halt(NO_HEARTBEAT, f"no heartbeat on {topic} (heartbeat_timeout)")
        yield self.traffic.duplicates(now)
        yield self.poses.halt(now)
        yield self.consensus_halt(now)
        if not signals.remembers:
            yield Halt(WAITING, "it has yet to learn whether an emergency stop holds")
        yield self.traffic.halt(now)
        if self.poses.pose is None:
            yield Halt(WAITING, "it has yet to learn where it was before this node started")
        yield self._scans.halt(now) if self._scans else None
        if signals.base_trouble:
            yield Halt(NO_BASE, signals.base_trouble)

    def consensus_halt(self, now: float) -> Halt | None:
        """Why the estimate is nothing to drive by, if so."""
        estimate, least = self._estimate, self._config.least_group
        if estimate is None or now - self._estimate_time > self._settings.consensus_timeout:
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

    def surroundings(self, pose: Pose, now: float) -> Surroundings:
        """The gaps around the robot, less its doubt of its own position."""
        settings, response = self._settings, self.poses.response
        clearance, margin, reach = settings.clearance, settings.margin, sight(settings)
        doubt, here = response.doubt if response else 0.0, pose.position
        near = Surroundings([], [], {})
        for robot, position, (center, radius) in self.traffic.discs(now):
            if abs(center - here) - radius - doubt - clearance < reach:
                near.robots.extend(gaps_to(Disc(center, radius + doubt), here, clearance, margin))
                gap = next(gaps_to(Disc(position, 0.0), here, clearance, margin))
                near.last_seen.setdefault(robot, gap)
        body = max(clearance / 2, self._scans.blind if self._scans else 0.0)
        for way in self._scans.nearest(here, body + doubt + reach) if self._scans else ():
            near.returns.append(next(gaps_to(Disc(way, doubt), 0j, body, margin)))
        return near

    def permit(self, wanted: Command, gaps: Sequence[Gap]) -> Command:
        """The command to send: `wanted`, slowed so that it keeps its distance and its zone."""
        pose, response = self.poses.pose, self.poses.response
        speed = 0.0
        if wanted.speed and pose and response:
            doubt = response.heading_doubt
            speed = min(
                wanted.speed, safe_speed(pose, wanted.turn_rate, doubt, gaps, self._settings)
            )
            speed = min(speed, self._speed_in_zones(pose, response.doubt))
        self._sent = Command(speed, wanted.turn_rate)
        return self._sent

    def _speed_in_zones(self, pose: Pose, doubt: float) -> float:
        """The speed at which the base would stop inside each zone, were this node to die now."""
        ways = [
            Disc(one.zone.center, one.zone.radius - max(doubt - one.doubt, 0.0)).way_out(pose)
            if one.zone
            else 0.0
            for one in self.traffic.promises()
        ]
        return max(min(ways, default=0.0) - self._momentum * _LAG, 0.0) / BASE_TIMEOUT

    def announce(self, state: Halt, velocity: complex, now: float) -> MotionStatus:
        """The message to the other robots, which asks for room to go on at `velocity`."""
        poses, refused = self.poses, self.poses.refused(now)
        own = Whereabouts(
            robot=self._name, token=0, position=(), doubt=0.0, zone=(), refused=(), age=0.0
        )
        if poses.pose and poses.response:
            at = poses.pose.position
            ahead = velocity * (_LAG + BASE_TIMEOUT + 12 / self._settings.rate) / 2
            coast = cmath.rect(self._momentum * _LAG, poses.pose.yaw)
            own.position, own.doubt = (at.real, at.imag), poses.response.doubt
            radius = max(abs(ahead), abs(coast - ahead)) + _ELBOW_ROOM
            own.zone = (at.real + ahead.real, at.imag + ahead.imag, radius)
        elif poses.memory:
            own = replace(poses.memory, refused=())
        if refused:
            own.refused = (refused.position.real, refused.position.imag)
        return self.traffic.announce(state, own, poses.pose is not None, now)
