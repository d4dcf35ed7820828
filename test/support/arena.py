"""Moving swarms without ROS: the nodes' own logic, on bases and networks that can be spoiled."""

import cmath
import json
import math
import random
from collections import defaultdict, deque
from itertools import combinations

from alpha_centrality_ros.motion.geometry import Pose
from alpha_centrality_ros.motion.messages import GATHER, GOAL, Order
from alpha_centrality_ros.motion.orders import OrderBook
from alpha_centrality_ros.motion.pilot import Pilot
from alpha_centrality_ros.motion.replica import Replica
from alpha_centrality_ros.motion.signals import Inputs, Reading, Timing
from alpha_centrality_ros.motion.stops import Press
from alpha_centrality_ros.motion.watchdog import PERIOD, Watchdog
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


def unplaced(poses, offsets=None, top=None, own=None, **motion):
    """As `moving`, but with no starts in the file. This gives the text, and the poses by name."""
    swarm = json.loads(moving(poses, offsets, top, **motion))
    at = {name: Pose.of(*keys.pop("start")) for name, keys in swarm["robots"].items()}
    for name, keys in (own or {}).items():
        swarm["robots"][name]["motion"] = keys
    return json.dumps(swarm), at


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

    def __init__(self, pose, steps):
        self.pose = self.origin = pose  # the second is that of its wheel odometry
        self.history = deque([pose] * steps, maxlen=steps)
        self.command, self.commanded_at = (0.0, 0.0), 0.0
        self.velocity = [0.0, 0.0]
        self.listens = self.scans = self.hears_stop = True
        self.spoil = lambda reading: reading
        self.driver = lambda: None  # gives a command in place of the steering's
        self.joystick = lambda: None  # gives one that goes straight to the base
        self.follows = lambda speed, turn_rate: (speed, turn_rate)  # what the motors make of one
        self.more = lambda inputs: inputs  # adds to what its pilot is given
        self.timeout = 0.5
        self.path = 0.0

    def put(self, pose):
        self.pose = pose
        self.history.extend([pose] * self.history.maxlen)


class Arena:
    """Times are seconds. Poses are `lag` late, and messages `delay`.

    A node is called "r0" or "r0/motion". `pilot` gives what each robot's motion node runs.
    `at` holds where robots stand that have no start.
    """

    def __init__(
        self, text, seed=0, noise=0.0, lag=0.05, delay=0.05, ramp=0.0, loss=0.0, pilot=None, at=None
    ):
        self.swarm = parse_swarm(text, "arena")
        self.settings, self.rng = self.swarm.motion.settings, random.Random(seed)
        self.noise, self.lag, self.delay, self.ramp = noise, lag, delay, ramp
        self.period, self.ticks, self.now = min(1 / self.settings.rate, 0.05), 0, 0.0
        self.floor = Floor(self.settings)
        self.network = network_of(self.swarm, seed)
        self.network.loss = loss
        poses = {**self.swarm.starts, **(at or {})}
        self.bodies = {name: Body(poses[name], self.steps(5)) for name in self.swarm.names}
        self.books = {name: OrderBook(0.0) for name in self.bodies}
        self.outputs = {}  # each pilot's last
        self.pilots, self.replicas, self.statuses = {}, {}, defaultdict(set)
        self.least = self.least_room = math.inf
        self.fastest = self.sharpest = 0.0
        self.lost = set()  # (sender, receiver, kind of input) that never arrive
        self.speakers = set(self.bodies)  # as DDS lists them
        self.sent = defaultdict(list)  # each robot's statuses
        self.heard = defaultdict(dict)  # by sender and receiver: the last of those that arrived
        self._pilot = pilot or (lambda name: Pilot)
        self._mail, self._inboxes = defaultdict(list), {}
        self._watchdogs = {name: Watchdog(0.0) for name in self.bodies}
        for name in self.bodies:
            self._start(name)
            self.start_motion(name)

    def steps(self, seconds):
        return round(seconds / self.period)

    def _start(self, node):
        topic, serial = self.settings.stop_topic, self.rng.randrange(2**64)
        self.replicas[node] = Replica(node, serial, topic, topic == "/emergency_stop", self.now)
        self._inboxes[node] = defaultdict(list)
        return self.replicas[node]

    def start_motion(self, name):
        config, boot = self.swarm.motion_config(name), self.rng.randrange(1, 2**32)
        replica = self._start(f"{name}/motion")
        self.pilots[name] = self._pilot(name)(name, config, boot, replica, self.now)

    def kill_motion(self, name):
        self.pilots.pop(name, None)
        self._inboxes.pop(f"{name}/motion", None)

    def start_centrality(self, name):
        self.network.start(name)
        self._watchdogs[name], self.books[name] = Watchdog(self.now), OrderBook(self.now)
        self._start(name)

    def kill_centrality(self, name):
        self.network.stop(name)
        self._inboxes.pop(name, None)

    def kill(self, name):
        self.kill_motion(name)
        self.kill_centrality(name)

    def boot(self, name):
        """Switch a whole robot on, which zeroes its wheel odometry."""
        body = self.bodies[name]
        body.put(body.pose)
        body.origin = body.pose
        self.start_centrality(name)
        self.start_motion(name)

    def resume(self, name):
        self._deliver(f"{name}/motion", "resume", True)

    def isolate(self, name):
        self.network.cuts |= {p for o in self.bodies for p in ((name, o), (o, name)) if o != name}

    def press(self, stop):
        """Send one message on the stop topic, and return the robots that heard it."""
        nodes = [node for node in self._inboxes if self.bodies[node.partition("/")[0]].hears_stop]
        for node in nodes:
            self._deliver(node, "presses", Press(stop, self.ticks + 1))
        return {node.partition("/")[0] for node in nodes}

    def order(self, goal=None, heading=0.0, to=None):
        """Send a goal, or else gather. Only the robots in `to` hear it, if that is given."""
        sent = 1_700_000_000 * 10**9 + round(self.now * 1e9)
        order = Order(0, sent, GATHER)
        if goal is not None:
            order = Order(0, sent, GOAL, (goal.real, goal.imag), heading)
        heeded = () if self.settings.follow else to or self.bodies
        for name in self.network.robots.keys() & heeded:
            self.books[name].submit(order, 0.0, self.now)

    def status(self, name):
        return self.pilots[name].state.status

    def positions(self):
        return {name: body.pose.position for name, body in self.bodies.items()}

    def paths(self):
        return sum(body.path for body in self.bodies.values())

    def reason(self, name):
        return self.pilots[name].state.reason

    def run(self, seconds, until=lambda: False):
        """Say whether `until` came true in time."""
        for _ in range(self.steps(seconds)):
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
        for node, kind, message in self._mail.pop(self.ticks, ()):
            self._deliver(node, kind, message)
        if self.ticks % self.steps(0.1) == 0:
            self.network.step()
            for name in self.network.robots:
                self._centrality_node(name)
        for name in self.network.robots if self.ticks % self.steps(PERIOD) == 0 else ():
            if self._watchdogs[name].stops(
                self.replicas[name].stops.holds(self.now), True, self.now
            ):
                self.bodies[name].command, self.bodies[name].commanded_at = (0.0, 0.0), self.now
        for name in self.pilots:  # at a low rate, each robot ticks at a moment of its own
            if (self.ticks + self.swarm.index(name)) % self.steps(1 / self.settings.rate) == 0:
                self._motion_node(name)

    def _move(self):
        limits = (self.settings.max_speed, self.settings.max_turn_rate)
        for body in self.bodies.values():
            fresh = body.listens and self.now - body.commanded_at <= body.timeout
            for part, wanted in enumerate(body.follows(*body.command) if fresh else (0.0, 0.0)):
                most = limits[part] * self.period / self.ramp if self.ramp else math.inf
                body.velocity[part] += max(-most, min(wanted - body.velocity[part], most))
            pose = self.floor.drive(body.pose, *body.velocity, self.period)
            body.path += abs(pose.position - body.pose.position)
            body.pose = pose
            body.history.append(pose)
            self.least_room = min(self.least_room, self.floor.room(pose.position))
        pairs = combinations([body.pose.position for body in self.bodies.values()], 2)
        self.least = min([self.least, *(abs(one - other) for one, other in pairs)])

    def _deliver(self, node, kind, message):
        if message and node in self._inboxes:
            self._inboxes[node][kind].append(message)

    def _post(self, sender, nodes, kind, message):
        for node in nodes if message else ():
            receiver = node.partition("/")[0]
            if (sender, receiver, kind) not in self.lost and self.network.passes(sender, receiver):
                self._mail[self.ticks + max(self.steps(self.delay), 1)].append(
                    (node, kind, message)
                )

    def _take(self, node):
        taken, self._inboxes[node] = self._inboxes[node], defaultdict(list)
        return taken, lambda kind: taken[kind][-1] if taken[kind] else None

    def _centrality_node(self, name):
        robot, replica, (mail, newest) = (
            self.network.robots[name],
            self.replicas[name],
            self._take(name),
        )
        replica.hear(mail["presses"], newest("memory"), self.now)
        linked, awaited = robot.config.weights, robot.expected_neighbors
        if memory := replica.relay(dict(mail["neighbors"]), linked, awaited, 30, self.now):
            self._post(name, robot.config.weights, "neighbors", (name, memory))
        self._deliver(f"{name}/motion", "memory", memory)
        book, awaited = self.books[name], robot.expected_neighbors if replica.complete else None
        if orders := book.tick(dict(mail["told"]), newest("orders"), awaited, self.now):
            self._post(name, robot.config.weights, "told", (name, orders))
        book.set_reading(robot)
        self._deliver(f"{name}/motion", "orders", orders)
        self._deliver(f"{name}/motion", "estimate", robot.estimate)

    def _motion_node(self, name):
        body, (mail, newest), scans = self.bodies[name], self._take(f"{name}/motion"), []
        if self.settings.scan_topic and body.scans and self.ticks % self.steps(0.2) == 0:
            others = [one.pose.position for one in self.bodies.values() if one is not body]
            scan = self.floor.scan(body.history[-1 - self.steps(self.lag)], others)
            stamped = scan._replace(timing=self.reading(name, self.lag).timing)
            scans.append(scan if any(scan.timing) else stamped)
        reading = body.spoil(self.reading(name, self.lag))
        inputs = Inputs(
            presses=mail["presses"],
            memory=newest("memory"),
            orders=newest("orders"),
            estimate=newest("estimate"),
            poses=[reading] if reading else [],
            scans=scans,
            statuses=mail["statuses"],
            robot_poses=mail["robot_poses"],
            speakers=self.speakers,
            resume=bool(mail["resume"]),
            foreign=(foreign := body.joystick()),
            command=body.driver(),
        )
        out = self.outputs[name] = self.pilots[name].tick(body.more(inputs), self.now, self.now)
        command, memory, _, status, pose, orders, _ = out
        self._deliver(name, "orders", orders)
        if command or foreign:  # ours comes last, so it wins
            body.command, body.commanded_at = command or foreign, self.now
        self._deliver(name, "memory", memory)
        if memory:
            self._watchdogs[name].hear(self.now)
        everyone = [f"{other}/motion" for other in self.bodies]
        self._post(name, everyone, "statuses", status)
        self._post(name, everyone, "robot_poses", name not in self.speakers and pose)
        self.sent[name] += [status] if status else []
        for message in mail["statuses"]:
            self.heard[message.robot][name] = message
        self.fastest = max(self.fastest, abs(body.command[0]))
        self.sharpest = max(self.sharpest, abs(body.command[1]))
        if body.path:
            self.statuses[self.status(name)].add(name)

    def reading(self, name, lag):
        """The pose of `lag` ago, honestly stamped by a clock of the robot's own."""
        body, steps = self.bodies[name], self.steps(lag)
        pose = body.history[-1 - steps]
        if self.settings.pose_frame == "start":
            pose = pose.seen_from(body.origin)
        if self.noise:
            x, y, yaw = (self.rng.gauss(0, self.noise) for _ in range(3))
            pose = Pose(pose.position + complex(x, y), pose.yaw + 2 * yaw)
        clock = self.now + 1000 + 77 * self.swarm.index(name)
        return Reading(pose, 0.0, Timing(clock - steps * self.period, clock))

    def discs(self, name):
        """Where one robot believes that the others can be."""
        return list(self.pilots[name]._gate._traffic.discs(self.now))


def drive(text, delay=0.05, seconds=150):
    """The seconds until all have arrived, the least distance, and the largest commands."""
    arena = Arena(text, delay=delay)
    arrived = arena.arrive(seconds)
    return arena.now if arrived else math.inf, arena.least, arena.fastest, arena.sharpest


def shifted(reading, by=0j, turn=0.0):
    return reading._replace(pose=Pose(reading.pose.position + by, reading.pose.yaw + turn))
