"""Recording a simulation, and what is made of bags."""

import csv
import io
import signal

import numpy as np
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.font_manager import findSystemFonts
from rosbags.rosbag2 import Reader, StoragePlugin, Writer

from alpha_centrality_ros.api import load_swarm, solve
from alpha_centrality_ros.observation import outcome
from alpha_centrality_ros.observation.bags import types
from alpha_centrality_ros.observation.figure import Sheet
from alpha_centrality_ros.observation.recording import Recording
from alpha_centrality_ros.swarm.file.writing import swarm_text
from support.bags import READERS, last_values
from support.cli import cli, refusal
from support.processes import Starter, wait_for
from support.swarms import CASES, ROOT, case, write

NAMED = """
robots: {'=1+1': {x0: [1, 2]}, 010: {x0: [3, 4]}, Süd $: }
links: [['=1+1', 010], [010, Süd $]]
"""


def recorded(tmp_path, swarm, *options):
    result = cli("simulate", swarm, "--record", tmp_path / "bag", "--json", *options)
    return tmp_path / "bag", result.json


def rerecord(bag, other, messages, storage=StoragePlugin.MCAP):
    """Write what `messages(reader)` yields of a bag, as another recorder would."""
    made, store = {}, types.own_store()
    with Reader(bag) as reader, Writer(other, version=8, storage_plugin=storage) as copy:
        for one, stamp, data in messages(reader):
            if one.topic not in made:
                made[one.topic] = copy.add_connection(one.topic, one.msgtype, typestore=store)
            copy.write(made[one.topic], stamp, data)


@pytest.mark.parametrize("read", READERS)
def test_a_bag_opens_in_independent_readers_and_ends_on_the_result(tmp_path, read):
    bag, result = recorded(tmp_path, CASES / "control6.yaml")
    messages = read(bag)
    assert last_values(messages) == result["robots"]
    assert sum(topic.endswith("/state") for topic, _ in messages) == 6 * (result["rounds"] + 1)
    newest = dict(messages)
    assert newest["/r1/alpha_centrality/control"].cost == result["control"]["cost"]
    again = write(tmp_path, newest["/alpha_centrality/swarm"].data)
    assert cli("simulate", again, "--json").json == result


def test_the_description_holds_the_whole_swarm(tmp_path):
    text = "robots: {no: {host: h, weights: {no: 0, 7: {weight: 2, max: 3}}}, 7: }\n"
    text += "control: {target: {no: 2, 7: 3}}"
    for path in (ROOT / "config" / "gather15.yaml", write(tmp_path, text, "odd.yaml")):
        swarm = load_swarm(path)
        again = load_swarm(write(tmp_path, swarm_text(swarm)))
        assert list(map(again.config, swarm.names)) == list(map(swarm.config, swarm.names))
        assert (again.motion, again.starts, again.hosts) == (
            swarm.motion,
            swarm.starts,
            swarm.hosts,
        )


def test_a_bag_is_never_overwritten(tmp_path):
    bag, _ = recorded(tmp_path, CASES / "control6.yaml", "--rounds", 3)
    before = {file: file.read_bytes() for file in bag.iterdir()}
    for command in ("simulate", "run"):
        assert "never overwritten" in refusal(command, CASES / "paper15.yaml", "--record", bag)
    assert {file: file.read_bytes() for file in bag.iterdir()} == before


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGKILL])
def test_a_signal_leaves_a_bag_that_every_reader_opens(tmp_path, number):
    start, bag = Starter(tmp_path), tmp_path / "bag"
    try:
        process = start.cli("simulate", CASES / "control6.yaml", "--rounds", 10**8, "--record", bag)
        metadata = bag / "metadata.yaml"
        wait_for(lambda: metadata.exists() and "/r6/" in metadata.read_text(), "the first flush")
        ended = process.interrupt(number)
    finally:
        start.close()
    assert "Traceback" not in ended.err
    one, other = (read(bag) for read in READERS)
    assert len(one) == len(other) > 12
    assert len(Recording(bag).running) == 6


def test_a_file_that_is_cut_off_is_read_up_to_the_cut(tmp_path):
    bag, _ = recorded(tmp_path, CASES / "paper15.yaml", "--rounds", 200)
    (file,) = bag.glob("*.mcap")
    file.write_bytes(file.read_bytes()[: file.stat().st_size * 3 // 4])
    exported = cli("export", bag)
    assert "cut off" in exported.err
    assert 100 < len(exported.out.splitlines()) < 15 * 200


@pytest.mark.parametrize("storage", [StoragePlugin.SQLITE3, StoragePlugin.MCAP])
def test_another_recorders_bag_needs_only_the_state_topics(tmp_path, storage):
    bag, _ = recorded(tmp_path, CASES / "control6.yaml")

    def states(reader):
        return reader.messages([one for one in reader.connections if one.msgtype == types.STATE])

    rerecord(bag, tmp_path / "other", states, storage)
    history = Recording(tmp_path / "other")
    assert history.swarm is None
    (tmp_path / "other" / "metadata.yaml").unlink()  # as a recorder that was killed leaves it
    assert Recording(tmp_path / "other").tracks.keys() == history.tracks.keys()
    assert outcome.exact_limits(history, outcome.final_swarm(history)).c == pytest.approx([1] * 6)
    assert cli("plot", tmp_path / "other", "-o", tmp_path / "p.svg").status == 0


def test_faults_are_found_and_the_limits_are_those_of_the_survivors(tmp_path):
    faults = "--stop r3@30 --start r3@90 --cut r5:r11@120 --stop r1@170 --rounds 230"
    history = Recording(recorded(tmp_path, CASES / "paper15.yaml", *faults.split())[0])
    assert [(round(event.round, -1), event.kind, event.robot) for event in history.events] == [
        (30, "robot stops", "r3"),
        (90, "robot starts", "r3"),
        (140, "link fails or heals", "r11"),
        (140, "link fails or heals", "r5"),
        (170, "robot stops", "r1"),
    ]
    exact = outcome.exact_limits(history, outcome.final_swarm(history))
    np.testing.assert_allclose(exact.x, solve(case("paper15").without({"r1"}, [("r5", "r11")])).x)


def test_the_drawn_error_stays_below_the_drawn_bound(tmp_path):
    figure = Sheet(
        Recording(recorded(tmp_path, CASES / "paper15.yaml", "--rounds", 90)[0])
    ).figure()
    error, bound = next(axes for axes in figure.axes if "Error" in axes.get_title()).lines
    assert len(bound.get_ydata()) >= 90
    assert (error.get_ydata()[-90:] <= bound.get_ydata()[-90:]).all()
    assert bound.get_ydata()[-1] < 1e-6


@pytest.mark.parametrize("name", ["named", "control6", "field100"])
def test_no_panel_overlaps_another_or_leaves_the_page(tmp_path, name):
    swarm = write(tmp_path, NAMED) if name == "named" else CASES / f"{name}.yaml"
    figure = Sheet(Recording(recorded(tmp_path, swarm, "--rounds", 25)[0])).figure()
    canvas = FigureCanvasAgg(figure)
    canvas.draw()
    boxes = [axes.get_tightbbox(canvas.get_renderer()) for axes in figure.axes]
    for place, box in enumerate(boxes):
        assert figure.bbox.contains(box.x0, box.y0)
        assert figure.bbox.contains(box.x1, box.y1)
        assert not any(box.overlaps(other) for other in boxes[:place])


@pytest.mark.parametrize(
    ("form", "start"), [("png", b"\x89PNG"), ("pdf", b"%PDF"), ("svg", b"<?xml")]
)
def test_plot_writes_each_format_even_of_one_robot_and_no_round(tmp_path, form, start):
    bag, _ = recorded(tmp_path, write(tmp_path, "robots: {a: }"), "--rounds", 0)
    assert cli("plot", bag, "-o", tmp_path / f"p.{form}").status == 0
    assert (tmp_path / f"p.{form}").read_bytes().startswith(start)


def test_what_is_no_bag_is_refused(tmp_path):
    picture = tmp_path / "p.png"
    assert "No such file" in refusal("plot", tmp_path / "none", "-o", picture)
    assert "not a readable bag" in refusal("plot", tmp_path, "-o", picture)
    assert "not a readable bag" in refusal("export", write(tmp_path, "text", "x.mcap"))
    assert ".png, .pdf or .svg" in refusal("plot", tmp_path, "-o", "p.bmp")


def test_export_is_tidy_and_names_stay_text(tmp_path):
    bag, result = recorded(tmp_path, write(tmp_path, NAMED), "--rounds", 20)
    assert cli("export", bag, "-o", tmp_path / "run.csv").status == 0
    assert "--force" in refusal("export", bag, "-o", tmp_path / "run.csv")
    rows = list(csv.DictReader(io.StringIO((tmp_path / "run.csv").read_text("utf-8-sig"))))
    assert len(rows) == 3 * 21
    assert [row["robot"] for row in rows[-3:]] == ["'=1+1", "'010", "Süd $"]
    assert [float(rows[-2][key]) for key in ("time", "round", "x_1", "x_2")] == [
        2,
        20,
        *result["robots"]["010"]["x"],
    ]
    assert ",010," in cli("export", bag, "--plain-names").out


@pytest.mark.parametrize(
    ("settings", "faults", "wanted"),
    [
        ("schedule: lockstep", "--stop c@30", [(30, "robot stops", "c")]),
        ("rate: 2\nneighbor_timeout: 1.5", "--stop c@30", [(30, "robot stops", "c")]),
        ("", "--start c@40", [(40, "robot starts", "c")]),
        (
            "",
            "--cut-one-way a:b@9 --mend a:b@50",
            [(n, "link fails or heals", "b") for n in (30, 50)],
        ),
        (
            "",
            "--stop a@20 --stop b@20 --stop c@20 --start a@60",
            [*((20, "robot stops", name) for name in "abc"), (60, "robot starts", "a")],
        ),
    ],
)
def test_each_fault_is_marked_once_and_in_its_round(tmp_path, settings, faults, wanted):
    text = f"mixing: accelerated\nalpha: 0.05\nlinks: [[a, b], [b, c], [a, c]]\n{settings}"
    events = Recording(recorded(tmp_path, write(tmp_path, text), *faults.split())[0]).events
    assert [(round(event.round, -1), *event[1:]) for event in events] == wanted


@pytest.mark.parametrize(("first", "last"), [(0, 1), (0, 5), (20, 150)])
def test_states_that_arrive_in_a_burst_do_not_stretch_the_rounds(tmp_path, first, last):
    path = write(tmp_path, "rate: 20\nlinks: [[a, b]]\nmixing: accelerated")
    bag, _ = recorded(tmp_path, path, "--start", f"b@{last}", "--rounds", 200)

    def delayed(reader):
        for one, stamp, data in reader.messages():
            number = round((stamp - reader.start_time) / 50e6)
            held = (last - number) * (50_000_000 - 50_000) if first <= number <= last else 0
            ahead = 5_000_000 if one.topic.startswith("/b/") else 0  # b is next after the burst
            yield one, stamp + held - ahead, data

    rerecord(bag, tmp_path / "other", delayed)
    assert Recording(tmp_path / "other").end == pytest.approx(Recording(bag).end, abs=1)


def test_a_recorder_that_writes_each_topic_in_a_batch_is_read_in_time_order(tmp_path):
    bag, _ = recorded(tmp_path, CASES / "control6.yaml", "--rounds", 20)

    def batched(reader):
        for one in reader.connections:
            yield from reader.messages([one])

    rerecord(bag, tmp_path / "other", batched)
    rounds = [row.split(",")[3] for row in cli("export", tmp_path / "other").out.splitlines()[1:]]
    assert rounds == [str(n) for n in range(21) for _ in range(6)]


@pytest.mark.skipif(
    not any("CJK" in path or "wqy" in path for path in findSystemFonts()),
    reason="no Chinese font, such as fonts-wqy-microhei, is installed",
)
@pytest.mark.filterwarnings("error:Glyph")
def test_chinese_names_are_drawn_in_a_font_that_has_them(tmp_path):
    path = write(tmp_path, "links: [[侦察机, relay], [relay, 甲]]\ncontrol: {target: equal}")
    assert cli("simulate", path, "--record", tmp_path / "bag").status == 0
    figure = Sheet(Recording(tmp_path / "bag")).figure()
    FigureCanvasAgg(figure).draw()
    assert "侦察机" in [text.get_text() for text in figure.axes[0].texts]
    assert cli("plot", tmp_path / "bag", "-o", tmp_path / "film.gif").status == 0
