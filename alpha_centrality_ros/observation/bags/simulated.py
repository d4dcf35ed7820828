"""Records a simulation as the same topics that real nodes publish."""

from __future__ import annotations

from collections.abc import Sequence

from ...interface import topics
from ...protocol.messages import ControlStatus, State
from ...simulation.simulator import Simulation
from . import types
from .writer import BagWriter


class SimulationRecorder:
    """An observer for a simulation. Round 0 is at the time `began`, in nanoseconds."""

    def __init__(self, bag: BagWriter, simulation: Simulation, began: int, rate: float) -> None:
        self._bag, self._network, self._drivers = bag, simulation.network, simulation.drivers
        self._began, self._rate = began, rate
        self._statuses: dict[str, ControlStatus] = {}

    def __call__(self, number: int, states: Sequence[State]) -> None:
        """Write one round."""
        stamp = self._began + round(number * 1e9 / self._rate)
        for state in states:
            name, robot = state.robot, self._network.robots[state.robot]
            estimate = types.serialize(robot.estimate, stamp)
            self._bag.write(f"/{name}/{topics.ESTIMATE}", types.ESTIMATE, stamp, estimate)
            self._bag.write(f"/{name}/{topics.STATE}", types.STATE, stamp, types.serialize(state))
            if robot.announcement:
                data = types.serialize(robot.announcement)
                self._bag.write(f"/{topics.ANNOUNCEMENTS}", types.ANNOUNCEMENT, stamp, data)
            if self._drivers:
                data = types.serialize(self._drivers.pose_message(name))
                self._bag.write(f"/{topics.POSES}", types.ROBOT_POSE, stamp, data)
            status = robot.control_status
            if status != self._statuses.get(name):
                self._statuses[name] = status
                data = types.serialize(status)
                self._bag.write(f"/{name}/{topics.CONTROL}", types.CONTROL_STATUS, stamp, data)
        self._bag.keep_safe()
