"""A graph file that the release read right is read the same."""

import random
from contextlib import suppress

import networkx as nx
import pytest

from alpha_centrality_ros import api
from support.swarms import write

HEADERS = [
    *[None] * 4,
    *(pair.split() for pair in ("source target", "robot peer", "id parent", "s t", "user item")),
]
NAMES = [str, lambda n: str(n + 1), lambda n: f"r{n}", lambda n: f"10.0.0.{n}", lambda n: f"{n}x"]
TITLES = [*[""] * 5, "Field test of the swarm\n", "# time of day\n", "Run #3\n", "#made,by me\n"]


def weights(swarm):
    entries = swarm.weights.tocoo()
    found = zip(entries.row, entries.col, entries.data, strict=True)
    return {(swarm.names[i], swarm.names[j]): weight for i, j, weight in found if weight}


def random_links(rng, size):
    pairs = [(i, j) for i in range(size) for j in range(size) if i != j]
    return rng.choice(
        [
            [(i, (i + 1) % size) for i in range(size)],
            [(0, i) for i in range(1, size)],
            [(i, rng.randrange(i)) for i in range(1, size)],
            rng.sample(pairs, rng.randint(1, min(len(pairs), 3 * size))),
            sorted(rng.sample(pairs, rng.randint(1, min(len(pairs), 3 * size)))),
        ]
    )


def random_table(rng):
    """Rows of cells, and the weights that they stand for."""
    size = rng.choice([2, 3, 4, 5, 9, 20])
    names = list(map(rng.choice(NAMES), range(size)))
    scale = rng.choice([None, 1, 0.25])
    links = {link: scale * rng.randint(1, 5) if scale else 1 for link in random_links(rng, size)}
    if rng.random() < 0.3:
        above, beside = rng.random() < 0.5, rng.random() < 0.5
        names = names if above or beside else [str(n + 1) for n in range(size)]
        rows = [["name"] * beside + names] * above
        for i in range(size):
            rows.append([names[i]] * beside + [links.get((i, j), 0) for j in range(size)])
    else:
        header, timed = rng.choice(HEADERS), bool(scale) and rng.random() < 0.3
        rows = [[*header, *["weight"] * bool(scale), *["time"] * timed]] if header else []
        for time, ((i, j), weight) in enumerate(links.items(), 1_700_000_000):
            rows.append([names[i], names[j], *[weight] * bool(scale), *[time] * timed])
    return rows, {(names[i], names[j]): weight for (i, j), weight in links.items()}


def test_random_tables(release, tmp_path):
    old, compared = release("api"), 0
    for seed in range(1500):
        rng = random.Random(seed)
        (rows, meant), gap = random_table(rng), rng.choice(",,; \t")
        text = rng.choice(TITLES) + "".join(gap.join(map(str, row)) + "\n" for row in rows)
        path = write(tmp_path, text, "g.txt")
        with suppress(old.InputError):
            if weights(before := old.load_swarm(path)) == meant:
                now, compared = api.load_swarm(path), compared + 1
                assert (list(now.names), weights(now)) == (list(before.names), meant), text
    assert compared > 1000


@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph, nx.MultiDiGraph])
def test_graphml_whose_nodes_have_both_an_id_and_a_name(release, tmp_path, kind):
    graph = kind([("r1", "r2", {"weight": 2}), ("r2", "r3", {}), ("r1", "r2", {"weight": 0.5})])
    nx.set_node_attributes(graph, {"r1": "scout", "r2": "relay", "r3": "mule"}, "name")
    nx.write_graphml(graph, path := tmp_path / "g.graphml")
    assert weights(api.load_swarm(path)) == weights(release("api").load_swarm(path))
