"""Changing a simulated swarm as it runs, and the exact answer for what is left at the end."""

import math
import pickle
import random

import networkx as nx
import numpy as np
import pytest

from alpha_centrality_ros import api
from support.swarms import ROOT, case

FAST = {"mixing": "accelerated", "alpha": 0.2}
INPUTS = {"heat": {"max": 100}, "spot": {"size": 2}}


def line(**options):
    return api.make_swarm(nx.path_graph(["a", "tb-2", 3]), **{"x0": [1, 2, 6], **FAST, **options})


def ranged(**options):
    start = {"a": [0, 0], "b": [2, 0], "c": [4, 0]}
    return api.make_swarm(start=start, range=3, x0=[1, 2, 6], **{**FAST, **options})


def at(when, name, **values):
    return lambda number, robots: number == when and robots[name].set(**values)


def always(name, **values):
    return lambda _, robots: robots[name].set(**values)


def assert_reached(result, weights, z=1.0, x0=(1, 2, 6), alpha=0.2):
    """Both the robots and `exact` have the answer for this matrix."""
    size = len(weights)
    c = np.linalg.solve(np.eye(size) - alpha * np.transpose(weights), np.ones(size) * z)
    assert result.settled
    np.testing.assert_allclose(result.exact.c, c)
    if nx.is_connected(nx.from_numpy_array(np.array(weights))):
        np.testing.assert_allclose(result.exact.x[:, 0], c @ x0 / c.sum())
    assert result.errors().max() < 2e-6


def test_the_callback_sees_what_the_history_holds():
    seen = {}

    def look(number, robots):
        seen[number] = {
            name: (one.c, one.c_bar, *one.x, *one.estimate, one.settled)
            for name, one in robots.items()
        }

    swarm, faults = line(mixing="cascade"), api.Faults(loss=0.2, stop=[("a", 4)])
    result = api.simulate(swarm, faults, history=True, on_round=look)
    assert result.history == api.simulate(swarm, faults, history=True).history
    assert list(seen) == list(range(1, result.rounds + 1))
    columns = result.history.to_dict()
    titles = ("round", "robot", "c", "c_bar", "x", "estimate", "settled")
    rows = list(zip(*(columns[title] for title in titles), strict=True))
    assert [(n, name, *row) for n in seen for name, row in seen[n].items()] == rows[3:]


def test_robots_go_by_the_users_names():
    def look(number, robots):
        if number < 40:
            return
        middle, gone = robots["tb-2"], robots["a"]
        assert (list(robots), len(robots)) == (["tb-2", "3"], 2)
        assert (3 in robots, "a" in robots, "q" in robots) == (True, False, False)
        assert (robots.get("a"), robots[3].name, robots["tb_2"]) == (None, "3", middle)
        assert (middle.neighbors, middle.weights) == (("3",), {"a": 1, "3": 1})
        assert (middle.z, middle.x0.tolist(), middle.position) == (1, [2], None)
        assert (gone.running, gone.status, gone.neighbors) == (False, "down", ())
        assert np.isnan([gone.c, gone.c_bar, *gone.x, *gone.estimate]).all()
        with pytest.raises(api.InputError, match="no robot 'q'"):
            robots["q"]
        with pytest.raises(AttributeError):
            middle.z = 2
        kept.append(middle)

    kept = []
    api.simulate(line(), api.Faults(stop=[("a", 1)]), rounds=40, on_round=look)
    with pytest.raises(api.InputError, match="only while on_round runs"):
        kept[0].set(z=2)


@pytest.mark.parametrize("mixing", ["cascade", "accelerated"])
@pytest.mark.parametrize("schedule", ["free", "lockstep"])
def test_a_change_in_the_last_round_prolongs_the_run(mixing, schedule):
    swarm = line(mixing=mixing, schedule=schedule)
    last = api.simulate(swarm).rounds
    path, heavier = nx.to_numpy_array(nx.path_graph(3)), [[0.5, 3, 0], [1, 0, 1], [0, 1, 0]]
    for values, wanted in [
        ({"x0": np.float32(9)}, {"weights": path, "x0": [9, 2, 6]}),
        ({"z": np.int64(4)}, {"weights": path, "z": [4, 1, 1]}),
        ({"weights": {"tb-2": 3, "a": 0.5}}, {"weights": heavier}),
    ]:
        assert_reached(api.simulate(swarm, on_round=at(last, "a", **values)), **wanted)
    cut_short = api.simulate(swarm, rounds=last, on_round=at(last, "a", x0=9))
    assert (cut_short.settled, cut_short.exact.readings[0, 0]) == (False, 9)


def test_a_run_ends_if_the_same_values_are_set_again_and_not_otherwise():
    def to_and_fro(_, robots):
        robots["a"].set(z=5, position=[0, 0], x0={"heat": None})
        robots["a"].set(z=robots["a"].z - 3, position=[1, 1], x0=robots["a"].x0)

    swarm = line(inputs={"heat": {}})
    assert api.simulate(swarm, max_rounds=200, on_round=to_and_fro).settled
    result = api.simulate(
        swarm, max_rounds=100, on_round=lambda n, robots: robots["a"].set(x0=1 + n * 1e-12)
    )
    assert (result.rounds, result.settled) == (100, False)


def test_a_change_holds_over_a_restart():
    faults = api.Faults(stop=[("a", 3)], start=[("a", 10)])
    result = api.simulate(line(), faults, on_round=at(5, "a", x0=[9], z=2))
    assert_reached(result, nx.to_numpy_array(nx.path_graph(3)), [2, 1, 1], [9, 2, 6])


def test_readings_are_set_by_input():
    swarm = line(inputs=INPUTS, x0=[{"heat": 1, "spot": [1, 2]}, {"heat": 2}, {"heat": 6}])

    def sense(_, robots):
        robots["a"].set(x0={"heat": None})
        robots["tb-2"].set(x0={"heat": 500})  # above the max
        robots[3].set(x0=None)
        robots[3].set(x0={"spot": np.array([3, 4])})

    result = api.simulate(swarm, on_round=sense)
    for one in (result, result.exact):
        assert one.inputs(3)["heat"].x is None
        assert one.inputs(3)["spot"].x == pytest.approx([2, 3])
    assert result.errors().max() < 2e-6


def test_a_series_is_read_by_its_labels():
    pd = pytest.importorskip("pandas")
    weights = pd.Series({3: 2.0, "a": 0.5})
    result = api.simulate(line(), on_round=always("tb-2", weights=weights))
    assert_reached(result, [[0, 1, 0], [0.5, 0, 2], [0, 1, 0]])
    swarm = line(inputs={"p": {}, "q": {}}, x0=None)
    result = api.simulate(swarm, on_round=always("a", x0=pd.Series({"q": 1, "p": 2})))
    assert result.exact.x[0] == pytest.approx([2, 1])
    moved = always("a", position=pd.Series({"y": 1, "x": 2}))
    assert api.simulate(swarm, on_round=moved).positions == {"a": (2, 1)}
    with pytest.raises(api.InputError, match="position of a"):
        api.simulate(swarm, on_round=always("a", position=pd.Series({"north": 1, "east": 2})))


@pytest.mark.parametrize(
    ("inputs", "values", "cause"),
    [
        (None, {"z": -1}, "z of a must not be negative"),
        (None, {"z": "two"}, "z of a must be a number"),
        (None, {"z": None}, "z of a must be a number"),
        (None, {"x0": math.nan}, "x0 of a must be a finite"),
        (None, {"x0": [1, 2]}, "x0 of a has length 2, not 1"),
        (None, {"x0": None}, "only in a swarm with inputs"),
        (None, {"x0": {"heat": 1}}, "x0 of a must be a number"),
        (None, {"x0": 1j}, "x0 of a cannot be 1j"),
        (None, {"weights": [1]}, "must be a map by robot"),
        (None, {"weights": {"q": 1}}, "no robot 'q'"),
        (None, {"weights": {3: 1}}, "no link between a and 3"),
        (None, {"weights": {"tb-2": math.inf}}, "a gives tb-2 must be a finite"),
        (None, {"position": [1]}, "position of a has length 1"),
        (None, {"position": [1, math.nan]}, "position of a must be a finite"),
        (INPUTS, {"x0": {"heta": 1}}, "did you mean 'heat'"),
        (INPUTS, {"x0": {"spot": 1}}, "spot of a has length 1, not 2"),
        (INPUTS, {"x0": 1}, "x0 of a has length 1, not 3"),
    ],
)
def test_a_bad_value_names_its_cause_and_changes_nothing(inputs, values, cause):
    def spoil(_, robots):
        with pytest.raises(api.InputError, match=cause):
            robots["a"].set(**{"z": 7, "weights": {"tb-2": 2}, **values})

    swarm = line(inputs=inputs, x0=None) if inputs else line()
    exact = api.simulate(swarm, rounds=1, on_round=spoil).exact
    assert exact.c == pytest.approx(api.solve(swarm).c)


def test_on_round_must_be_a_function():
    with pytest.raises(api.InputError, match="on_round must be a function"):
        api.simulate(line(), on_round=3)


@pytest.mark.parametrize(
    ("position", "weights"),
    [
        ([1, 1], 1 - np.eye(3)),
        ([9, 0], [[0, 1, 0], [1, 0, 0], [0, 0, 0]]),
    ],
)
def test_range_follows_a_robot_that_is_moved(position, weights):
    last = api.simulate(ranged()).rounds
    result = api.simulate(ranged(), on_round=at(last, "c", position=position))
    assert_reached(result, weights)
    assert result.positions == {"a": (0, 0), "b": (2, 0), "c": tuple(position)}
    early = api.simulate(ranged(), rounds=1, on_round=at(1, "c", position=position))
    assert early.exact.c == pytest.approx(result.exact.c)


def test_the_run_waits_for_a_move_that_could_pass_for_noise():
    swarm = api.make_swarm(start={"a": [0, 0], "b": [2.95, 0]}, range=3, **FAST)
    last = api.simulate(swarm).rounds
    result = api.simulate(swarm, on_round=at(last, "b", position=[3.05, 0]))
    assert_reached(result, np.zeros((2, 2)))


def test_weights_that_fall_with_distance_leave_the_links_to_range():
    def rule(number, robots):
        robots["c"].set(position=[4, 0] if number < 25 else [-1, 0.5])
        for one in robots.values():
            far = {n: math.dist(one.position, robots[n].position) for n in one.neighbors}
            one.set(weights={name: 1 / metres for name, metres in far.items()})
            assert all(one.weights.get(name, 1 / far[name]) == 1 / far[name] for name in far)

    near = 1 / math.hypot(1, 0.5)
    result = api.simulate(ranged(), api.Faults(loss=0.1), on_round=rule, max_rounds=1000)
    assert_reached(result, [[0, 0.5, near], [0.5, 0, 0], [near, 0, 0]])


def test_weights_that_diverge_end_the_run_and_have_no_exact_answer():
    result = api.simulate(line(), max_rounds=2000, on_round=always("a", weights={"tb-2": 50}))
    assert (result.settled, result.rounds < 2000) == (False, True)
    with pytest.raises(api.InputError, match=r"alpha 0\.2 is too large for the weights at the end"):
        _ = result.exact

    def relent(number, robots):
        robots["a"].set(weights={"tb-2": 50 if number < result.rounds else 1})

    assert_reached(api.simulate(line(), on_round=relent), nx.to_numpy_array(nx.path_graph(3)))


def test_exact_is_for_the_survivors_and_the_links_that_work():
    swarm = api.make_swarm(nx.complete_graph("abcd"), x0=[1, 2, 6, 50], **FAST)
    faults = api.Faults(
        stop=[("d", 5)], cut_one_way=[("a", "c", 5)], cut=[("a", "b", 2)], mend=[("a", "b", 9)]
    )
    result = api.simulate(swarm, faults)
    swarm.z[:], swarm.x0[:], swarm.weights.data[:] = 5, 0, 3  # too late to matter
    assert "exact" not in vars(result)
    assert_reached(pickle.loads(pickle.dumps(result)), nx.to_numpy_array(nx.path_graph(3)))
    assert result.exact is result.exact.exact
    with pytest.raises(api.InputError, match="lacks d"):
        api.solve(nx.complete_graph("abcd")).errors(result.exact)


def test_exact_is_empty_if_no_robot_is_left():
    result = api.simulate(line(), api.Faults(stop=[("a", 1), ("tb-2", 1), ("3", 1)]))
    assert (result.exact.names, result.exact.x.shape, len(result.errors())) == ((), (0, 1), 0)


def test_exact_follows_control():
    change = at(30, "r1", z=0.5, weights={"r2": 2, "r1": 4})
    result = api.simulate(case("control6"), api.Faults(cut=[("r3", "r6", 9)]), on_round=change)
    assert result.exact.control.cost == pytest.approx(result.control.cost)
    assert result.exact.control.cost != pytest.approx(4.6742, 0.01)
    assert result.errors().max() < 2e-6


@pytest.mark.slow
def test_exact_follows_robots_that_drive():
    swarm = api.load_swarm(ROOT / "config" / "scatter15.yaml")

    def look(_, robots):
        places.append(robots[swarm.names[0]].position)
        with pytest.raises(api.InputError, match="motion drives it"):
            robots[swarm.names[0]].set(position=[0, 0])

    places = []
    result = api.simulate(swarm, on_round=look)
    assert tuple(places[-1]) == result.positions[swarm.names[0]] != tuple(places[0])
    assert result.errors().max() < 2e-6 < result.errors(api.solve(swarm)).max()


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(24))
def test_whatever_changes_a_settled_run_has_reached_its_exact_answer(seed):
    rng, names = random.Random(seed), "abcde"
    options = {"mixing": rng.choice(["cascade", "accelerated"]), "x0": [1, 2, 6, None, 9]}
    options["target"] = "equal" if seed % 3 == 0 else None
    if seed % 2:
        options |= {"range": 2, "start": [[n, n % 2] for n in range(5)], "max_neighbors": 3}
    graph = nx.cycle_graph(names)
    graph.remove_edges_from(list(graph.edges)[2:] if seed % 2 else [])
    swarm, left = api.make_swarm(graph, **options), [6]

    def meddle(number, robots):
        resting = all(one.settled for one in robots.values())
        if left[0] and (resting or rng.random() < 0.03):
            left[0] -= 1
            one = robots[rng.choice(names)]
            others = names if seed % 2 else list(one.weights)
            choices = {
                "x0": rng.choice([None, rng.uniform(1, 9)]),
                "z": rng.uniform(0.1, 3),
                "weights": {rng.choice(others): rng.choice([0, 1, rng.uniform(0, 3)])},
                "position": [rng.uniform(0, 4), rng.uniform(0, 1)],
            }
            one.set(**dict(rng.sample(sorted(choices.items()), rng.randint(1, 2))))

    faults = api.Faults(
        loss=0.2, delay=seed % 3, stop=[("c", 40)], start=[("c", 70)] * (seed % 4 > 1),
        cut=[("a", "b", 20)] * (seed % 5 == 0), seed=seed,
    )  # fmt: skip
    result = api.simulate(swarm, faults, on_round=meddle, max_rounds=5000)
    assert result.rounds < 5000
    assert result.errors().max() < 1e-5
