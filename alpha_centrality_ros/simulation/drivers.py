"""The motion nodes' own pilots on ideal bases, beside a simulated network."""

from __future__ import annotations

from ..motion.messages import ARRIVED, HANDED_OVER, Memory, MotionStatus, Orders, RobotPose
from ..motion.orders import set_reading
from ..motion.pilot import Pilot
from ..motion.replica import Replica
from ..motion.signals import Command, Inputs, Reading, Timing
from ..swarm.model import Swarm
from ..swarm.names import namespace
from .floor import Floor
from .network import Network
from .stand_in import stand_in
from .standstill import Standstill

_NO_STOP = Memory("", shared=False, complete=True, stops=(), last=None)
_NO_ORDER = Orders(complete=True)


class Drivers:
    """Robots go by their namespaces. One whose centrality node is stopped stands still."""

    def __init__(self, swarm: Swarm, network: Network) -> None:
        swarm = stand_in(swarm, own_drivers=False)
        assert swarm.motion is not None
        self._settings, self._network = swarm.motion.settings, network
        self._rounds_a_second, self._floor = swarm.settings.rate, Floor(self._settings)
        self._starts = {namespace(name): swarm.starts[name] for name in swarm.names}
        self._poses, self._pilots = dict(self._starts), {}
        for boot, (space, name) in enumerate(zip(self._starts, swarm.names, strict=True), 1):
            replica = Replica(space, 0, "", False, 0.0)
            self._pilots[space] = Pilot(space, swarm.motion_config(name), boot, replica, 0.0)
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
        pose, network, scans = self._poses[name], self._network, []
        if self._settings.scan_topic and self._ticks % 2:
            others = [one.position for other, one in self._poses.items() if other != name]
            scans.append(self._floor.scan(pose, others))
        if self._settings.pose_frame == "start":
            pose = pose.seen_from(self._starts[name])
        inputs = Inputs(
            memory=_NO_STOP,
            orders=_NO_ORDER,
            estimate=robot.estimate if (robot := network.robots.get(name)) else None,
            poses=[Reading(pose, 0.0, Timing(now, now))],
            scans=scans,
            statuses=[message for message in mail if network.passes(message.robot, name)],
            heartbeat=True,
        )
        out = self._pilots[name].tick(inputs, now, now)
        if robot and (reading := self._pilots[name].orders.reading):
            set_reading(robot, reading)
        self._commands[name] = out.command or Command()
        self._mail += [out.status] if out.status else []

    def late(self) -> dict[str, tuple[str, str]]:
        """The status and the reason of each running robot that has not arrived."""
        states = {name: self._pilots[name].state for name in self._network.robots}
        return {
            name: (one.status, one.reason)
            for name, one in states.items()
            if one.status not in (ARRIVED, HANDED_OVER)
        }

    def done(self) -> bool:
        """Whether all have arrived, or never will."""
        late = {name: status for name, (status, _) in self.late().items()}
        return self._standstill.hopeless(late, self._ticks / self._settings.rate) or not late

    def pose_message(self, name: str) -> RobotPose:
        """What a robot's motion node would publish."""
        return self._pilots[name].pose_message(self._poses[name])
