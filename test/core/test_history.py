"""Histories, from the simulator and from bags."""

import pickle
import tracemalloc
from dataclasses import replace

import networkx as nx
import numpy as np
import pytest

from alpha_centrality_ros import api
from alpha_centrality_ros.observation.bags import types
from alpha_centrality_ros.observation.bags.writer import BagWriter
from alpha_centrality_ros.simulation.simulator import Simulation
from support.cli import cli
from support.paper import trajectory
from support.swarms import ROOT, case, write

LINKS = "links: [[7, tb-2], [tb-2, a], [a, 7]]\n"
PLAIN = LINKS + "robots: {tb-2: {x0: [1, 2], z: 0}, a: {x0: [3, 5]}, 7: {x0: [0, 1]}}\n"
SENSED = f"""{LINKS}
inputs: {{heat: {{outlier_distance: 3}}, heading: {{angle: true}}}}
robots: {{a: {{x0: {{heat: 20, heading: 3}}}}, 7: {{x0: {{heat: 21, heading: -3}}}}, tb-2: {{}}}}
"""


def test_a_history_is_the_papers_trajectory():
    swarm = case("paper15")
    history, wanted = api.simulate(swarm, rounds=40, history=True).history, trajectory(swarm, 40)
    assert (history.names, history.rounds.tolist()) == (tuple(swarm.names), list(range(41)))
    np.testing.assert_allclose(np.dstack([history.c, history.c_bar, history.x]), wanted, atol=1e-9)
    y = (wanted[1:, :, :1] / wanted[1:, :, 1:2] - 1) * swarm.x0
    np.testing.assert_allclose(history.y[1:], y, atol=1e-9)
    assert not history.y[0].any()  # also where z is zero
    assert (history.readings == swarm.x0).all()


def test_a_history_changes_nothing_and_ends_as_the_result_does():
    swarm, faults = api.make_swarm(nx.path_graph("abc"), x0=[1, 2, 6]), api.Faults(loss=0.3)
    plain, result = api.simulate(swarm, faults), api.simulate(swarm, faults, history=True)
    history = result.history
    assert (plain.history, plain.to_dict()) == (None, result.to_dict())
    assert (history.x[-1].tolist(), history.c[-1].tolist()) == (plain.x.tolist(), plain.c.tolist())
    assert (history.settled[0].any(), history.settled[-1].all()) == (False, True)
    np.testing.assert_allclose(history.estimate[-1], result.exact.x, 1e-6)
    assert not np.allclose(history.estimate[:5], history.x[:5])
    assert pickle.loads(pickle.dumps(result)).history == history
    assert history != api.simulate(swarm, replace(faults, seed=1), history=True).history


def test_a_robot_is_nan_while_it_is_down():
    faults = api.Faults(stop=[("a", 3)], start=[("a", 6), ("c", 2)])
    history = api.simulate(nx.path_graph("abc"), faults, rounds=8, history=True).history
    up = [[n <= 3 or n > 6, True, n > 2] for n in range(9)]
    assert history.running.tolist() == up
    for values in (history.c, history.c_bar, history.x, history.y, history.estimate):
        assert np.isfinite(values).reshape(9, 3).tolist() == up
    assert len(history.to_dict()["c"]) == np.sum(up)


def test_the_long_form_has_a_column_for_each_part(tmp_path):
    history = api.simulate(write(tmp_path, SENSED), rounds=30, history=True).history
    columns = history.to_dict()
    parts = [f"{name}_{n}" for name in ("x", "y", "estimate", "reading") for n in (1, 2)]
    shares = ["share_heat", "share_heading"]
    assert list(columns) == ["round", "robot", "c", "c_bar", *parts, *shares, "settled"]
    row = {title: values[-3 + history.names.index("7")] for title, values in columns.items()}
    assert (row["round"], row["robot"], row["reading_1"]) == (30, "7", pytest.approx(21))
    assert (row["x_1"], abs(row["x_2"])) == pytest.approx((20.5, np.pi), 0.01)
    assert row["share_heat"] == pytest.approx(2 / 3, 0.01)
    assert np.isnan(row["y_2"])


@pytest.mark.parametrize(
    "options",
    [
        {"angles": [1, 3], "x0": [[0, 1, 2], [1, 2, -3]]},
        {"angles": [2], "x0": [[1, 0], [2, np.pi]]},  # which cancel
        {"angles": [1], "range": "any", "z": 0, "x0": 1},
        {"inputs": {"a": {"angle": True}, "b": {}}, "x0": [{"a": 1}, {"a": 3, "b": 2}]},
        {"inputs": {"a": {"angle": True}, "b": {}}, "x0": [{"a": 0}, {"a": np.pi}]},
    ],
)
def test_angles_and_inputs_are_unpacked_as_the_robots_do_it(options):
    def look(_, robots):
        seen.append([[one.x, one.x0] for one in robots.values()])

    seen, swarm = [], api.make_swarm(nx.path_graph(2), alpha=0.1, **options)
    result = api.simulate(swarm, rounds=60, history=True, on_round=look)
    kept = np.stack([result.history.x, result.history.readings], axis=2)
    np.testing.assert_allclose(kept[1:], seen, atol=1e-12)
    np.testing.assert_allclose(result.history.shares[-1], result.shares)


@pytest.mark.slow
def test_memory_follows_what_a_history_holds():
    def peak(**options):
        tracemalloc.start()
        history = api.simulate(nx.complete_graph(6), rounds=500, **options).history
        most = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return most, history

    (plain, _), (most, history) = peak(), peak(history=True)
    held = sum(one.nbytes for one in vars(history).values() if isinstance(one, np.ndarray))
    assert most - plain < 3.5 * held


@pytest.mark.parametrize(
    "text",
    [PLAIN, PLAIN + "schedule: lockstep\nrate: 7", SENSED + "mixing: accelerated", SENSED],
    ids=["plain", "lockstep", "accelerated inputs", "inputs"],
)
def test_a_recorded_simulation_gives_the_same_history(tmp_path, text):
    path, stop = write(tmp_path, text), [("a", 5), ("7", 20), ("tb-2", 20), ("a", 20)]
    start = [("7", 2), ("a", 9), ("a", 12), ("tb-2", 0), ("tb-2", 25), ("a", 27)]
    options = [f"--stop={name}@{n}" for name, n in stop] + [f"--start={a}@{n}" for a, n in start]
    cli("simulate", path, "--record", tmp_path / "bag", "--rounds=40", "--loss=0.3", *options)
    faults = api.Faults(loss=0.3, stop=stop, start=start)
    assert (
        api.read_bag(tmp_path / "bag")
        == api.simulate(path, faults, rounds=40, history=True).history
    )


@pytest.mark.slow
@pytest.mark.parametrize("name", ["control6", "scatter15", "nav2"])
def test_so_does_one_with_control_or_motion(tmp_path, name):
    path = ROOT / "config" / f"{name}.yaml"
    cli("simulate", path, "--record", tmp_path / "bag", "--rounds=25")
    history = api.simulate(path, rounds=25, history=True).history
    assert api.read_bag(str(tmp_path / "bag")) == history


def _bag(path, swarm, rounds, described=False):
    """As a recorder would write robot "tb-2" alone: off the beat, and with no estimates."""
    states = []
    Simulation(swarm, api.Faults()).run(len(rounds) - 1, observer=lambda _, s: states.append(s[0]))
    with BagWriter(path, swarm if described else None, 10**18) as bag:
        for place, (number, state) in enumerate(zip(rounds, states, strict=True)):
            data = types.serialize(replace(state, round=number))
            bag.write("/tb_2/alpha_centrality/state", types.STATE, 10**18 + place * 99999999, data)
    return path


def test_a_bag_of_real_robots_has_nan_for_what_it_lacks(tmp_path):
    swarm = api.make_swarm(nx.path_graph(["tb-2", "b"]))
    history = api.read_bag(_bag(tmp_path / "bag", swarm, [2, 3, 3, 5], described=True))
    wanted = api.simulate(swarm, rounds=3, history=True).history.c[:, 0]
    assert history.names == ("tb-2", "b")
    gap = np.nan
    np.testing.assert_equal(history.c[:, 0], [gap, gap, wanted[0], wanted[2], gap, wanted[3]])
    assert np.isnan(history.c[:, 1]).all()
    assert np.isnan(history.estimate).all()


def test_a_late_recording_leaves_out_the_rounds_before_it(tmp_path):
    swarm = api.make_swarm(nx.path_graph(["tb-2", "b"]))
    history = api.read_bag(_bag(tmp_path / "late", swarm, [10**9, 10**9 + 1]))
    assert (history.names, history.rounds.tolist()) == (("tb_2",), [10**9, 10**9 + 1])
    with pytest.raises(api.InputError, match="only 2 states"):
        api.read_bag(_bag(tmp_path / "torn", swarm, [1, 10**9]))


def test_what_is_no_bag_is_refused(tmp_path):
    causes = {
        tmp_path / "none": "No such file",
        write(tmp_path, PLAIN): "not a readable",
        3: "path",
    }
    for path, cause in causes.items():
        with pytest.raises(api.InputError, match=cause):
            api.read_bag(path)
