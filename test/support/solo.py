"""One pilot, fed by hand."""

from alpha_centrality_ros.motion.geometry import Pose
from alpha_centrality_ros.motion.messages import Memory, Orders
from alpha_centrality_ros.motion.pilot import Pilot
from alpha_centrality_ros.motion.replica import Replica
from alpha_centrality_ros.motion.settings import MotionConfig, MotionSettings
from alpha_centrality_ros.motion.signals import Inputs, Reading
from alpha_centrality_ros.protocol.messages import Estimate

ORIGIN = Pose.of(0, 0)


def estimate(x, status="settled", robots=1):
    return Estimate(1.0, 1.0, x, status == "settled", status, robots)


class Solo:
    """At time 0 it has a pose at the origin, and a place 5 m ahead."""

    def __init__(self, start=ORIGIN, others=None, min_robots=0, remembers=True, **settings):
        config = MotionConfig(start, 1j, others or {}, MotionSettings(**settings), min_robots)
        self.pilot = Pilot("r", config, 1, Replica("r", 0, "/stop", True, 0), 0)
        self.memory = Memory("/stop", True, remembers, (), None)
        first = estimate([5, -1], "converging")
        self.ask(
            0,
            memory=self.memory,
            orders=Orders(complete=True),
            poses=[Reading(ORIGIN)],
            estimate=first,
        )

    @property
    def gate(self):
        return self.pilot._gate

    def ask(self, now, **inputs):
        """The command and the status. It takes two ticks, as the first asks for room to drive."""
        for _ in range(2):
            command, memory, *_ = self.pilot.tick(Inputs(**inputs), now, now)
            self.memory = memory or self.memory
        return command or (0, 0), self.pilot.state.status
