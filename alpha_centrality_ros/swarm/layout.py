"""Where robots stand when the user has not said, and which stand close together."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .model import Swarm


def positions(swarm: Swarm, spacing: float = 0.6) -> dict[str, complex]:
    """Each robot's start, or else its place in a drawing of the graph, `spacing` from any other."""
    given = {name: swarm.starts[name].position for name in swarm.names if name in swarm.starts}
    if len(given) == len(swarm.names):
        return given
    points = _drawing(swarm) * 2 * spacing
    fixed = np.array([name in given for name in swarm.names])
    points[fixed] = list(given.values())
    points += ~fixed * 1e-3 * spacing * np.exp(2.4j * np.arange(len(points)))  # parts equal points
    for _ in range(500):
        pairs = tree_of(points).query_pairs(spacing)
        pairs = [pair for pair in sorted(pairs) if not fixed[list(pair)].all()]
        if not pairs:
            break
        for one, other in pairs:
            line = points[other] - points[one]
            shove = line / abs(line) * max(1.1 * spacing - abs(line), 0) / 2
            points[one] -= shove * (not fixed[one])
            points[other] += shove * (not fixed[other])
    return dict(zip(swarm.names, points.tolist(), strict=True))


def _drawing(swarm: Swarm) -> NDArray[np.complex128]:
    """A drawing of the graph in which a typical link has length 1."""
    import networkx as nx

    links = np.transpose(swarm.adjacency.nonzero())
    graph = nx.empty_graph(len(swarm.names))
    graph.add_edges_from(links.tolist())
    # A link from each group to the next keeps separate groups side by side.
    firsts = np.unique(swarm.group_of, return_index=True)[1].tolist()
    nx.add_path(graph, firsts, weight=3)
    if len(graph) <= 300:
        drawn = nx.kamada_kawai_layout(graph)
    else:
        drawn = nx.spectral_layout(graph, weight=None)
    points = np.array([complex(*drawn[node]) for node in range(len(graph))])
    lengths = np.abs(points[links[:, 0]] - points[links[:, 1]])
    unit = float(np.mean(lengths)) if len(links) else 2 / len(points)
    return np.asarray(points / (unit or 1.0), dtype=complex)


def close_pairs(points: Mapping[str, complex], limit: float) -> list[tuple[str, str, float]]:
    """Each point that has another within `limit`, with the nearest one and the distance."""
    if len(points) < 2:
        return []
    names, tree = list(points), tree_of(np.array(list(points.values()), dtype=complex))
    distances, nearest = tree.query(tree.data, k=2)
    pairs = {
        tuple(sorted(pair)): distance
        for (_, distance), pair in zip(distances.tolist(), nearest.tolist(), strict=True)
        if distance < limit
    }
    return [(names[one], names[other], distance) for (one, other), distance in pairs.items()]


def tree_of(points: NDArray[np.complex128]) -> Any:
    """A k-d tree of points."""
    from scipy.spatial import cKDTree  # slow to import, and most swarms have no positions

    return cKDTree(np.column_stack([points.real, points.imag]))
