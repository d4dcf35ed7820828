"""The motion nodes' own pilots on ideal bases, beside a simulated network."""

from __future__ import annotations

from ..motion.messages import ARRIVED, MotionStatus, RobotPose
from ..motion.pilot import Pilot
from ..motion.safety.gate import Command, Signals
from ..motion.safety.poses import Reading
from ..motion.safety.stamps import Timing
from ..swarm.model import Swarm
from ..swarm.names import namespace
from .floor import Floor
from .network import Network
from .standstill import Standstill


class Drivers:
    """Robots go by their namespaces. One whose centrality node is stopped stands still."""

    def __init__(self, swarm: Swarm, network: Network) -> None:
        assert swarm.motion is not None
        self._settings, self._network = swarm.motion.settings, network
        self._rounds_a_second, self._floor = swarm.settings.rate, Floor(self._settings)
        self._poses = {namespace(name): swarm.starts[name] for name in swarm.names}
        self._pilots = {
            namespace(name): Pilot(namespace(name), swarm.motion_config(name), boot, 0.0)
            for boot, name in enumerate(swarm.names, 1)
        }
        self._commands = dict.fromkeys(self._pilots, Command())
        self._mail: list[MotionStatus] = []
        self._ticks, self._standstill = 0, Standstill()

    def catch_up(self) -> None:
        """Drive until the time of the network's round."""
        network, rate = self._network, self._settings.rate
        while self._ticks < network.round * rate / self._rounds_a_second:
            self._ticks += 1
            for name, pose in self._poses.items():
                self._poses[name] = self._floor.drive(pose, *self._commands[name], 1 / rate)
            mail, self._mail = self._mail, []
            for name in self._pilots:
                self._tick(name, mail, self._ticks / rate)
        network.positions = {name: pose.position for name, pose in self._poses.items()}

    def _tick(self, name: str, mail: list[MotionStatus], now: float) -> None:
        pilot, pose, network = self._pilots[name], self._poses[name], self._network
        pilot.gate.advance(now)
        pilot.gate.poses.hear(Reading(pose, 0.0, Timing(now, now)), now)
        if self._settings.scan_topic and self._ticks % 2:
            others = [one.position for other, one in self._poses.items() if other != name]
            pilot.gate.hear_scan(self._floor.scan(pose, others), now)
        pilot.gate.hear_heartbeat(now)
        if robot := network.robots.get(name):
            pilot.hear_estimate(robot.estimate, now)
        for message in mail:
            if network.passes(message.robot, name):
                pilot.gate.traffic.hear(message, now)
        self._commands[name] = pilot.command(Signals(), now)
        if self._ticks % 2:
            self._mail.append(pilot.announce(now))

    def late(self) -> dict[str, tuple[str, str]]:
        """The status and the reason of each running robot that has not arrived."""
        states = {name: self._pilots[name].state for name in self._network.robots}
        return {
            name: (one.status, one.reason) for name, one in states.items() if one.status != ARRIVED
        }

    def done(self) -> bool:
        """Whether all have arrived, or never will."""
        late = {name: status for name, (status, _) in self.late().items()}
        return self._standstill.hopeless(late, self._ticks / self._settings.rate) or not late

    def pose_message(self, name: str) -> RobotPose:
        """What a robot's motion node would publish."""
        (at, yaw), pilot = self._poses[name], self._pilots[name]
        place = () if pilot.place is None else (pilot.place.real, pilot.place.imag)
        return RobotPose(name, at.real, at.imag, yaw, pilot.state.status, place)
