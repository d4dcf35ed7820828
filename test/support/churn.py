"""Swarms whose graph does not rest, and how far their robots are from the answer of the moment."""

import cmath
import math
import random
from dataclasses import replace
from itertools import combinations

import numpy as np
from scipy.sparse import csgraph

from alpha_centrality_ros.api import make_swarm, solve
from alpha_centrality_ros.swarm.ranging import linked_at

from .swarms import change, from_links, names, network_of, steps

ROBOTS, WIDTH, DEPTH, RANGE, ALPHA, STEP = 20, 14, 8, 4.5, 0.05, 0.03
WARM_UP = 100


def _anywhere(rng):
    return complex(rng.uniform(0, WIDTH), rng.uniform(0, DEPTH))


def to_waypoints(rng):
    """One robot's positions at 10 Hz, as it drives from one random point to the next."""
    at = _anywhere(rng)
    while True:
        goal = _anywhere(rng)
        while abs(goal - at) > STEP:
            yield (at := at + STEP * (goal - at) / abs(goal - at))


def off_the_walls(rng):
    """Its heading drifts. Robots spread evenly, so the swarm often splits and meets again."""
    at, heading = _anywhere(rng), rng.uniform(0, math.tau)
    while True:
        heading += rng.gauss(0, 0.1)
        ahead = at + cmath.rect(STEP, heading)
        if not 0 <= ahead.real <= WIDTH:
            heading = math.pi - heading
        elif not 0 <= ahead.imag <= DEPTH:
            heading = -heading
        else:
            at = ahead
        yield at


def wandering(seed, *, walk=to_waypoints, cut=False, loss=0.0, rounds=1200, **settings):
    """Each round's network and adjacency. With `cut`, links are listed, and fail unannounced."""
    rng, settings = random.Random(seed), {"alpha": ALPHA, "mixing": "accelerated", **settings}
    walks, robots = [walk(random.Random(rng.random())) for _ in range(ROBOTS)], names(ROBOTS)
    if cut:
        swarm = from_links(list(combinations(range(ROBOTS), 2)), **settings)
    else:
        starts = [(at.real, at.imag) for at in map(next, walks)]
        x0 = np.random.default_rng(seed).uniform(0, 30, ROBOTS)
        swarm = make_swarm(names=robots, start=starts, x0=x0, range=RANGE, **settings)
    network = network_of(swarm, seed)
    network.loss = loss
    for _ in range(rounds):
        points = np.array([next(one) for one in walks])
        near = np.abs(points[:, None] - points) <= RANGE
        if cut:
            network.cuts = {(robots[i], robots[j]) for i, j in np.argwhere(~near)}
        network.positions = dict(zip(robots, points.tolist(), strict=True))
        network.step()
        if not cut:  # max_neighbors has its say
            near = linked_at(swarm, network.positions).adjacency.toarray() > 0
        yield network, near & ~np.eye(ROBOTS, dtype=bool)


def wandering_error(seed, **options):
    """The 95th percentile, over connected rounds, of the worst error as a part of the spread."""
    errors = []
    for network, links in wandering(seed, **options):
        if network.round > WARM_UP and csgraph.connected_components(links)[0] == 1:
            x0 = np.array([config.x0[0] for config in network.configs.values()])
            c = np.linalg.solve(np.eye(ROBOTS) - ALPHA * links, np.ones(ROBOTS))
            held = np.array([robot.estimate.x[0] for robot in network.robots.values()])
            errors.append(np.abs(held - c @ x0 / c.sum()).max() / np.ptp(x0))
    return float(np.percentile(errors, 95))


def ring_errors(seed, *, leader, down=10, loss=0.0, mixing="accelerated"):
    """One of 26 robots restarts every 25 rounds. The others' error in each round after a change."""
    swarm = from_links([(n, (n + 1) % 26) for n in range(26)], mixing=mixing)
    network = network_of(swarm, seed)
    network.loss = loss
    steps(network, 300)
    place = next(n for n, one in enumerate(network.robots.values()) if not one.state.survey.depth)
    place = place if leader else (place + 6) % 26
    victim, changed, x0 = swarm.names[place], (place + 9) % 26, swarm.x0[:, 0].copy()
    x0[changed], errors = 300, []
    later = replace(swarm, x0=x0[:, None])  # with the victim or without it, either is right
    answers = np.array([solve(one).x[0, 0] for one in (later, later.without({victim}))])
    for turn in range(550):
        if turn % 25 == 0:
            network.stop(victim)
        if turn % 25 == down:
            network.start(victim)
        if turn == 150:
            change(network, swarm.names[changed], x0=(300.0,))
        network.step()
        others = (robot for name, robot in network.robots.items() if name != victim)
        errors.append(max(np.abs(robot.estimate.x[0] / answers - 1).min() for robot in others))
    return np.array(errors[150:])
