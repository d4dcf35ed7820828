"""Each kind of Python value is read rightly, or refused."""

from decimal import Decimal
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest
from scipy import sparse

from alpha_centrality_ros import api
from support.swarms import write

LINE = nx.path_graph("abc")
W = [[0, 1, 2], [3, 0, 4], [5, 6, 0]]


@pytest.fixture
def pd():
    return pytest.importorskip("pandas")


def made(**keywords):
    return api.make_swarm(LINE, **keywords)


def replaced(**keywords):
    return made().replace(**keywords)


each_way = pytest.mark.parametrize("build", [made, replaced])


def refused(cause, function, *arguments, **keywords):
    with pytest.raises(api.InputError, match=cause):
        function(*arguments, **keywords)


@each_way
@pytest.mark.parametrize(
    "value",
    [
        lambda: (n for n in (1, 2, 1)),
        lambda: [Fraction(1), Decimal(2), np.float32(1)],
        lambda: [True, np.int8(2), np.True_],
        lambda: np.array([[1], [2], [1]]),
        lambda: np.ma.array([1, 2, 1]),
        {"b": 2, "a": 1, "c": 1}.values,
        {"b": 2, "a": 1, "c": 1}.items,
        lambda: {b"b": 2, np.str_("a"): 1, "c": np.array(1)},
        lambda: LINE.degree,
    ],
)
def test_values_by_robot(build, value):
    swarm = build(z=value(), x0=value(), target=value())
    assert swarm.z.tolist() == swarm.x0.ravel().tolist() == [1, 2, 1]
    assert swarm.control.target == {"a": 1, "b": 2, "c": 1}


@each_way
@pytest.mark.parametrize("key", ["z", "x0", "start", "target"])
@pytest.mark.parametrize(
    ("value", "cause"),
    [
        ({1, 2, 3}, "no order"),
        (b"123", "bytes"),
        (bytearray(b"123"), "bytearray"),
        (np.array([1, 2, 3j]), "complex"),
        (np.array([1, 2, 3], "m8[ns]"), "timedelta"),
        ({1: 1, 2: 1, 3: 1}.keys(), "keys of a dict"),
        ({"a": 1, b"a": 2}, "'a' twice"),
        ([1, 2, 10**400], "finite|must be"),
        (sparse.eye(3), "cannot be"),
        (len, "cannot be"),
    ],
)
def test_doubtful_values_by_robot(build, key, value, cause):
    refused(cause, build, **{key: value})


@each_way
def test_a_masked_value_is_missing(build):
    masked = np.ma.array([1, 99, 3], mask=[0, 1, 0])
    assert api.solve(build(x0=masked)).x[0] == pytest.approx(2)
    refused("z of b", build, z=masked)


def test_views_of_numbered_nodes_are_no_vectors():
    graph = nx.path_graph(3)
    nx.set_node_attributes(graph, {0: 5, 1: 6, 2: 7}, "heat")
    assert api.make_swarm(graph, x0=graph.nodes(data="heat")).x0.tolist() == [[5], [6], [7]]
    refused("'1' twice", api.make_swarm, graph, z={1: 2, "1": 3})


@each_way
def test_settings(build):
    given = {"alpha": Fraction(1, 4), "rate": Decimal(5), "min_robots": np.int64(2)}
    settings = build(**given, mixing=np.str_("accelerated"), angles=np.array([1])).settings
    assert repr(settings) == repr(
        made(alpha=0.25, rate=5, min_robots=2, mixing="accelerated", angles=[1]).settings
    )
    for key in ("alpha", "rate", "min_robots", "range", "min_weight", "max_weight", "angles"):
        for value in (True, np.True_, 1j, b"1", "fast", {"a": 1}):
            refused(key, build, **{key: value})


def test_inputs():
    inputs = {"heat": {"max": Fraction(5), "angle": np.False_, "field": iter(["a", "b"])}}
    (one,) = made(inputs=inputs).settings.inputs
    assert (one.max, one.angle, one.field) == (5, False, ("a", "b"))
    refused("must be a number", made, inputs={"heat": {"max": True}})
    refused("no order", made, inputs={"heat": {"field": {"a", "b"}}})


def test_names():
    for names in ("abc", iter("abc"), LINE.nodes, dict.fromkeys("abc").keys(), [b"a", b"b", b"c"]):
        assert list(api.make_swarm(W, names=names).names) == ["a", "b", "c"]
    for names in ({"a", "b", "c"}, "a,b", b"abc", {1: "a", 2: "b", 3: "c"}, 3):
        refused("names", api.make_swarm, W, names=names)
    refused("swap their names", made, names="cab")


def test_matrices():
    hidden = np.ma.array(np.array(W) + 9 * np.eye(3), mask=np.eye(3))
    for matrix in (hidden, [[Fraction(n) for n in row] for row in W], list(map(np.array, W))):
        assert api.make_swarm(matrix).weights.toarray().tolist() == W
    refused("complex", api.make_swarm, sparse.csr_matrix([[0, 1j], [1, 0]]))
    refused("no order", api.make_swarm, {(0, 1), (1, 0)})
    refused("True or False", api.make_swarm, W, dbm="no")


@pytest.mark.parametrize(
    "edges",
    [
        [(0, 1), (1, 2)],
        [(0, 1), (2, 0)],
        [(0, 1, 0.5), (1, 2, 1), (2, 0, 2)],
        [(0, 1), (1, 2), (2, 3)],
        [("a", "b"), ("b", "c")],
        nx.path_graph(3).edges,
    ],
)
def test_edges_are_no_matrix(edges):
    refused(r"nx.Graph\(edges\)", api.solve, edges)


def test_rows_that_could_be_edges_get_a_warning(caplog):
    api.make_swarm([[0, 2], [1, 0]])
    api.make_swarm(np.array([[0, 1], [1, 2]]))
    assert "edges" not in caplog.text
    api.make_swarm([[0, 1], [1, 2]])
    assert "taken for a matrix" in caplog.text


def test_weights_on_edges_and_from_a_function():
    graph = nx.Graph([(0, 1, {"weight": Fraction(1, 2)}), (1, 2, {"weight": np.True_})])

    def rows(graph, **keywords):
        return api.make_swarm(graph, **keywords).weights.toarray().tolist()

    assert rows(graph) == [[0, 0.5, 0], [0.5, 0, 1], [0, 1, 0]]
    assert rows(graph, weight=lambda u, v, data: u + data["weight"]) == [
        [0, 0.5, 0],
        [1.5, 0, 2],
        [0, 3, 0],
    ]
    assert api.make_swarm(graph, weight=lambda u, v, _: None if u * v else 1).weights.nnz == 2
    parallel = nx.MultiDiGraph([(0, 1), (0, 1)])
    assert rows(parallel, weight=lambda u, v, edges: 10 + len(edges)) == [[0, 12], [0, 0]]
    refused("from 0 to 1", rows, graph, weight=lambda *_: -1)
    refused("needs a networkx graph", rows, W, weight=lambda *_: 1)


def test_load_swarm(tmp_path):
    path = write(tmp_path, "a b 2", "g.txt")
    assert api.load_swarm(bytes(path), undirected=np.True_).weights.sum() == 4
    refused("True or False", api.load_swarm, path, undirected="no")
    refused("function", api.load_swarm, path, weight=lambda *_: 1)
    refused("alpha must be a number", api.load_swarm, path, alpha=True)
    refused("a path must be", api.load_swarm, 3)


def test_faults():
    def run(**faults):
        return api.simulate(nx.path_graph(3), api.Faults(**faults), rounds=np.int64(9)).to_dict()

    wanted = run(loss=0.25, delay=1, seed=3, stop=[("2", 5)], cut=[("0", "1", 7)])
    for stop, cut in (
        (np.array([[2, 5]]), {(0, 1): 7}),
        ({2: 5.0}, {(0, 1, 7)}),
        (zip([2], [5], strict=True), [[np.int64(0), 1, Decimal(7)]]),
    ):
        odd = {"loss": Fraction(1, 4), "delay": np.float32(1), "seed": np.int64(3)}
        assert run(**odd, stop=stop, cut=cut) == wanted
    once = api.Faults(stop=iter([("c", 1)]))
    assert [len(api.simulate(LINE, once, rounds=3).names) for _ in range(2)] == [2, 2]


@pytest.mark.parametrize(
    "faults",
    [
        {"stop": ("a", 5)},
        {"stop": ["a5"]},
        {"stop": [("a", "b", 5)]},
        {"cut": [("a", 5)]},
        {"stop": [("a", 2.5)]},
        {"stop": [("a", np.nan)]},
        {"stop": [{1, 5}]},
        {"stop": 5},
        {"delay": 0.5},
        {"loss": True},
        {"loss": 1j},
        {"seed": np.random.default_rng(0)},
    ],
)
def test_doubtful_faults(faults):
    refused(next(iter(faults)), api.Faults, **faults)


@pytest.mark.parametrize("key", ["rounds", "max_rounds"])
@pytest.mark.parametrize("value", [-1, 2.5, True, np.nan, [3]])
def test_doubtful_rounds(key, value):
    refused(key, api.simulate, LINE, **{key: value})


def test_faults_must_be_faults():
    refused("Faults", api.simulate, LINE, 100)


def test_errors_need_the_same_robots():
    refused("lacks a, b, c", api.solve(LINE).errors, api.solve(W))


@each_way
def test_pandas_goes_by_label(pd, build):
    series = pd.Series({"c": 9, "b": 2, "a": 1})
    frame = pd.DataFrame({"y": series, "x": -series})
    swarm = build(z=series, x0=frame, start=frame, target=series.to_frame())
    assert swarm.z.tolist() == [1, 2, 9]
    assert swarm.x0.tolist() == [[1, -1], [2, -2], [9, -9]]
    assert (swarm.starts["c"].position, swarm.control.target["c"]) == (-9 + 9j, 9)
    rows = {"a": frame.loc["a"], "b": frame.loc["b"][::-1], "c": frame.loc["c"]}
    assert build(x0=rows).x0.tolist() == swarm.x0.tolist()
    refused("'a' twice", build, z=pd.Series([1, 2, 3], list("aab")))
    refused("not among the robots", build, x0=frame.T)
    refused("x, y and perhaps yaw", build, start=frame.assign(id=1))


@each_way
def test_pandas_readings(pd, build):
    frame = pd.DataFrame({"wind": [1, np.nan], "heat": pd.array([None, 4], "Int64")}, ["c", "a"])
    x0 = build(inputs={"heat": {}, "wind": {}}, x0=frame).x0
    np.testing.assert_array_equal(x0, [[4, np.nan], [np.nan, np.nan], [np.nan, 1]])


def test_pandas_default_index(pd):
    z = pd.Series([1, 2, 3])
    for graph, names in ((W, None), (W, "cab"), (nx.path_graph(3), None)):
        assert api.make_swarm(graph, names=names, z=z).z.tolist() == [1, 2, 3]
    assert api.make_swarm(nx.path_graph([2, 0, 1]), z=z).z.tolist() == [3, 1, 2]
    for graph, names in ((LINE, None), (nx.path_graph([3, 1, 2]), None), (W, [2, 0, 1])):
        refused("default index", api.make_swarm, graph, names=names, z=z)
    refused("for 4 robots", api.make_swarm, nx.path_graph(4), z=z)
    start = pd.DataFrame({"x": [0, 1], "y": [0, 0]})
    assert list(api.make_swarm(start=start, range=2).names) == ["1", "2"]
    assert list(api.make_swarm(start=start.set_axis(["p", "q"], axis=0)).names) == ["p", "q"]


def test_pandas_matrices(pd):
    frame = pd.DataFrame(W, list("abc"), list("abc"))
    unnamed = frame.reset_index(drop=True)
    for same in (frame, frame.loc[["c", "a", "b"]], unnamed, pd.DataFrame(W, list("abc"))):
        swarm = api.make_swarm(same)
        assert (list(swarm.names), swarm.weights.toarray().tolist()) == (["a", "b", "c"], W)
    refused("same robots", api.make_swarm, frame.rename(index={"a": "d"}))
    refused("edge list", api.make_swarm, pd.DataFrame(W, columns=["source", "target", "weight"]))
    assert api.Faults(stop=pd.Series({"c": 5})) == api.Faults(stop=pd.DataFrame([["c", 5]]))


def test_a_robot_that_x0_leaves_out_is_named_and_nan_points_to_none(caplog):
    api.make_swarm(nx.path_graph("abc"), x0={"a": 20, "b": 20})
    assert "x0 is 0 for c" in caplog.text
    with pytest.raises(api.InputError, match="write None for no reading"):
        api.make_swarm(nx.path_graph("abc"), x0=[20, 20, np.nan])
    gaps = api.make_swarm(nx.path_graph("abc"), x0=[20, 20, None])
    np.testing.assert_array_equal(gaps.replace(x0=gaps.x0).x0, gaps.x0)
    with pytest.raises(api.InputError, match=r"Faults\(loss="):
        gaps.replace(loss=0.3)


def test_on_round_cannot_change_a_robot_unseen_and_has_each_rounds_answer(caplog):
    answers = []

    def on_round(_, robots):
        with pytest.raises(TypeError):
            robots["a"].weights["b"] = 3
        with pytest.raises(ValueError, match="read-only"):
            robots["a"].x0[0] = 3
        with pytest.raises(AttributeError, match="set"):
            robots["a"].z = 3
        answers.append(robots.exact().x[0, 0])

    swarm = api.make_swarm(nx.path_graph("abc"), x0=[3, 0, 12], alpha=0.25)
    api.simulate(swarm, api.Faults(stop=[("c", 1), ("b", 9)]), rounds=2, on_round=on_round)
    assert answers == pytest.approx([4.6875, 1.5])
    assert "before the fault at 9" in caplog.text
