"""How far a swarm that `run` has started has come, by what its robots say."""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import replace
from itertools import islice

import numpy as np

from ...exact.result import Result, from_states
from ...motion.messages import HANDED_OVER
from ...observation.view import SwarmView
from ...protocol.messages import TOO_FEW, UNDEFINED
from ...protocol.packing import packing_of
from ...simulation.finish import announced, finished, fully_linked, unsettled_cause
from ...swarm.model import Swarm, listing
from ...swarm.names import namespace


class Judge:
    """`dead` holds the robots whose processes have ended."""

    def __init__(self, swarm: Swarm, seen: SwarmView) -> None:
        self._swarm, self._seen = swarm, seen
        self.dead: set[str] = set()

    def aim(self) -> str:
        """What the swarm has yet to do."""
        return "arrive" if self._swarm.motion and self.agreed() else "settle"

    def running(self) -> dict[str, str]:
        """The names of the robots that have not died, by namespace."""
        return {space: name for space, name in self._seen.labels.items() if name not in self.dead}

    def agreed(self) -> bool:
        """Whether the consensus has come to rest."""
        seen, running = self._seen, self.running()
        if not all(space in seen.states and space in seen.statuses for space in running):
            return False
        states = {space: seen.states[space] for space in running}
        controls = (seen.statuses[space] for space in running)
        ranged = self._swarm.settings.range is not None
        if not finished(states, controls, self._too_few(), ranged):
            return False
        return not ranged or fully_linked(self.survivors(), states, seen.announcements)

    def cause(self) -> str:
        """Why a swarm that has come to rest has not settled."""
        sensed = any(one.topic for one in self._swarm.settings.inputs)
        hint = ". run uses a private ROS domain; for real sensors, use swarm.launch.py or agent"
        return unsettled_cause(self._seen.states.values()) + hint * sensed

    def survivors(self) -> Swarm:
        """The running robots, with their readings and the links that they should have now."""
        swarm, states = self._swarm.without(self.dead), self._seen.states
        held = [states[space] for space in map(namespace, swarm.names) if space in states]
        if swarm.motion and held and len(held) == len(swarm.names):  # orders change the readings
            swarm = replace(swarm, x0=np.array([packing_of(s).readings(s.x0) for s in held]))
        return announced(swarm, self._seen.announcements)

    def _too_few(self) -> list[str]:
        """The robots that say that their group is too small, and are right."""
        states, least = self._seen.states, self._swarm.settings.min_robots
        if not any(state.status == TOO_FEW for state in states.values()):
            return []
        groups = (one for one in self.survivors().groups() if len(one) < least)
        spaces = (namespace(name) for group in groups for name in group)
        return [space for space in spaces if states[space].status == TOO_FEW]

    def late(self, now: float) -> dict[str, str]:
        """The motion status of each robot that has not arrived."""
        return {
            space: self._seen.motion(space, now)[0]
            for space, name in self.running().items()
            if not self._arrived(space, name)
        }

    def trouble(self, late: Iterable[str], now: float) -> str | None:
        """Why the swarm has failed, if it has."""
        lines = []
        if few := [self._seen.labels[space] for space in self._too_few()]:
            lines.append(f"the group of {listing(few)} is smaller than min_robots")
        for space in islice(late, 20):
            status, reason = self._seen.motion(space, now)
            lines.append(f"{self._seen.labels[space]} cannot arrive: {reason} [{status}]")
        return "\n".join(lines) or None

    def _arrived(self, space: str, name: str) -> bool:
        motion, state = self._swarm.motion, self._seen.states[space]
        pose = self._seen.poses.get(space)
        if motion is None or (state.status == UNDEFINED and not self._swarm.settings.inputs):
            return True
        if pose is None or len(pose.place) != 2:
            return pose is not None and pose.status == HANDED_OVER
        return math.dist((pose.x, pose.y), pose.place) <= motion.settings_of(name).arrival_distance

    def result(self, complete: bool) -> Result:
        """What the running robots last said."""
        seen = self._seen
        heard = {name: space for space, name in self.running().items() if space in seen.states}
        held = {name: seen.states[space] for name, space in heard.items()}
        statuses = {
            name: seen.statuses[space] for name, space in heard.items() if space in seen.statuses
        }
        poses = {name: seen.poses[space] for name, space in heard.items() if space in seen.poses}
        rounds = max((state.round for state in held.values()), default=0)
        settled = complete and all(state.settled for state in held.values())
        estimates = {name: seen.estimates[s] for name, s in heard.items() if s in seen.estimates}
        result = from_states(held, self._swarm.x0.shape[1], rounds, settled, statuses, estimates)
        return replace(result, positions={name: (at.x, at.y) for name, at in poses.items()})
