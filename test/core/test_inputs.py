"""Readings that are missing or wild: the robots' answer, and whether `settled` is honest."""

import math
import random
from dataclasses import replace

import networkx as nx
import numpy as np
import pytest

from alpha_centrality_ros import api
from alpha_centrality_ros.observation.bags.types import serialize
from alpha_centrality_ros.protocol.inputs import Input
from alpha_centrality_ros.protocol.settings import MIXINGS
from support.oracle import agreed
from support.seeds import seeds
from support.swarms import (
    change,
    from_links,
    line,
    network_of,
    random_swarm,
    settle,
    steps,
    tuned,
    upset,
)

HEAT = Input("heat", outlier_distance=3.0)
KINDS = [
    HEAT,
    Input("level", min=-20.0, max=60.0),
    Input("target", size=2),
    Input("spot", size=2, outlier_distance=2.0),
    Input("heading", angle=True),
    Input("bearing", angle=True, outlier_distance=0.3),
]
each_mixing = pytest.mark.parametrize("mixing", MIXINGS)


def sensing(swarm, inputs, x0):
    x0 = np.array(x0, dtype=float).reshape(len(swarm.names), -1)
    return replace(tuned(swarm, inputs=tuple(inputs)), x0=x0)


def reading(one, rng, absent):
    if rng.random() < absent:
        return [math.nan] * one.size
    if one.angle:
        return [rng.gauss(3, 0.1) + 2 * (rng.random() < 0.2)]
    wild = rng.choice([0, 0, 0, 10, 500, -1e6]) if one.outlier_distance or one.max else 0
    return [rng.gauss(20, 1) + wild * rng.uniform(0.5, 1) for _ in range(one.size)]


def run_to_rest(network, swarm, limit=20_000):
    """Step until all say that they are done. Whoever says so on the way must be right."""
    wanted, inputs = agreed(swarm), swarm.settings.inputs
    angles = np.repeat([one.angle for one in inputs], [one.size for one in inputs])
    allowed = 3 * swarm.settings.tolerance * np.where(angles, 1, np.maximum(abs(wanted), 1))
    for _ in range(limit):
        network.step()
        held = [network.robots[name].estimate for name in swarm.names]
        done = [one.status in ("settled", "undefined") for one in held]
        x = np.array([one.x for one in held])
        misses = np.where(angles, np.angle(np.exp(1j * (x - wanted))), x - wanted)
        right = np.where(np.isnan(wanted), np.isnan(x), abs(misses) <= allowed).all(axis=1)
        assert right[[one.settled for one in held]].all(), (network.round, x, wanted)
        if all(done) and right.all():
            return
    raise AssertionError(f"{held} never reached {wanted}")


def faulty_run(seed):
    rng = random.Random(seed)
    schedule, inputs = rng.choice(["free", "lockstep"]), rng.sample(KINDS, rng.randint(1, 2))
    swarm = random_swarm(seed, 7, mixing=MIXINGS[seed % 2], schedule=schedule, startup_timeout=10)
    absent = rng.choice([0, 0.3, 0.8])

    def readings():
        return [part for one in inputs for part in reading(one, rng, absent)]

    swarm = sensing(swarm, inputs, [readings() for _ in swarm.names])
    assert api.solve(swarm).x == pytest.approx(agreed(swarm), rel=1e-8, abs=1e-8, nan_ok=True)
    network = network_of(swarm, seed)
    network.loss, network.delay = rng.choice([0, 0.2, 0.4]), rng.choice([0, 0, 3])
    if seed % 3 == 0:
        run_to_rest(network, swarm)
    for _ in range(rng.randrange(2, 10)):
        steps(network, rng.choice([1, 3, 15, 40]))
        upset(network, swarm, rng)
        swarm.x0[place := rng.randrange(len(swarm.names))] = readings()
        change(network, swarm.names[place], x0=tuple(swarm.x0[place].tolist()))
    steps(network, 130)  # for the news to spread, over links that time out
    run_to_rest(network, swarm.without(set(swarm.names) - set(network.robots), network.cuts))


@pytest.mark.parametrize("seed", seeds(80))
def test_missing_and_wild_readings_through_random_faults(seed):
    faulty_run(seed)


@each_mixing
@pytest.mark.parametrize("size", [1, 2])
@pytest.mark.parametrize("wild", [30, 1e6])
@pytest.mark.parametrize("share", [0.4, 0.499, 0.4999999, 0.5001])
def test_a_wild_share_near_one_half_is_not_settled_early(mixing, size, wild, share):
    swarm = line(4, alpha=0.0, mixing=mixing)  # so that z is the influence
    swarm = replace(swarm, z=np.array([share, 1 - share, share, 1 - share]))
    x0 = [[value, 5][:size] for value in (wild, 20, wild, 20)]
    swarm = sensing(swarm, [replace(HEAT, size=size)], x0)
    run_to_rest(network_of(swarm), swarm, limit=1500)
    shift = 3 * min(share, 1 - share) / max(share, 1 - share)
    assert api.solve(swarm).x[0, 0] == pytest.approx(20 + shift if share < 0.5 else wild - shift)


@each_mixing
def test_two_equal_camps_have_no_answer(mixing):
    graph, inputs = nx.cycle_graph(4), {"heat": {"outlier_distance": 3}, "level": {}}
    x0 = [{"heat": heat, "level": 7} for heat in (20, 500, 21, 501)]
    swarm = api.make_swarm(graph, inputs=inputs, x0=x0, mixing=mixing)
    for result in (api.solve(swarm), api.simulate(swarm, max_rounds=2000)):
        assert result.x == pytest.approx(np.array([[math.nan, 7]] * 4), nan_ok=True)
        assert result.settled is not False


@each_mixing
@pytest.mark.parametrize("from_the_start", [False, True])
def test_wild_sensors_do_bounded_harm_in_every_round(mixing, from_the_start):
    calm = [20 + 0.1 * n for n in range(10)]
    wild = [500, *calm[1:6], 1e6, *calm[7:]]
    swarm = sensing(line(10, alpha=0.2, mixing=mixing), [HEAT], wild if from_the_start else calm)
    network, answers = network_of(swarm), []
    network.loss = 0.3
    for number in range(500):
        if number == 200:
            for name, value in zip(swarm.names, wild, strict=True):
                change(network, name, x0=(value,))
        network.step()
        answers += [robot.estimate.x[0] for robot in network.robots.values()]
    assert 20 <= np.nanmin(answers) <= np.nanmax(answers) < 22.5
    assert not np.isnan(answers[2000:]).any()
    far = [name for name, robot in network.robots.items() if robot.standings[0].far]
    assert far == ["r1", "r7"]


def noisy(mixing, readings, rounds, far=3.0):
    """Each round's estimates on a ring of ten. `readings` gives the true ones for a round."""
    ring = from_links([(n, (n + 1) % 10) for n in range(10)], alpha=0.2, mixing=mixing)
    swarm = sensing(ring, [replace(HEAT, outlier_distance=far)], [math.nan] * 10)
    network, rng, found = network_of(swarm), random.Random(0), []
    for number in range(rounds):
        for robot, value in zip(network.robots.values(), readings(number), strict=True):
            robot.read(slice(1), [value + rng.gauss(0, 0.05)])
        network.step()
        found.append([robot.estimate.x[0] for robot in network.robots.values()])
    return np.array(found)


@each_mixing
@pytest.mark.parametrize("wild", [500, 65535, 2.0**64, 1e29])
def test_noisy_sensors_of_which_four_in_ten_are_wild(mixing, wild):
    x = noisy(mixing, lambda _: [wild, 20, wild, 20, 20] * 2, 150)
    assert np.nanmax(abs(x - 20)) < 2.2
    assert not np.isnan(x[60:]).any()
    late = {True: 20, False: math.nan}
    x = noisy(mixing, lambda n: [wild, late[n > 100], wild, *[late[n > 100]] * 2] * 2, 250)
    assert x[90] == pytest.approx([wild] * 10, rel=1e-3)  # they spoke first
    assert abs(x[170:] - 20).max() < 2.2


@each_mixing
def test_a_huge_reading_that_came_first_is_never_settled_on(mixing):
    swarm = sensing(line(6, alpha=0.2, mixing=mixing), [HEAT], [2.0**64] + [math.nan] * 5)
    network = network_of(swarm)
    steps(network, 150)
    for place in range(1, 6):
        swarm.x0[place] = 20
        change(network, swarm.names[place], x0=(20.0,))
    steps(network, 6)
    run_to_rest(network, swarm, limit=300)


@each_mixing
def test_a_value_that_outruns_the_outlier_distance_is_still_followed(mixing):
    x = noisy(mixing, lambda number: [0.15 * number] * 10, 200, far=0.3)
    assert abs(x[60:] - 0.15 * np.arange(60, 200)[:, None]).max() < (
        1 if mixing != "cascade" else 4
    )


@each_mixing
def test_noisy_equal_camps_never_give_the_middle(mixing):
    x = noisy(mixing, lambda _: [20, 500] * 5, 300)
    assert not (abs(x - 260) < 230).any()


@each_mixing
def test_the_answer_goes_with_the_last_reading_and_comes_with_the_next(mixing):
    swarm = sensing(line(6, alpha=0.3, mixing=mixing), [Input("heat")], [20] + [math.nan] * 5)
    network = network_of(swarm)
    run_to_rest(network, swarm)
    change(network, "r1", x0=(math.nan,))
    steps(network, 30)
    for _ in range(300):
        network.step()
        assert all(math.isnan(robot.estimate.x[0]) for robot in network.robots.values())
    assert {robot.state.status for robot in network.robots.values()} == {"undefined"}
    change(network, "r6", x0=(31.0,))
    for _ in range(30):
        network.step()
        held = [robot.estimate.x[0] for robot in network.robots.values()]
        assert all(math.isnan(x) or x == pytest.approx(31) for x in held)
    assert held == pytest.approx([31] * 6)


@each_mixing
def test_jitter_of_a_wild_sensor_unsettles_nobody(mixing):
    swarm = sensing(line(4, alpha=0.2, mixing=mixing, tolerance=1e-3), [HEAT], [20, 21, 20, 1e6])
    network = network_of(swarm)
    run_to_rest(network, swarm)
    steps(network, 50)
    for number in range(100):
        change(network, "r4", x0=(1e6 + 1000 * (number % 7),))
        assert all(state.settled for state in network.step())


@each_mixing
def test_inputs_work_with_range_and_control(mixing):
    start = {name: [1.5 * n, 0] for n, name in enumerate("abcde")}
    x0 = {"a": 20, "b": None, "c": 21, "d": 900, "e": 22}
    inputs = {"heat": {"outlier_distance": 3}}
    swarm = api.make_swarm(
        start=start, range=2, x0=x0, inputs=inputs, target="equal", alpha=0.2, mixing=mixing
    )
    result = api.simulate(swarm, api.Faults(loss=0.2))
    assert (result.settled, result.control.status) == (True, "applied")
    assert result.x.ravel() == pytest.approx([22] * 5, rel=1e-5)  # 21, and a third of 3


def test_a_neighbour_with_other_inputs_is_refused_by_name():
    swarm = sensing(line(2, alpha=0.2), [HEAT], [20, 21])
    network = network_of(swarm)
    network.configs["r2"] = tuned(swarm, inputs=(Input("heat"),)).config("r2")
    network.start("r2")
    steps(network, 3)
    assert "inputs=heat:1' and ours are" in network.robots["r1"].notices[0].text


def test_with_two_inputs_and_eight_neighbours_a_state_fits_one_frame():
    inputs = {"heat": {"outlier_distance": 3}, "target": {"size": 2, "outlier_distance": 1}}
    x0 = [{"heat": 20 + n, "target": [n, 1]} for n in range(9)]
    names = [f"robot{n}" for n in range(9)]
    graph = nx.complete_graph(names)
    network = network_of(swarm := api.make_swarm(graph, inputs=inputs, x0=x0, mixing="accelerated"))
    sizes = [len(serialize(state)) for _ in range(30) for state in network.step()]
    assert 1000 < max(sizes) <= 1416
    settle(network, swarm)
