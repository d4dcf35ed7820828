"""Orders, places and walls in the live table and the plots."""

import csv
import io
import json
from dataclasses import replace

import numpy as np
import pytest
from rich.console import Console

from alpha_centrality_ros.loading.files import load_swarm
from alpha_centrality_ros.motion.geometry import Pose
from alpha_centrality_ros.motion.messages import Order, Orders, RobotPose
from alpha_centrality_ros.observation import animation
from alpha_centrality_ros.observation.bags import types
from alpha_centrality_ros.observation.bags.writer import BagWriter
from alpha_centrality_ros.observation.figure import Sheet
from alpha_centrality_ros.observation.frames import Film
from alpha_centrality_ros.observation.journey import Journey, arrival_text
from alpha_centrality_ros.observation.live_table import Display, screen
from alpha_centrality_ros.observation.recording import ORDER, Recording
from alpha_centrality_ros.observation.view import SwarmView
from alpha_centrality_ros.swarm.file.reading import parse_swarm
from support.arena import Arena, convoy, moving
from support.cli import cli
from support.released import STORED, each_release
from support.swarms import ROOT, network_of, steps

GOAL, GATHER = Order(2, 20, "goal", (4.0, -1e-9), 1.5708), Order(1, 10, "gather")
PAIR = {
    "robots": {"r0": {"offset": [0, -0.5]}, "r1": {"offset": [0, 0.5]}},
    "links": [["r0", "r1"]],
}
STARTLESS = json.dumps({"motion": {"walls": [[2, -500, 2, 500]], "scan_topic": "scan"}, **PAIR})
AT = {"r0": Pose(1 - 0.5j, 0.0), "r1": Pose(1 + 0.5j, 0.0)}


def view_of(text, *orders):
    seen = SwarmView(parse_swarm(text, "test"))
    for name, order in zip(seen.labels, orders, strict=False):
        seen.orders.hear(name, Orders(order=order), 0)
    return seen


@pytest.mark.parametrize(
    ("text", "orders", "lines"),
    [
        (STARTLESS, [], []),
        (STARTLESS, [Order(), Order(3)], ["order: none yet"]),
        (convoy(2), [Order()], ["order: none yet; gathering from the starts"]),
        (moving([(0, 0, 0), (1, 0, 0)], follow="r1"), [Order()], ["order: following r1"]),
        (STARTLESS, [GATHER, GATHER], ["order: gather"]),
        (STARTLESS, [GATHER, replace(GATHER, point=(1, 2))], ["order: gather at [1.00, 2.00]"]),
        (STARTLESS, [GATHER, replace(GOAL, point=(np.nan, 0))], ["order: gather"]),
        (
            STARTLESS,
            [GATHER, GOAL],
            ["order: goal [4.00, 0.00], heading 1.57 rad", "r0: on an older order"],
        ),
    ],
    ids=lambda value: "" if isinstance(value, str) else None,
)
def test_the_order_in_force_is_put_into_words(text, orders, lines):
    seen, stream = view_of(text, *orders), io.StringIO()
    Display(stream, 1, each_robot=False).show(seen.robots(0), 0, seen.order_lines())
    assert [line.strip() for line in stream.getvalue().splitlines()[1:]] == lines


def test_the_order_of_a_robot_that_has_fallen_silent_lapses():
    seen = view_of(STARTLESS, GOAL)
    seen.orders.hear("r1", Orders(order=GATHER), 60)
    assert seen.order_lines() == ["order: gather"]


def test_fifteen_moving_robots_fit_with_their_order_and_distances():
    swarm = load_swarm(ROOT / "config" / "gather15.yaml")
    network, seen = network_of(swarm), SwarmView(swarm)
    steps(network, 30)
    odd = {"r1": "idle", "r2": "handed_over", "r3": "no_driver", "r4": "no_pose"}
    for state in network.step():
        name, status = state.robot, odd.get(state.robot, "emergency_stop")
        seen.hear(name, state, 0)
        seen.hear_motion(name, status, "", 0)
        seen.poses[name] = RobotPose(name, 1, 1, 0, status, () if name in ("r1", "r2") else (4, 5))
        seen.orders.hear(name, Orders(order=GOAL), 0)
    robots, console = seen.robots(0), Console(file=io.StringIO(), width=80, height=24)
    console.print(screen(robots, 0, console, seen.order_lines()))
    lines = console.file.getvalue().splitlines()
    assert [line.split()[-1] for line in lines[:6]] == ["to_go", "-", "-", "5.00", "-", "5.00"]
    assert lines[16].strip() == "order: goal [4.00, 0.00], heading 1.57 rad"
    assert [one.stuck for one in robots[:4]] == [False, False, True, True]


def record(arena, bag, *phases):
    """Each phase is a function to call, and the seconds to run after it."""
    with BagWriter(bag, arena.swarm, 10**9) as writer:

        def write(topic, message):
            kind = f"{types.PACKAGE}/msg/{type(message).__name__}"
            writer.write(topic, kind, round(1e9 * (1 + arena.now)), types.serialize(message))

        for act, seconds in phases:
            act()
            for _ in range(2 * seconds):
                arena.run(0.5)
                for name, robot in arena.network.robots.items():
                    write(f"/{name}/alpha_centrality/state", robot.state)
                    write(f"/{name}/alpha_centrality/orders", arena.books[name].message())
                for name, pilot in arena.pilots.items():
                    write("/alpha_centrality/poses", pilot.pose_message(arena.bodies[name].pose))
    return bag


def drawn(floor, label):
    return [complex(*line.get_xydata()[0]) for line in floor.lines if line.get_label() == label]


def last_frame(bag):
    stage = animation._Stage(film := Film(bag))
    stage.draw(len(film.frames) - 1)
    return film.frames[-1], stage._canvas.figure.axes[0]


def test_the_sheet_and_the_film_show_the_wall_the_goal_and_the_places(tmp_path):
    arena = Arena(STARTLESS, at=AT)
    bag = record(arena, tmp_path / "bag", (lambda: None, 3), (lambda: arena.order(4 + 0j), 1))
    history = Recording(bag)
    assert [event.round for event in history.events if event.kind == ORDER] == [
        pytest.approx(32, abs=5)
    ]
    floor, graph = Sheet(history).figure().axes[:2]
    assert floor.get_title() == "0 of 2 arrived, 2 driving\norder: goal [4.00, 0.00], heading 0 rad"
    assert drawn(floor, "place") == [4 - 0.5j, 4 + 0.5j]
    assert drawn(floor, "order") == drawn(floor, "$x^*$") == [4]
    assert graph.collections[1].get_offsets().tolist() == [[1, -0.5], [1, 0.5]]
    frame, stage = last_frame(bag)
    assert stage.get_title().endswith(f"settled\n{floor.get_title()}")
    assert (list(frame.places), list(frame.meeting_points)) == ([4 - 0.5j, 4 + 0.5j], [4, 4])
    for axes in (floor, stage):
        (wall,) = (one for one in axes.collections if one.get_label() == "wall")
        assert wall.get_segments()[0].tolist() == [[2, -500], [2, 500]]
        assert 4 < axes.get_xlim()[1] < 20 > axes.get_ylim()[1]
    last = list(csv.DictReader(io.StringIO(cli("export", bag).out)))[-1]
    assert float(last["reading_meeting_point_1"]) == 4


def test_an_idle_swarm_has_no_meeting_point_and_a_dead_motion_node_is_counted(tmp_path):
    arena = Arena(STARTLESS, at=AT)
    floor = Sheet(Recording(record(arena, tmp_path / "idle", (lambda: None, 4)))).figure().axes[0]
    assert floor.get_title() == "0 of 2 arrived, 2 idle\norder: none yet"
    assert drawn(floor, "$x^*$") == drawn(floor, "cannot drive") == []
    bag = record(arena, tmp_path / "dead", (lambda: None, 1), (lambda: arena.kill_motion("r1"), 3))
    floor = Sheet(Recording(bag)).figure().axes[0]
    assert floor.get_title().startswith("0 of 2 arrived, 1 waiting, 1 silent")
    assert drawn(floor, "cannot drive") == [1 - 0.5j, 1 + 0.5j]


def test_the_star_of_a_swarm_that_follows_is_at_the_followed_input(tmp_path):
    swarm = json.loads(convoy(2, 0, {"inputs": {"heat": {}, "prey": {"size": 3}}}, follow="prey"))
    swarm["robots"]["r0"]["x0"] = {"heat": 20, "prey": [3, 1, 9]}
    bag = record(Arena(json.dumps(swarm)), tmp_path / "bag", (lambda: None, 5))
    floor = Sheet(Recording(bag)).figure().axes[0]
    assert floor.get_title().endswith("order: following prey")
    assert drawn(floor, "$x^*$")[0] == pytest.approx(3 + 1j)
    assert list(Film(bag).frames[-1].meeting_points) == pytest.approx([3 + 1j] * 2)


def test_an_order_is_new_once_and_not_if_it_came_before_the_recording():
    journey = Journey()
    said = [GATHER, replace(GATHER, point=(1, 2)), GOAL, replace(GOAL, serial=7)]
    new = [journey.hear_orders(name, Orders(order=one), 0) for one in said for name in "ab"]
    assert new == [False] * 4 + [True] + [False] * 3
    assert [one.point for one in journey.orders.values()] == [(1, 2), GOAL.point]


def test_the_commonest_reason_for_not_arriving_comes_first():
    statuses = ["no_pose", "blocked", "arrived", "blocked"]
    assert arrival_text(statuses) == "1 of 4 arrived, 2 blocked, 1 no_pose"


@each_release
def test_a_released_bag_shows_its_places_and_no_order(version):
    frame, stage = last_frame(STORED[version] / "moving.bag")
    assert " of 3 arrived" in stage.get_title().splitlines()[-1]
    assert np.abs(frame.places - frame.positions).max() < 0.05
