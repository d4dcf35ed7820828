"""Where robots have been, by the poses that their simulator publishes."""

from itertools import combinations

import numpy as np
from nav_msgs.msg import Odometry
from rclpy.serialization import deserialize_message

from alpha_centrality_ros.swarm.names import namespace


class Tracks:
    def __init__(self, probe, names):
        self._raw = {name: [] for name in names}  # decoded late, to keep the probe light
        for name, messages in self._raw.items():
            topic = f"/{namespace(name)}/odom"
            probe.node.create_subscription(Odometry, topic, messages.append, 100, raw=True)

    def clear(self):
        for messages in self._raw.values():
            messages.clear()

    def newest(self):
        """Each robot's (time, position), once all have been heard."""
        if not all(self._raw.values()):
            return None
        return {name: _read(messages[-1]) for name, messages in self._raw.items()}

    def within(self, wanted, distance):
        now = self.newest()
        return now and all(abs(now[name][1] - at) < distance for name, at in wanted.items())

    def least_distance(self):
        tracks = [np.array([_read(one) for one in list(all_)]) for all_ in self._raw.values()]
        times = np.concatenate([track[:, 0].real for track in tracks])
        paths = [np.interp(times, track[:, 0].real, track[:, 1]) for track in tracks]
        return min(np.abs(one - other).min() for one, other in combinations(paths, 2))


def _read(raw):
    message = deserialize_message(raw, Odometry)
    stamp, at = message.header.stamp, message.pose.pose.position
    return stamp.sec + stamp.nanosec * 1e-9, complex(at.x, at.y)
