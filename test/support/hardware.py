"""Drive bases from outside the product, with default QoS, and the nodes that drive them."""

import math
import threading
import time
from collections import deque

from alpha_centrality_ros.msg import MotionStatus
from geometry_msgs.msg import PoseStamped, Twist, TwistStamped
from nav_msgs.msg import Odometry
from std_msgs.msg import Empty

from alpha_centrality_ros.loading.files import load_swarm
from alpha_centrality_ros.motion.geometry import Pose
from alpha_centrality_ros.nodes.runtime.drive_messages import write_pose

from .processes import PATIENCE, wait_for
from .swarms import write


class Base:
    """`report` gives the (stamp, x, y, yaw) to publish, or None, from the history of true ones."""

    def __init__(self, node, name, start, stamped):
        self._node, self._mocap = node, stamped
        self.x, self.y, self.yaw = start.position.real, start.position.imag, start.yaw
        self.history = deque(maxlen=200)
        self.also = lambda: None  # whatever else it publishes at each step
        self.report = lambda history: history[-1]
        self.commands, self.path, self._heard = [], 0.0, 0.0
        self.timeout, self.steps, self.follows = 0.5, 0, lambda speed, turn: (speed, turn)
        kind = TwistStamped if stamped else Twist
        node.create_subscription(kind, f"/{name}/cmd_vel", self._hear, 100)
        self._poses = node.create_publisher(
            PoseStamped if stamped else Odometry, f"/{name}/odom", 1
        )

    def _hear(self, message):
        twist = getattr(message, "twist", message)
        self.commands.append((twist.linear.x, twist.angular.z))
        self._heard = time.monotonic()

    def step(self, seconds):
        fresh = self.commands and time.monotonic() - self._heard < self.timeout
        speed, turn = self.follows(*self.commands[-1]) if fresh else (0, 0)
        self.steps += 1
        self.x += speed * seconds * math.cos(self.yaw)
        self.y += speed * seconds * math.sin(self.yaw)
        self.yaw += turn * seconds
        self.path += speed * seconds
        self.history.append((self._node.get_clock().now().to_msg(), self.x, self.y, self.yaw))
        if reported := self.report(self.history):
            message = self._poses.msg_type()
            pose = message.pose if self._mocap else message.pose.pose
            message.header.stamp, pose.position.x, pose.position.y, yaw = reported
            pose.orientation.z, pose.orientation.w = math.sin(yaw / 2), math.cos(yaw / 2)
            self._poses.publish(message)
        self.also()

    @property
    def position(self):
        return complex(self.x, self.y)

    def until(self, speed):
        """Wait for five new commands in a row with this speed. A stop may have come already."""
        first = len(self.commands) if speed else 0

        def reached():
            speeds = [one for one, _ in self.commands[first:][-5:]]
            return len(speeds) == 5 and all(abs(one - speed) < 1e-9 for one in speeds)

        wait_for(reached, lambda: f"speed {speed}, with {self.commands[-5:]}")

    def stands(self, steps, may_turn=False):
        """Whether it gets no command to move for so many further steps."""
        first, end = len(self.commands), self.steps + steps
        wait_for(lambda: self.steps >= end, "steps")
        return not any(speed or (turn and not may_turn) for speed, turn in self.commands[first:])


class Bench:
    """Each robot's two nodes as `agent` starts them, on a Base each."""

    def __init__(self, start, probe, folder):
        self._start, self._probe, self._folder = start, probe, folder
        self._done = threading.Event()
        self._thread = threading.Thread(target=self._drive, daemon=True)
        self.bases, self.centrality, self.motion, self.least = {}, {}, {}, math.inf
        self.limit = 170  # seconds for which a node may run
        self._statuses = probe.listen(MotionStatus, "/alpha_centrality/motion", 100)

    def build(self, text, stamped=False, at=None):
        """`at` holds where robots stand that have no start."""
        self.path = write(self._folder, text)
        self.swarm = load_swarm(self.path)
        for name, pose in {**self.swarm.starts, **(at or {})}.items():
            self.bases[name] = Base(self._probe.node, name, pose, stamped)
        self._thread.start()
        return next(iter(self.bases.values()))

    def start_all(self):
        for name in self.bases:
            self.start_centrality(name)
            self.start_motion(name)

    def start_centrality(self, name, *words):
        if name in self.centrality:
            self.centrality[name].kill()
        self.centrality[name] = self._start.cli("agent", self.path, name, *words, limit=self.limit)

    def start_motion(self, name, *words):
        if name in self.motion:
            self.motion[name].kill()
        self.motion[name] = self._start.cli(
            "agent", self.path, name, "--motion", *words, limit=self.limit
        )

    def until(self, status, name="r0"):
        """Wait for a new message with this status, and give its reason."""
        first = len(self._statuses)

        def newest():
            return next((one for one in self._statuses[first:][::-1] if one.robot == name), None)

        return wait_for(
            lambda: (one := newest()) and one.status == status and one,
            lambda: f"{status}, with {newest()}; {self.motion[name].err}",
        ).reason

    def until_all(self, status):
        for name in self.motion:
            self.until(status, name)

    def reach(self, places, near=0.05, patience=PATIENCE):
        def off():
            return {name: abs(self.bases[name].position - at) for name, at in places.items()}

        wait_for(lambda: max(off().values()) < near, lambda: (off(), self._statuses[-3:]), patience)

    def order(self, goal=None, heading=0.0, frame="map", qos=1):
        """One message, by default from a default publisher. This gives a way to repeat it."""
        message, topic = Empty(), "/alpha_centrality/gather"
        if goal is not None:
            message, topic = PoseStamped(), "/alpha_centrality/goal"
            message.header.frame_id = frame
            write_pose(message, Pose(complex(goal), heading))
        return self.send(message, topic, qos)

    def send(self, message, topic, qos=1):
        publisher = self._probe.node.create_publisher(type(message), topic, qos)
        wait_for(lambda: publisher.get_subscription_count() >= len(self.centrality), topic)
        publisher.publish(message)
        return lambda: publisher.publish(message)

    def _drive(self):
        then = time.monotonic()
        while not self._done.wait(0.04):
            seconds, then = time.monotonic() - then, time.monotonic()
            bases = list(self.bases.values())
            for place, base in enumerate(bases):
                base.step(seconds)
                gaps = (math.dist((base.x, base.y), (one.x, one.y)) for one in bases[:place])
                self.least = min([self.least, *gaps])

    def close(self):
        self._done.set()
        if self._thread.is_alive():
            self._thread.join()
