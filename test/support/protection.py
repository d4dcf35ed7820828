"""Wandering swarms with a control target, and whether their weights meet it."""

import random
from itertools import permutations

import numpy as np
from scipy.sparse import csgraph

from alpha_centrality_ros.api import make_swarm, solve
from alpha_centrality_ros.protocol.links.scout import Scout
from alpha_centrality_ros.protocol.robot import Robot
from alpha_centrality_ros.swarm.ranging import linked_at

from .churn import ALPHA, RANGE, WARM_UP, to_waypoints
from .oracle import matrix_of
from .swarms import names, network_of, settle

ROBOTS = 16
NUMERIC = 1.3  # near the cheapest level of such a swarm


def slowly(rng):
    """To waypoints at a fifth of the speed."""
    for at in to_waypoints(rng):
        yield from [at] * 5


def _column(robot):
    """What its estimator multiplies each c by, whichever release it runs."""
    own = robot._estimator
    if hasattr(own, "_inputs"):
        pairs = [(robot.state.robot, own._own), *[(one.name, w) for one, w in own._inputs]]
    else:
        pairs = zip(
            [robot.state.robot, *[one.name for one in own._links]], own._weights, strict=True
        )
    return {name: own.alpha * weight for name, weight in pairs}


def spreads(network):
    """The largest relative spread in any group: of what the weights in use lead to, and of c."""
    robots = network.robots
    assert any(one.neighborhood.up for one in robots.values()), "lone robots are trivially equal"
    place = {name: n for n, name in enumerate(robots)}
    gains, linked = np.zeros((2, len(place), len(place)))
    z, c = np.array([(one.state.z, one.state.c) for one in robots.values()]).T
    for name, robot in robots.items():
        for giver, gain in _column(robot).items():
            if giver in place:
                gains[place[name], place[giver]], linked[place[name], place[giver]] = gain, 1
            else:  # it has stopped, and its last c counts until the link times out
                z[place[name]] += gain * robot.neighborhood.links[giver].state.c
    rho = np.linalg.solve(np.eye(len(place)) - gains, z)
    count, groups = csgraph.connected_components(linked, directed=False)
    members = [groups == group for group in range(count)]
    return [max(np.ptp(v[one]) / np.abs(v[one]).max() for one in members) for v in (rho, c)]


def protected(network):
    """Whether the weights in use make all robots of each group equally central."""
    return spreads(network)[0] < 1e-8


def assert_cheapest(network, swarm):
    """The robots settle on the exact level and weights of a connected swarm."""
    found, exact = settle(network, swarm, limit=3000).control, solve(swarm).control
    assert (found.status, exact.status) == ("applied", "applied")
    np.testing.assert_allclose([found.level, found.cost], [exact.level, exact.cost], 1e-7, 1e-12)
    np.testing.assert_allclose(matrix_of(found, swarm), matrix_of(exact, swarm), atol=1e-7)
    assert protected(network)


def leader_of(network):
    (name,) = (name for name, robot in network.robots.items() if not robot.state.survey.depth)
    return name


def released_robot(release, version, name, boot, **description):
    """A robot that runs a release's own code, for today's simulated network."""
    base = release("protocol.robot", version).Robot
    if version != "v1":  # what today's network asks of a scout
        theirs = release("protocol.links.scout", version).Scout
        theirs.announced_position, theirs.tracks = Scout.announced_position, Scout.tracks

    class Released(base):
        config = property(lambda self: self.share)
        if version == "v1":
            scout = announcement = None
            control_status = property(release("protocol.control_status").control_status)

    return Released(release("api", version).make_swarm(**description).share(name), boot)


class Wanderers:
    """With `cut`, all links are listed, and those out of range fail: the first release's way."""

    def __init__(self, seed, target, *, walk=to_waypoints, loss=0.0, cut=False, **options):
        rng, self._seed, self._cut, self._hub = random.Random(seed), seed, cut, None
        self._walks = {name: walk(random.Random(rng.random())) for name in names(ROBOTS)}
        self._description = {"names": names(ROBOTS), "target": target, "alpha": ALPHA, **options}
        if cut:
            self._description["graph"] = 1 - np.eye(ROBOTS)
        else:
            starts = [(at.real, at.imag) for at in map(next, self._walks.values())]
            self._description |= {"start": starts, "range": RANGE}
        self._swarm = make_swarm(**self._description)
        self.network = network_of(self._swarm, seed)
        self.network.loss = loss

    def mix(self, release, version, old, leader):
        """Before the first round, let the `old` robots run a release, and `leader` win."""
        # The first release calls an election whenever it loses its parent, so all hear the leader.
        self._hub, loss = leader, self.network.loss
        self.network = network_of(self._swarm, self._seed, absent=self._walks)
        self.network.loss = loss
        for boot, name in enumerate(sorted(self._walks, key=lambda name: name == leader), 1):
            self.network.robots[name] = (
                released_robot(release, version, name, boot, **self._description)
                if name in old
                else Robot(self.network.configs[name], boot)
            )

    def step(self):
        """Move, and run one round."""
        at = self.network.positions = {name: next(walk) for name, walk in self._walks.items()}
        if self._cut:
            pairs = permutations(at.keys() - {self._hub}, 2)
            self.network.cuts = {(a, b) for a, b in pairs if abs(at[a] - at[b]) > RANGE}
        self.network.step()

    @property
    def swarm(self):
        """The swarm as it stands."""
        network = self.network
        running = self._swarm.without(self._walks.keys() - network.robots.keys(), network.cuts)
        return linked_at(running, network.positions)

    def shares(self, rounds):
        """Move on. The share of rounds that are protected, and in which each c is within 1%."""
        found = []
        for _ in range(rounds):
            self.step()
            if self.network.round > WARM_UP:
                found.append(spreads(self.network))
        return (np.array(found) < [1e-8, 0.01]).mean(0)

    def costs(self):
        """The cost of the weights in use, and the least that the present graph allows."""
        statuses = [robot.control_status for robot in self.network.robots.values()]
        changes = np.concatenate([one.weights_received for one in statuses]) - 1
        return changes @ changes / 2, solve(self.swarm).control.cost
