"""Which panels and rounds a plot shows, and how much of its axis the transients get."""

from itertools import pairwise

import numpy as np
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from PIL import Image

from alpha_centrality_ros.observation import animation
from alpha_centrality_ros.observation.figure import Sheet
from alpha_centrality_ros.observation.frames import Film
from alpha_centrality_ros.observation.recording import Recording
from alpha_centrality_ros.observation.round_axis import RoundAxis
from support.cli import cli, refusal
from support.released import STORED
from support.swarms import ROOT, write

LINE = "alpha: 0.5\nrobots: {a: {x0: 0}, b: {x0: 9}, c: {x0: 90}}\nlinks: [[a, b], [b, c]]"
C, X = "Centrality $c$", "Agreed value $x$"


def record(folder, swarm, options):
    assert cli("simulate", swarm, "--record", folder / "bag", *options.split()).status == 0
    return folder / "bag"


@pytest.fixture(scope="module")
def bag(tmp_path_factory):
    """Two short transients, far apart."""
    folder = tmp_path_factory.mktemp("line")
    return record(folder, write(folder, LINE), "--stop c@300 --rounds 700")


@pytest.fixture(scope="module")
def history(bag):
    return Recording(bag)


def titles(figure):
    return [axes.get_title() for axes in figure.axes if axes.axison]


def legend(figure):
    return [text.get_text() for text in figure.axes[-1].get_legend().get_texts()]


def share(axes, first, last):
    """The part of the panel's width that these rounds take."""
    (left, _), (right, _) = axes.transData.transform([(first, 1), (last, 1)])
    return (right - left) / axes.bbox.width


def test_panels_come_in_the_order_given_and_the_legend_names_only_what_is_drawn(history):
    assert titles(Sheet(history).figure(["x", "c", "x"])) == [X, C]
    figure = Sheet(history, (None, None)).figure(["c"])
    assert (titles(figure), legend(figure)) == ([C], ["exact limit", "robot stops", *"abc"])


@pytest.mark.slow
def test_an_input_or_one_part_is_a_panel(tmp_path):
    bag = record(tmp_path, ROOT / "config" / "sensing.yaml", "--rounds 9")
    wanted = ["Agreed target, part 1", "Agreed target, part 2", "Agreed heat"]
    assert titles(Sheet(Recording(bag)).figure(["target", "x_1"])) == wanted
    said = refusal("plot", bag, "-o", tmp_path / "p.png", "--panels", "y")
    assert "because its swarm has inputs" in said
    assert "shares, x, heat, target, x_1, x_2, x_3" in said


def test_the_floor_keeps_its_place_in_the_order():
    figure = Sheet(Recording(STORED["v2"] / "moving.bag")).figure(["c", "floor", "c_bar"])
    assert "arrived" in titles(figure)[1]
    assert [axes.get_subplotspec().rowspan.start for axes in figure.axes[:3]] == [0, 1, 2]


@pytest.mark.parametrize(
    ("span", "first", "last"),
    [((0, 40), 0, 40), ((None, 9), 0, 9), ((600, None), 600, 700), ((650, 9999), 650, 700)],
)
def test_a_span_is_drawn_evenly_and_alone(history, span, first, last):
    for axes in Sheet(history, span).figure(["c", "error"]).axes[:2]:
        assert axes.lines[0].get_xdata().tolist() == list(range(first, last + 1))
        assert (axes.get_xscale(), share(axes, first, last) > 0.85) == ("linear", True)
        assert len(axes.lines) <= 4  # the stop lies outside


def test_the_value_axis_fits_the_span_and_not_the_limit_of_another_swarm(history):
    whole, late = (Sheet(history, (20, last)).figure(["x"]) for last in (None, 200))
    assert whole.axes[0].get_ylim()[0] < 4.5 < 25 < late.axes[0].get_ylim()[0]
    assert late.axes[0].get_ylim()[1] < 35
    assert "exact limit at the end of the run" in legend(Sheet(history, (0, 40)).figure(["c"]))


@pytest.mark.slow
def test_each_transient_gets_a_good_part_of_the_axis_and_the_whole_run_is_there(history):
    figure = Sheet(history).figure(["c", "x"])
    canvas = FigureCanvasAgg(figure)
    canvas.draw()
    for axes in figure.axes[:2]:
        assert min(share(axes, 0, 30), share(axes, 300, 340)) > 0.2
        assert (axes.get_xlim()[1] > 700, axes.get_xticks()[-1]) == (True, 700)
        boxes = [one.get_window_extent(canvas.get_renderer()) for one in axes.get_xticklabels()]
        assert not any(one.overlaps(other) for one, other in pairwise(boxes))
    assert "quiet rounds, compressed" in legend(figure)


@pytest.mark.slow
@pytest.mark.filterwarnings("error::RuntimeWarning", "error:Data has no", "error:Attempting")
def test_a_span_may_end_before_a_robot_starts(tmp_path):
    bag = record(tmp_path, write(tmp_path, LINE), "--start c@60 --rounds 80")
    for name in ("p.png", "p.gif"):
        assert cli("plot", bag, "-o", tmp_path / name, "--rounds", "2:5").status == 0


ROUNDS = np.arange(10_001.0)


@pytest.mark.parametrize(
    ("values", "lulls"),
    [
        (0.8**ROUNDS, 1),
        (0.8 ** (ROUNDS % 250), 40),
        (0.8**ROUNDS + 1e-3 * np.sin(ROUNDS), 1),
        (1 + 1e-16 * (ROUNDS % 7), 1),
        (np.where(ROUNDS < 5000, np.nan, 1), 2),
        (ROUNDS, 0),
        (0.9995**ROUNDS, 0),
        (np.sin(ROUNDS), 0),
    ],
    ids=["once", "often", "faint noise", "rounding", "late", "drift", "slow", "restless"],
)
def test_only_long_quiet_stretches_are_compressed(values, lulls):
    axis = RoundAxis(0, 10_000).compressed([[(ROUNDS, values)]], [])
    assert len(axis.lulls) == lulls
    assert lulls * axis.lull_width <= 0.5 * axis.width
    assert (np.diff(axis.place(ROUNDS)) <= 1 + 1e-9).all()
    np.testing.assert_allclose(axis.round_at(axis.place(ROUNDS)), ROUNDS, atol=1e-6)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("--panels c,z", "no panel 'z'. Its panels are graph, c, c_bar, y, x, error"),
        ("--panels weights", "because control changed no weights"),
        ("--panels floor", "because no robot moved"),
        ("--panels c,", "The panels are graph, c,"),
        ("--panels graph --rounds 0:9", "no rounds to choose in graph"),
        ("--rounds 40", "such as 0:40"),
        ("--rounds 1.5:4", "whole rounds"),
        ("--rounds=-5:", "whole rounds"),
        ("--rounds 9:3", "must end after it begins"),
        ("--rounds 700:", "runs from round 0 to 700"),
        ("-o p.gif --panels error", "still picture draws that. Its panels are graph, c, c_bar, x"),
    ],
)
def test_a_bad_choice_is_refused_with_its_cause(bag, tmp_path, monkeypatch, options, cause):
    monkeypatch.chdir(tmp_path)
    assert cause in refusal("plot", bag, "-o", "p.png", *options.split())
    assert not list(tmp_path.iterdir())


def test_a_film_has_the_values_of_the_rounds_asked_for(bag, history):
    film = Film(bag, ["x", "c"], (5, 12))
    assert [frame.round for frame in film.frames] == list(range(5, 13))
    assert [frame.c[1] for frame in film.frames] == history.tracks["b"].table[5:13, 1].tolist()
    shown = titles(animation._Stage(film)._canvas.figure)
    assert shown == ["Each robot's estimate", C]


def test_a_film_spends_its_frames_on_the_transients(bag):
    rounds = [frame.round for frame in Film(bag).frames]
    assert (rounds[0], rounds[-1]) == (0, 700)
    assert sum(one <= 30 or 300 <= one <= 340 for one in rounds) > len(rounds) / 2


@pytest.mark.slow
@pytest.mark.parametrize("form", ["png", "gif"])
def test_the_command_takes_both_options(bag, tmp_path, form):
    picture = tmp_path / f"p.{form}"
    assert cli("plot", bag, "-o", picture, "--panels", "c, x", "--rounds", ":4").status == 0
    with Image.open(picture) as image:
        assert image.width > 1.5 * image.height
        assert getattr(image, "n_frames", 1) == (5 if form == "gif" else 1)
