"""Counts of rounds, which are deterministic."""

from dataclasses import replace

import networkx as nx
import numpy as np

from alpha_centrality_ros.exact.answer import solve
from alpha_centrality_ros.observation.bags.types import serialize

from .swarms import from_links, network_of, tuned, with_target

# An Ethernet frame's 1500 bytes, less IP, UDP and the RTPS header with its timestamp.
UDP_PAYLOAD = 1500 - 20 - 8 - 20 - 12 - 24
SHAPES = {
    "star": lambda n: nx.star_graph(n - 1),
    "complete": nx.complete_graph,
    "line": nx.path_graph,
    "grid": lambda n: nx.grid_2d_graph(round(n**0.5), round(n**0.5)),
}


def shaped(shape, size, **settings):
    graph = nx.convert_node_labels_to_integers(SHAPES[shape](size))
    radius = np.linalg.eigvalsh(nx.to_numpy_array(graph))[-1]
    return from_links(list(graph.edges), **{"alpha": 0.8 / radius, **settings})


def rounds_needed(swarm, mixing, loss=0.0, seed=0):
    """The round from which every x stays within 1e-6, and the one in which all have settled."""
    network, exact = network_of(tuned(swarm, mixing=mixing), seed), solve(swarm).x[0, 0]
    network.loss, last_wrong = loss, 0
    while network.round < 50_000:
        states = network.step()
        if any(abs(state.x[0] - exact) > 1e-6 * abs(exact) for state in states):
            last_wrong = network.round
        elif all(state.settled for state in states):
            return last_wrong + 1, network.round
    raise AssertionError("the swarm did not settle")


def largest_message(neighbors, dimension, mixing, target=None, robots=None):
    """The bytes in the largest message of a hub with this many neighbours."""
    links = [(0, n + 1) for n in range(neighbors)]
    links += [(n, n + 1) for n in range(neighbors, (robots or 0) - 1)]
    swarm = from_links(links, mixing=mixing, alpha=0.1234567890123456)
    swarm = with_target(replace(swarm, x0=np.repeat(swarm.x0, dimension, axis=1)), target, 0, 2)
    network, sizes = network_of(swarm), []
    for _ in range(120):
        sizes.append(len(serialize(network.step()[0])))
    return max(sizes)
