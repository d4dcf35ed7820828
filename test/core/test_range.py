"""Links that follow range, and open swarms."""

import cmath
import math
import random
from dataclasses import replace

import networkx as nx
import numpy as np
import pytest
from PIL import Image

from alpha_centrality_ros.api import Faults, InputError, load_swarm, make_swarm, simulate, solve
from alpha_centrality_ros.interface.parameter_file import read_plan
from alpha_centrality_ros.interface.parameters import from_parameters
from alpha_centrality_ros.observation.bags.types import serialize
from alpha_centrality_ros.observation.frames import Film
from alpha_centrality_ros.observation.view import SwarmView
from alpha_centrality_ros.protocol.messages import Announcement
from alpha_centrality_ros.swarm.file.reading import parse_swarm
from alpha_centrality_ros.swarm.file.writing import swarm_text
from alpha_centrality_ros.swarm.ranging import linked_at
from support.cli import cli, refusal
from support.speed import UDP_PAYLOAD
from support.swarms import ROOT, names, network_of, settle, states_of, steps, write

MIXED = """range: 2
robots:
  a: {start: [0, 0], x0: 1, weights: {b: 3, far: 2}}
  b: {start: [2, 0], x0: 5}
  c: {start: [3, 1], x0: 9, weights: {b: 0}}
  far: {start: [50, 0], x0: 20}
links: [[c, far]]
"""


def placed(points, **settings):
    starts = [(at.real, at.imag) for at in map(complex, points)]
    settings = {"range": 3, "mixing": "accelerated", **settings}
    return make_swarm(names=names(len(starts)), start=starts, x0=range(len(starts)), **settings)


def graph_of(network):
    graph = nx.empty_graph(network.robots)
    for name, robot in network.robots.items():
        graph.add_edges_from((name, link.name) for link in robot.neighborhood.up)
    return graph


def test_given_weights_and_links_hold_beside_those_that_range_makes(tmp_path):
    swarm = load_swarm(write(tmp_path, MIXED))
    wanted = [[0, 3, 0, 2], [1, 0, 1, 0], [0, 0, 0, 1], [0, 0, 1, 0]]
    for one in (swarm, parse_swarm(swarm_text(swarm), "bag")):
        assert one.weights.toarray().tolist() == wanted
    network = network_of(swarm)
    settle(network, swarm)
    network.positions["b"] = 20j
    moved = linked_at(swarm, network.positions)
    assert moved.weights.toarray()[:2, :3].tolist() == [[0, 3, 0], [0, 0, 0]]
    settle(network, moved)


def test_a_split_file_holds_no_link_that_range_makes(tmp_path):
    path = write(tmp_path, "pose_topic: /mocap/{robot}\nangles: [1]\n" + MIXED)
    assert cli("split", path, "-o", tmp_path / "robots").status == 0
    for name in ("a", "b", "c"):
        values = read_plan(tmp_path / "robots" / f"{name}.yaml").parameters("alpha_centrality")
        assert from_parameters(name, values) == load_swarm(path).config(name)
        assert values["pose_topic"] == "/mocap/{robot}"
    assert not placed([0, 1]).config("r1").weights


@pytest.mark.parametrize("noise", [0.01, 0.05])
@pytest.mark.parametrize("motion", ["rest", "convoy", "wobble"])
@pytest.mark.parametrize("distance", [2.97, 3, 3.03, 3.15])
def test_a_link_does_not_flicker_at_the_edge(noise, motion, distance):
    network, rng, linked = network_of(placed([0, 2.5])), random.Random(1), []
    network.loss = 0.1
    for turn in range(1500):
        shift = 0.03 * turn * (motion == "convoy")
        gap = min(2.5 + 0.002 * turn, distance) + 0.08 * math.sin(turn / 12) * (motion == "wobble")
        for name, at in (("r1", shift), ("r2", shift + gap)):
            network.positions[name] = at + complex(rng.gauss(0, noise), rng.gauss(0, noise))
        network.step()
        linked.append(bool(network.robots["r1"].neighborhood.up))
    assert linked[100]
    assert np.count_nonzero(np.diff(linked[100:])) <= 3


@pytest.mark.parametrize(("distance", "linked"), [(3.02, False), (2.98, True), (3.25, False)])
@pytest.mark.parametrize("start", [1, 2.9, 3.1, 9])
def test_at_rest_the_graph_does_not_depend_on_the_way_there(start, distance, linked):
    network = network_of(placed([0, start]))
    for at in [start] * 60 + [*np.linspace(start, distance, 30)] + [distance] * 200:
        network.positions["r2"] = complex(at)
        network.step()
    assert graph_of(network).has_edge("r1", "r2") == linked
    assert not any(robot.notices for robot in network.robots.values())


def clusters(seed):
    """Crowds that are joined only by links far longer than those within them."""
    rng = random.Random(seed)
    size = rng.choice([0, 0.01, 0.2])
    return [2.5 * (n % 3) + cmath.rect(size * rng.random(), rng.uniform(0, 7)) for n in range(27)]


@pytest.mark.parametrize("seed", range(40))
def test_the_bound_never_splits_what_the_range_connects(seed):
    rng = random.Random(seed)
    grid = [complex(n % 6, n // 6) for n in range(36)]
    cloud = [complex(rng.uniform(0, 12), rng.uniform(0, 6)) for _ in range(40)]
    points, most = rng.choice([clusters(seed), grid, cloud]), rng.choice([1, 3, 6, 12])
    bounded, free = placed(points, max_neighbors=most), placed(points, max_neighbors=1000)
    assert bounded.groups() == free.groups()
    assert np.diff(bounded.adjacency.indptr).max() <= max(most, 6)


@pytest.mark.parametrize("seed", range(4))
def test_the_robots_find_that_graph_themselves(seed):
    swarm = placed(clusters(seed), max_neighbors=6, range="any" if seed == 3 else 3)
    network = network_of(swarm, seed)
    network.loss = 0.1 * seed
    for _ in range(60):
        assert max(len(state.links.neighbors) for state in network.step()) <= 6
    settle(network, swarm, limit=600)
    for name in swarm.names[:3]:
        network.stop(name)
    settle(network, linked_at(swarm.without(swarm.names[:3])), limit=800)


def test_nor_does_it_where_the_radio_fails_within_range():
    """Two crowds in one place, of which only two robots hear each other."""
    swarm = placed([0] * 20, max_neighbors=6)
    cuts = [(a, b, 0) for a in swarm.names[:10] for b in swarm.names[10:]][1:]
    result = simulate(swarm, Faults(cut=cuts), max_rounds=1000)
    assert result.settled
    assert np.ptp(result.x) < 1e-4


@pytest.mark.parametrize("fault", ["restarts", "has another length of x0"])
@pytest.mark.slow
def test_nor_where_the_robot_between_two_crowds_is_of_no_use(fault):
    points = [2 * (n % 2) + cmath.rect(0.1, n) for n in range(16)]
    swarm = placed([*points, 1], range=4, max_neighbors=6)
    network = network_of(swarm)
    if fault != "restarts":
        network.configs["r17"] = replace(network.configs["r17"], x0=(5.0, 5.0))
        network.start("r17")
    for turn in range(400):
        if fault == "restarts" and turn % 25 in (0, 12):
            (network.start if turn % 25 else network.stop)("r17")
        network.step()
        assert turn < 150 or nx.is_connected(graph_of(network).subgraph(swarm.names[:16]))


def test_small_moves_are_followed_as_quickly_the_tenth_time_and_noise_is_not():
    network, rng = network_of(placed([0, 3.15])), random.Random(0)
    for turn in range(10):
        network.positions["r2"] = 3.15 if turn % 2 else 2.9
        steps(network, 150)
        assert graph_of(network).has_edge("r1", "r2") != turn % 2
        steps(network, 150)
    for _ in range(1000):
        network.positions["r2"] = complex(rng.gauss(3.05, 0.09), rng.gauss(0, 0.09))
        network.step()
        assert not graph_of(network).has_edge("r1", "r2")


def test_simulate_ends_when_robots_close_in_and_diverge(tmp_path):
    robots = "robots: {a: {start: [0, 0]}, b: {start: [2.5, 0]}, c: {start: [5, 0]}}"
    path = write(tmp_path, "range: 3\nalpha: 0.6\nmotion: {}\n" + robots)
    outcome = cli("simulate", path, "--max-rounds", 5000)
    assert (outcome.status, "the centrality diverges, as alpha" in outcome.err) == (1, True)
    assert "in 5000 rounds" not in outcome.err
    assert "error" not in outcome.out


@pytest.mark.slow
def test_sixty_robots_in_one_spot_send_messages_that_fit_one_frame():
    swarm = placed([0] * 60, target="equal")
    network = network_of(replace(swarm, x0=np.hstack([swarm.x0] * 2)))
    sizes = [len(serialize(state)) for _ in range(90) for state in network.step()[::10]]
    sizes += [len(serialize(one)) for one in network.announcements.values()]
    assert max(sizes) <= UDP_PAYLOAD
    assert nx.is_connected(graph_of(network))


def test_a_robot_joins_an_open_swarm_that_never_heard_of_it():
    swarm = make_swarm(names=["a", "b", "new"], x0=[0, 3, 12], range="any")
    network = network_of(swarm.without({"new"}))
    assert {state.status for _ in range(30) for state in network.step()} == {"starting"}
    settle(network, swarm.without({"new"}))
    network.configs["new"] = make_swarm(names=["new"], x0=12, range="any").config("new")
    network.configs["odd"] = make_swarm(names=["odd"], range="any", alpha=0.1).config("odd")
    network.start("new")
    network.start("odd")
    assert settle(network, swarm).x[0] == pytest.approx(5)
    (notice,) = network.robots["a"].notices
    assert notice.text.startswith("no link with odd: its settings are 'alpha=0.1")


@pytest.mark.parametrize(
    ("robot", "position"),
    [
        ("a/b", [1, 0]),
        ("", [1, 0]),
        ("x" * 300, [1, 0]),
        ("x", [math.nan, 0]),
        ("x", [1.0]),
        ("x", [1e308] * 2),
    ],
)
def test_a_bad_announcement_makes_no_link(robot, position):
    network = network_of(placed([0]))
    own = network.robots["r1"]
    own.hear(Announcement(robot, 1, own.state.settings, position, True, [], [], []))
    own.hear(Announcement("good", 1, own.state.settings, [1, 0], True, [], [], []))
    assert network.step()[0].links.neighbors == ("good",)


def test_the_error_column_follows_the_graph():
    swarm = placed([0, 2, 4])
    network, seen = network_of(swarm), SwarmView(swarm)
    network.positions["r3"] = -1 + 0j
    settle(network, linked_at(swarm, network.positions))
    for name, state in states_of(network).items():
        seen.hear(name, state, 0)
    assert max(robot.error for robot in seen.robots(0)) < 2e-6
    assert abs(network.robots["r1"].state.c - solve(swarm).c[0]) > 0.1


def test_simulate_gathers_the_example_and_plot_animates_it(tmp_path):
    path, bag = ROOT / "config" / "scatter15.yaml", tmp_path / "bag"
    swarm, outcome = load_swarm(path), cli("simulate", path, "--json", "--record", bag)
    assert (outcome.status, cli("check", path).err) == (0, "")
    at = {name: complex(*one["position"]) for name, one in outcome.json["robots"].items()}
    film = Film(bag)
    assert len(film.frames[10].links) < 30 < 45 < len(film.frames[-1].links)
    for name, one in outcome.json["robots"].items():
        assert abs(at[name] - complex(*one["x"]) - swarm.motion.offsets[name]) <= 0.03
    assert film.frames[-1].positions == pytest.approx(list(at.values()))


def test_a_gif_has_a_frame_for_each_round_of_a_short_run(tmp_path):
    cli("simulate", write(tmp_path, MIXED), "--rounds", 7, "--record", tmp_path / "bag")
    assert cli("plot", tmp_path / "bag", "-o", tmp_path / "run.gif").status == 0
    with Image.open(tmp_path / "run.gif") as image:
        assert image.n_frames == 8
    assert (ROOT / "docs" / "scatter.gif").stat().st_size < 1.5e6


def test_check_warns_of_a_fixed_alpha_and_of_places_out_of_range(tmp_path):
    row = "range: 1.5\nrobots:\n" + "".join(f"  r{n}: {{start: [{n}, 0]}}\n" for n in range(6))
    crowded = cli("check", write(tmp_path, "alpha: 0.3\n" + row))
    assert (crowded.status, "Up to 0.199999 is safe" in crowded.err) == (0, True)
    assert cli("check", write(tmp_path, "alpha: 0.19\n" + row)).err == ""
    apart = row.replace("[5, 0]", "[5, 0], offset: [9, 0]") + "motion: {}"
    assert "split into" in cli("check", write(tmp_path, apart), "--json").json["warnings"][0]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("range: 3\npose_frame: start\nrobots: {a: }", ":2: with pose_frame: start, a needs"),
        ("range: 0\nrobots: {a: }", ":1: range must be positive"),
        ("range: 3 m\nrobots: {a: }", ":1: range must be a number or any"),
        ("range: any\nmax_neighbors: 0\nrobots: {a: }", ":2: max_neighbors must be at least 1"),
        ("pose_topic: pose\nrobots: {a: }", ":1: pose_topic needs a range"),
        ("range: 3\npose_topic: /p\nrobots: {a: {start: [0, 0]}, b: {start: [1, 0]}}", "share"),
    ],
)
def test_refusals(tmp_path, text, cause):
    assert cause in refusal("solve", write(tmp_path, text))


def test_make_swarm_needs_the_starts():
    with pytest.raises(InputError, match="must have a start"):
        make_swarm([[0, 1], [1, 0]], range=3)
    assert make_swarm(start={"a": (0, 0), "b": (0.1 + 0.2, 0)}, range=0.3).adjacency.nnz == 2
