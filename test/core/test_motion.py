"""Steering, stopping and the swarm file's motion keys, without ROS."""

import math
import random

import pytest

from alpha_centrality_ros import api
from alpha_centrality_ros.bringup.plan import swarm_processes
from alpha_centrality_ros.exact.answer import solve
from alpha_centrality_ros.interface.motion_parameters import from_motion_parameters
from alpha_centrality_ros.interface.parameter_file import read_plan
from alpha_centrality_ros.loading.files import load_swarm
from alpha_centrality_ros.swarm.file.reading import parse_swarm
from alpha_centrality_ros.swarm.file.writing import swarm_text
from alpha_centrality_ros.swarm.layout import close_pairs
from support.arena import drive, moving, scattered, swap
from support.cli import cli, refusal
from support.seeds import seeds
from support.swarms import ROOT, with_target, write


def assert_safe(text, clearance=0.3, speed=0.3, turn=2.0):
    seconds, least, fastest, sharpest = drive(text, delay=0.1, seconds=200)
    assert seconds < math.inf
    assert least >= clearance - 1e-9
    assert fastest <= speed
    assert sharpest <= turn


@pytest.mark.parametrize("count", [2, 3, 4, 6, 10])
def test_symmetric_head_on_meetings_do_not_deadlock(count):
    assert_safe(moving(*swap(count)))


@pytest.mark.parametrize("seed", seeds(8))
def test_crossing_paths_into_a_grid_with_an_enclosed_place(seed):
    rng = random.Random(seed)
    places = [(x * 0.55, y * 0.55) for x in range(3) for y in range(3)]
    rng.shuffle(places)
    assert_safe(moving(scattered(9, rng), places))


def test_a_row_that_starts_exactly_at_the_clearance_reverses_its_order():
    assert_safe(moving([(n * 0.3, 0, 0) for n in range(5)], [(-n * 0.5, 0) for n in range(5)]))


def test_places_exactly_at_the_clearance_are_reached():
    assert_safe(moving([(-1, 0, 0), (1, 0.2, 3)], [(0.15, 0), (-0.15, 0)]))


def test_other_limits_are_kept():
    text = moving(*swap(4, 4), max_speed=1.0, max_turn_rate=0.8, clearance=0.8)
    assert_safe(text, clearance=0.8, speed=1.0, turn=0.8)


@pytest.mark.parametrize("count", [1, 2, 3, 15])
def test_without_offsets_the_robots_take_distinct_places_around_the_point(tmp_path, count):
    text = moving(scattered(count, random.Random(count)))
    offsets = load_swarm(write(tmp_path, text)).motion.offsets
    assert abs(sum(offsets.values())) < 1e-9
    assert not close_pairs(offsets, 0.499)
    assert_safe(text)


def test_default_places_keep_clear_of_given_ones(tmp_path):
    text = moving(scattered(5, random.Random(0)), [(0, 0), (0.45, 0)])
    assert not close_pairs(load_swarm(write(tmp_path, text)).motion.offsets, 0.449)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (moving([(0, 0, 0), (0.2, 0, 0)]), "the starts of r0 and r1 are 0.2 m apart"),
        (moving([(0, 0, 0), (0, 0, 0)]), "the starts of r0 and r1 are 0 m apart"),
        (moving([(0, 0, 0), (2, 0, 0)], [(1, 1), (1, 1.1)]), "the places of r0 and r1 are 0.1 m"),
        (moving([(0, 0, 0, 0)]), "start of r0 must be [x, y, yaw]"),
        (moving([(0, 0)], max_speed=0), "max_speed must be at least"),
        (moving([(0, 0)], pose_topic="my pose"), "not a valid ROS topic"),
        (moving([(0, 0), (1, 1)], cmd_vel_topic="/cmd_vel"), "put {robot} in it"),
        (moving([(0, 0)], walls=[1, 2, 3, 4]), "walls must be a list of [x1, y1, x2, y2]"),
        (moving([(0, 0)], walls=[[1, 2, 3]]), "walls must be a list of [x1, y1, x2, y2]"),
        (moving([(0, 0)], walls=[[1, 2, 3, "far"]]), "walls must be a number"),
        (moving([(0, 0)], scan_pose=[1, 2]), "scan_pose must be [x, y, yaw]"),
        (moving([(0, 0), (1, 1)], scan_topic="/scan"), "put {robot} in it"),
        ("motion: {pose_frame: start}\nrobots: {a: }", "a needs 'start"),
        ("motion:\nrobots: {a: {start: [0, 0], x0: 1}}", "leave x0 out"),
        ("robots: {a: {offset: [0, 0]}}", "needs 'motion"),
    ],
)
def test_bad_motion_input_names_its_cause(tmp_path, text, cause):
    assert cause in refusal("solve", write(tmp_path, text))


def test_a_parameter_file_carries_the_motion_node(tmp_path):
    path = write(tmp_path, moving(*swap(3), pose_topic="/mocap/{robot}", wait_for_settled=True))
    assert cli("split", path, "-o", tmp_path).status == 0
    config = from_motion_parameters(read_plan(tmp_path / "r1.yaml").nodes["motion"])
    assert config == load_swarm(path).motion_config("r1")


@pytest.mark.parametrize(
    ("top", "least"), [({}, 2), ({"min_robots": 1}, 1), ({"min_robots": 3}, 3)]
)
def test_parameter_files_and_bags_keep_the_safety_settings(tmp_path, top, least):
    options = {"walls": [[5, 0, 5, 1], [6, 0, 6, 1]], "scan_pose": [0, 0, 1], "scan_topic": "scan"}
    path = write(tmp_path, moving(*swap(3), top, heartbeat_topic="/alive", **options))
    swarm = load_swarm(path)
    assert cli("split", path, "-o", tmp_path).status == 0
    config = from_motion_parameters(read_plan(tmp_path / "r1.yaml").nodes["motion"])
    assert (
        config
        == swarm.motion_config("r1")
        == parse_swarm(swarm_text(swarm), "").motion_config("r1")
    )
    assert (config.least_group, len(config.settings.walls)) == (least, 8)


def test_a_robots_two_nodes_share_no_process(tmp_path):
    swarm = load_swarm(write(tmp_path, moving(*swap(5))))
    for count in range(2, 11):
        processes = swarm_processes(swarm, processes=count)
        assert len(processes) == count + 1
        assert not any({"centrality", "motion"} <= set(one.command) for one in processes)


def test_equal_centrality_moves_the_examples_meeting_point():
    swarm = load_swarm(ROOT / "config" / "leader5.yaml")
    before, after = (solve(one).x[0] for one in (swarm, with_target(swarm, "equal")))
    assert after == pytest.approx(swarm.x0.mean(axis=0))
    assert math.dist(before, after) > 1.5


def test_the_places_of_separate_groups_are_where_each_group_meets(tmp_path):
    text = "motion: {}\nrobots: {a: {start: [-1, 0], offset: [1, 0]},"
    text += " b: {start: [1, 0], offset: [%s, 0]}}"
    assert "places of a and b are 0 m apart" in refusal("check", write(tmp_path, text % -1))
    assert cli("check", write(tmp_path, text % 1)).status == 0


def test_the_python_interface_makes_the_same_checks(tmp_path):
    text = "motion: {}\nrobots:\n a: {start: [-1, 0], offset: [1, 0]}\n"
    with pytest.raises(api.InputError, match=r"yaml:4: the places of a and b are 0 m apart"):
        api.load_swarm(write(tmp_path, text + " b: {start: [1, 0], offset: [-1, 0]}"))
