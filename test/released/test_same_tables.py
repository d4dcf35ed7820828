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


GRAPHS = [
    lambda size, seed: nx.path_graph(size),
    lambda size, seed: nx.cycle_graph(size),
    lambda size, seed: nx.star_graph(size),
    lambda size, seed: nx.complete_graph(size),
    lambda size, seed: nx.full_rary_tree(2 + seed % 2, size),
    lambda size, seed: nx.grid_2d_graph(2, size // 2),
    lambda size, seed: nx.complete_bipartite_graph(size // 2, size - size // 2),
    lambda size, seed: nx.bipartite.random_graph(size // 2, size // 2, 0.6, seed),
    lambda size, seed: nx.Graph((n, n + size) for n in range(size)),
    lambda size, seed: nx.gn_graph(size, seed=seed),
    lambda size, seed: nx.gnm_random_graph(size, size + 1, seed),
    lambda size, seed: nx.gnm_random_graph(size, size + 1, seed, directed=True),
    lambda size, seed: nx.random_k_out_graph(size, 1, 1, seed=seed),  # it has loops
]
WORDS = dict(enumerate(["scout", "relay", "x", "y", "t", "id", "time", "node1", "node2", "tx"]))
ROBOTS = [int, lambda n: n + 1, lambda n: f"r{n}", lambda n: WORDS.get(n, f"uav_{n}")]
AMOUNTS = [
    lambda rng: 1,
    lambda rng: rng.randint(1, 5),
    lambda rng: rng.randint(0, 3),
    lambda rng: float(rng.randint(1, 9)),
    lambda rng: rng.choice([0.5, 1, 2]),
    lambda rng: rng.random(),
]


def write_random_list(rng, path):
    """Have networkx write a weighted graph. Gives the weights that its lines stand for."""
    shape = rng.choice(GRAPHS)(rng.choice([2, 3, 4, 5, 6, 7, 9, 12]), rng.randrange(1000))
    shape = nx.convert_node_labels_to_integers(shape)
    name, amount = rng.choice(ROBOTS), rng.choice(AMOUNTS)
    graph, edges = rng.choice([nx.Graph, nx.DiGraph])(), list(shape.edges())
    edges = rng.choice([edges, edges, edges[::-1], edges + [edge[::-1] for edge in edges]])
    graph.add_weighted_edges_from((name(i), name(j), amount(rng)) for i, j in edges)
    writer = rng.choice([nx.write_edgelist, *[nx.write_weighted_edgelist] * 3])
    writer(graph, path, delimiter=rng.choice(" ,\t"))
    return {(str(i), str(j)): w for i, j, w in graph.edges(data="weight") if w}


def outcome(api, path, caplog):
    """The names, the weights and the warnings, or else the refusal."""
    caplog.clear()
    try:
        swarm = api.load_swarm(path)
    except api.InputError as error:
        return None, str(error), []
    warnings = [one.message for one in caplog.records if one.levelname == "WARNING"]
    return list(swarm.names), weights(swarm), warnings


def test_weighted_lists_from_networkx_get_no_new_warning(release, tmp_path, caplog):
    path, compared = tmp_path / "g.txt", 0
    for seed in range(1000):
        meant = write_random_list(random.Random(seed), path)
        before = outcome(release("api"), path, caplog)
        if before[1] == meant:
            compared += 1
            assert outcome(api, path, caplog) == before, path.read_text()
    assert compared > 800


@pytest.mark.parametrize(
    "rows",
    [
        "0 3 1 / 0 4 5 / 1 3 2 / 1 5 3 / 2 4 1 / 2 5 4",
        "x,y / 1,4 / 2,5 / 3,6",
        "scout,1,5 / relay,2,3 / rover,2,4",
        "4 3 / 1 2 / 2 3 / 3 4",
        "4 4 3 / 1 2 1 / 2 3 1 / 3 4 1",
        "1 2 3 / 2 3 4 / 3 4 / 4 1",
        "0,1 / 1,1 / 1,2",
        "0,1,2 / 1,1,3 / 1,2,1 / 2,0,1",
        " / ".join(f"{n // 2} {4 + n % 3} {4 + (n + 1) % 3} 0.5" for n in range(9)),
    ],
)
def test_links_that_look_like_another_kind_of_table(release, tmp_path, caplog, rows):
    path = write(tmp_path, rows.replace(" / ", "\n") + "\n", "g.txt")
    names, found, _ = outcome(release("api"), path, caplog)
    assert names
    assert outcome(api, path, caplog)[:2] == (names, found)
