"""Swarms to test with."""

import json
from dataclasses import replace
from pathlib import Path

import numpy as np

from alpha_centrality_ros.exact.answer import solve
from alpha_centrality_ros.exact.result import from_states
from alpha_centrality_ros.loading.files import load_swarm
from alpha_centrality_ros.protocol.settings import Settings
from alpha_centrality_ros.simulation.network import Network
from alpha_centrality_ros.swarm.model import Control, Swarm, weight_matrix
from alpha_centrality_ros.swarm.names import namespace

ROOT = Path(__file__).parents[2]
CASES = ROOT / "test" / "cases"


def case(name, **settings):
    return tuned(load_swarm(CASES / f"{name}.yaml"), **settings)


def expected(name):
    return json.loads((CASES / f"{name}.expected.json").read_text())


def tuned(swarm, **settings):
    return replace(swarm, settings=replace(swarm.settings, **settings))


def write(folder, text, name="swarm.yaml"):
    path = folder / name
    path.write_text(text, encoding="utf-8")
    return path


def from_links(links, size=None, **settings):
    """Weight 1 on each link, z = 1, and x0 spread over 0 to 30."""
    size = size or max(map(max, links)) + 1
    rows, columns = np.array(links, dtype=int).reshape(-1, 2).T
    weights = weight_matrix(size, [*rows, *columns], [*columns, *rows], np.ones(2 * len(rows)))
    x0 = np.random.default_rng(size).uniform(0, 30, (size, 1))
    return Swarm(names(size), weights, np.ones(size), x0, Settings(**settings))


def line(size, **settings):
    return from_links([(i, i + 1) for i in range(size - 1)], size, **settings)


def names(size):
    return tuple(f"r{i + 1}" for i in range(size))


def random_swarm(seed, largest=10, **settings):
    """A connected asymmetric swarm with self-weights, zero weights, zero z and vector values."""
    rng = np.random.default_rng(seed)
    size = int(rng.integers(2, largest + 1))
    links = {(int(rng.integers(i)), i) for i in range(1, size)}
    links |= {(i, j) for j in range(size) for i in range(j) if rng.random() < 0.2}
    entries = sorted(links | {(j, i) for i, j in links})
    entries += [(i, i) for i in range(size) if rng.random() < 0.3]
    values = rng.uniform(0.1, 3, len(entries)) * (rng.random(len(entries)) > 0.2)
    weights = weight_matrix(size, *zip(*entries, strict=True), values)
    z = rng.uniform(0.1, 2, size) * (rng.random(size) > 0.25)
    z[rng.integers(size)] = 1.0
    radius = max(abs(np.linalg.eigvals(weights.toarray())))
    alpha = float(rng.uniform(0.2, 0.85) / max(radius, 0.5))
    x0 = rng.uniform(-10, 30, (size, int(rng.integers(1, 4))))
    return Swarm(names(size), weights, z, x0, Settings(**{"alpha": alpha, **settings}))


def network_of(swarm, seed=0, absent=()):
    network = Network(map(swarm.config, swarm.names), seed)
    for name in swarm.names:
        if name not in absent:
            network.start(namespace(name))
    return network


def states_of(network):
    return {name: robot.state for name, robot in network.robots.items()}


def steps(network, count):
    for _ in range(count):
        network.step()


def with_target(swarm, target, low=0.0, high=1e30):
    return replace(swarm, control=Control(target, (low, high)))


def result_of(network, swarm):
    running = {name: network.robots[name] for name in swarm.names if name in network.robots}
    states = {name: robot.state for name, robot in running.items()}
    statuses = {name: robot.control_status for name, robot in running.items()}
    return from_states(states, swarm.x0.shape[1], network.round, True, statuses)


def settle(network, swarm, limit=30_000):
    """Step until the robots of `swarm` say that they have settled on its exact answer."""
    exact, errors = solve(swarm), None
    for _ in range(limit):
        network.step()
        states = [network.robots[name].state for name in swarm.names]
        if all(state.settled or state.status == "undefined" for state in states):
            result = result_of(network, swarm)
            errors = result.errors(exact)[[state.settled for state in states]]
            same_groups = (np.isnan(result.x) == np.isnan(exact.x)).all()
            if same_groups and (errors <= swarm.settings.tolerance).all():
                return result
    held = {name: (state.status, state.c, state.x) for name, state in states_of(network).items()}
    raise AssertionError(f"wanted {exact.to_dict()}, but the robots hold {held}; errors {errors}")


def change(network, name, **changes):
    network.reconfigure(replace(network.configs[name], **changes))


def upset(network, swarm, rng):
    """Make one random thing go wrong, or right again."""
    name = rng.choice(swarm.names)
    other = rng.choice(list(network.configs[name].weights) or [n for n in swarm.names if n != name])
    kind = rng.randrange(7)
    if kind == 0 and len(network.robots) > 1:
        network.stop(name)
    elif kind in (1, 2):
        network.start(name)
    elif kind == 3:
        network.cuts |= {(name, other), (other, name)}
    elif kind == 4:
        network.cuts.add((name, other))
    elif kind == 5:
        side = set(rng.sample(swarm.names, len(swarm.names) // 2))
        network.cuts |= {
            (a, b) for a in swarm.names for b in swarm.names if (a in side) != (b in side)
        }
    else:
        network.cuts = {cut for cut in sorted(network.cuts) if rng.random() < 0.3}


def places(swarm):
    pairs = zip(swarm.names, solve(swarm).x, strict=True)
    return {name: complex(*x) + swarm.motion.offsets[name] for name, x in pairs}
