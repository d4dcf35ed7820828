"""Moving swarms without ROS: the nodes' own logic, on bases and networks that can be spoiled."""

import cmath
import json
import math
import random
from collections import defaultdict, deque
from itertools import combinations

from alpha_centrality_ros.motion.geometry import Pose
from alpha_centrality_ros.motion.pilot import Pilot
from alpha_centrality_ros.motion.safety.gate import Signals
from alpha_centrality_ros.motion.safety.keeper import Keeper
from alpha_centrality_ros.motion.safety.poses import Reading
from alpha_centrality_ros.motion.safety.stamps import Timing
from alpha_centrality_ros.simulation.floor import Floor
from alpha_centrality_ros.swarm.file.reading import parse_swarm

from .swarms import network_of


def moving(starts, offsets=None, top=None, **motion):
    """The text of a swarm file: a line of robots with these starting poses."""
    robots = {f"r{n}": {"start": list(start)} for n, start in enumerate(starts)}
    for n, offset in enumerate(offsets or ()):
        robots[f"r{n}"]["offset"] = list(offset)
    links = [[f"r{n}", f"r{(n + 1) % len(robots)}"] for n in range(len(robots))]
    links *= len(robots) > 1
    return json.dumps({"motion": motion, "robots": robots, "links": links, **(top or {})})


def swap(count, radius=1.5):
    """Robots on a circle, facing its middle, each bound for the opposite side."""
    points = [cmath.rect(radius, math.tau * n / count) for n in range(count)]
    starts = [(at.real, at.imag, cmath.phase(-at)) for at in points]
    return starts, [(-at.real, -at.imag) for at in points]


def convoy(count, distance=4, top=None, **motion):
    """Robots side by side, facing east, with `distance` metres to drive."""
    lanes = [n - (count - 1) / 2 for n in range(count)]
    return moving([(1, y, 0) for y in lanes], [(distance, y) for y in lanes], top, **motion)


def scattered(count, rng):
    starts = []
    while len(starts) < count:
        start = (rng.uniform(-2, 2), rng.uniform(-2, 2), rng.uniform(-3, 3))
        if all(math.dist(start[:2], other[:2]) > 0.3 for other in starts):
            starts.append(start)
    return starts


class Body:
    """One robot's hardware. `spoil` turns each true reading into the one that arrives, or None."""

    def __init__(self, pose):
        self.pose = pose
        self.history = deque([pose] * 100, maxlen=100)
        self.command, self.commanded_at = (0.0, 0.0), 0.0
        self.velocity = [0.0, 0.0]
        self.listens = self.scans = self.hears_stop = True
        self.spoil = lambda reading: reading
        self.path = 0.0


class Arena:
    """Times are seconds. `lag` and `delay` are the ticks by which poses and messages are late."""

    def __init__(self, text, seed=0, noise=0.0, lag=1, delay=1, ramp=0.0, loss=0.0):
        self.swarm = parse_swarm(text, "arena")
        self.settings, self.rng = self.swarm.motion.settings, random.Random(seed)
        self.noise, self.lag, self.delay, self.ramp = noise, lag, delay, ramp
        self.period, self.ticks, self.now = 1 / self.settings.rate, 0, 0.0
        self.floor = Floor(self.settings)
        self.network = network_of(self.swarm, seed)
        self.network.loss = loss
        self.bodies = {name: Body(pose) for name, pose in self.swarm.starts.items()}
        self.pilots, self.keepers, self.statuses = {}, {}, defaultdict(set)
        self.least = self.least_room = math.inf
        self.fastest = self.sharpest = 0.0
        self._mail = defaultdict(list)
        for name in self.bodies:
            self.keepers[name] = self._keeper(name)
            self.start_motion(name)

    def _keeper(self, node):
        shared = self.settings.stop_topic == "/emergency_stop"
        return Keeper(node, self.rng.randrange(2**64), self.settings.stop_topic, shared, self.now)

    def start_motion(self, name):
        config = self.swarm.motion_config(name)
        self.pilots[name] = Pilot(name, config, self.rng.randrange(1, 2**32), self.now)
        self.keepers[f"{name}/motion"] = self._keeper(f"{name}/motion")

    def kill_motion(self, name):
        self.pilots.pop(name, None)
        self.keepers.pop(f"{name}/motion", None)

    def start_centrality(self, name):
        self.network.start(name)
        self.keepers[name] = self._keeper(name)

    def kill_centrality(self, name):
        self.network.stop(name)
        self.keepers.pop(name, None)

    def kill(self, name):
        self.kill_motion(name)
        self.kill_centrality(name)

    def isolate(self, name):
        self.network.cuts |= {p for o in self.bodies for p in ((name, o), (o, name)) if o != name}

    def press(self, stop):
        """Send one message on the stop topic, and return the robots that heard it."""
        nodes = [node for node in self.keepers if self.bodies[node.partition("/")[0]].hears_stop]
        for node in nodes:
            self.keepers[node].stops.hear(stop, self.ticks + 1, self.now)
        return {node.partition("/")[0] for node in nodes}

    def status(self, name):
        return self.pilots[name].state.status

    def reason(self, name):
        return self.pilots[name].state.reason

    def run(self, seconds, until=lambda: False):
        """Say whether `until` came true in time."""
        for _ in range(round(seconds / self.period)):
            self.step()
            if until():
                return True
        return False

    def arrive(self, seconds=200):
        def arrived():
            settled = all(self.network.robots[name].state.settled for name in self.pilots)
            return settled and all(self.status(name) == "arrived" for name in self.pilots)

        return self.run(seconds, arrived)

    def step(self):
        self.ticks += 1
        self.now = self.ticks * self.period
        self._move()
        for pilot in self.pilots.values():
            pilot.gate.advance(self.now)
        for deliver, *message in self._mail.pop(self.ticks, ()):
            deliver(*message)
        if self.ticks % 2 == 0:
            self._centrality_nodes()
        for name in self.pilots:
            self._motion_node(name)

    def _move(self):
        limits = (self.settings.max_speed, self.settings.max_turn_rate)
        for body in self.bodies.values():
            fresh = body.listens and self.now - body.commanded_at <= 0.5
            for part, wanted in enumerate(body.command if fresh else (0.0, 0.0)):
                most = limits[part] * self.period / self.ramp if self.ramp else math.inf
                body.velocity[part] += max(-most, min(wanted - body.velocity[part], most))
            pose = self.floor.drive(body.pose, *body.velocity, self.period)
            body.path += abs(pose.position - body.pose.position)
            body.pose = pose
            body.history.append(pose)
            self.least_room = min(self.least_room, self.floor.room(pose.position))
        pairs = combinations([body.pose.position for body in self.bodies.values()], 2)
        self.least = min([self.least, *(abs(one - other) for one, other in pairs)])

    def _post(self, sender, receiver, *delivery):
        if (sender, receiver) not in self.network.cuts and self.rng.random() >= self.network.loss:
            self._mail[self.ticks + self.delay].append(delivery)

    def _centrality_nodes(self):
        self.network.step()
        for name, robot in self.network.robots.items():
            keeper = self.keepers[name]
            keeper.review(robot.expected_neighbors, 30, self.now)
            memory = keeper.message()
            for other in robot.config.weights:
                self._post(name, other, self._hear_neighbor, other, name, memory)
            if pilot := self.pilots.get(name):
                twin = self.keepers[f"{name}/motion"]
                pilot.hear_estimate(robot.estimate, self.now)
                twin.hear_other_node(memory, self.now)
                pilot.remember(memory.last, self.now)
                keeper.hear_other_node(twin.message(pilot.whereabouts(self.now)), self.now)

    def _hear_neighbor(self, name, sender, memory):
        if name in self.keepers:
            self.keepers[name].hear_neighbor(sender, memory, self.now)

    def _hear_status(self, name, message):
        if name in self.pilots:
            self.pilots[name].gate.traffic.hear(message, self.now)

    def _motion_node(self, name):
        pilot, body, now = self.pilots[name], self.bodies[name], self.now
        if reading := body.spoil(self.reading(name, self.lag)):
            pilot.gate.poses.hear(reading, now)
        if self.settings.scan_topic and body.scans and self.ticks % 4 == 0:
            others = [one.pose.position for one in self.bodies.values() if one is not body]
            pilot.gate.hear_scan(self.floor.scan(body.history[-1 - self.lag], others), now)
        keeper = self.keepers[f"{name}/motion"]
        body.command = pilot.command(Signals(keeper.stops.holds(now), keeper.complete), now)
        body.commanded_at = now
        self.fastest = max(self.fastest, abs(body.command[0]))
        self.sharpest = max(self.sharpest, abs(body.command[1]))
        if body.path:
            self.statuses[pilot.state.status].add(name)
        if self.ticks % 2:
            message = pilot.announce(now)
            for other in self.bodies:
                self._post(name, other, self._hear_status, other, message)

    def reading(self, name, lag):
        """The pose of `lag` ticks ago, honestly stamped by a clock of the robot's own."""
        pose, noise = self.bodies[name].history[-1 - lag], self.noise
        if self.settings.pose_frame == "start":
            pose = pose.seen_from(self.swarm.starts[name])
        if noise:
            x, y, yaw = (self.rng.gauss(0, noise) for _ in range(3))
            pose = Pose(pose.position + complex(x, y), pose.yaw + 2 * yaw)
        clock = self.now + 1000 + 77 * self.swarm.index(name)
        return Reading(pose, 0.0, Timing(clock - lag * self.period, clock))


def drive(text, delay=2, seconds=150):
    """The seconds until all have arrived, the least distance, and the largest commands."""
    arena = Arena(text, delay=delay - 1)
    arrived = arena.arrive(seconds)
    return arena.now if arrived else math.inf, arena.least, arena.fastest, arena.sharpest
