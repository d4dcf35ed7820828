"""Motion nodes on the kinematic simulator, and how they end."""

import signal

import pytest

from alpha_centrality_ros.bringup.plan import swarm_processes
from alpha_centrality_ros.loading.files import load_swarm
from support.arena import convoy, moving, swap
from support.processes import wait_for
from support.swarms import ROOT, places, write
from support.tracks import Tracks


def test_crossing_paths_keep_the_clearance(start, probe, tmp_path):
    # In this ring of four, the robots that meet head-on are not neighbours.
    swarm = load_swarm(write(tmp_path, moving(*swap(4, 1.0))))
    tracks = Tracks(probe, swarm.names)
    for process in swarm_processes(swarm):
        start(*process.command)
    wait_for(lambda: tracks.within(places(swarm), 0.05), lambda: str(tracks.newest()))
    assert 0.3 <= tracks.least_distance() < 0.7


@pytest.mark.parametrize(
    "text",
    [
        (ROOT / "config" / "leader5.yaml").read_text(),
        moving(*swap(2, 0.7), pose_frame="start", cmd_vel_type="twist_stamped"),
        moving(*swap(2, 0.7), pose_type="pose_stamped", pose_topic="/mocap/{robot}/pose"),
        (ROOT / "config" / "turtlebot3.yaml").read_text(),
        (ROOT / "config" / "turtlebot4.yaml").read_text(),
    ],
    ids=["example", "relative odometry", "motion capture", "turtlebot3", "turtlebot4"],
)
@pytest.mark.slow
def test_run_drives_the_robots_to_their_places(start, tmp_path, text):
    path = write(tmp_path, text)
    outcome = start.cli("run", path, "--json").finish()
    assert outcome.status == 0, outcome.err
    assert "inside the clearance" not in outcome.err
    for name, place in places(load_swarm(path)).items():
        assert abs(complex(*outcome.json["robots"][name]["position"]) - place) < 0.05


@pytest.mark.slow
def test_run_gives_up_on_a_robot_that_a_wall_blocks(start, tmp_path):
    text = convoy(1, 2, walls=[[1.4, -5, 1.4, 5]], scan_topic="scan")
    outcome = start.cli("run", write(tmp_path, text), "--json").finish()
    assert outcome.status == 1
    assert "r0 cannot arrive" in outcome.err
    assert "what its scanner sees [blocked]" in outcome.err
    assert 1.1 < outcome.json["robots"]["r0"]["position"][0] <= 1.25


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_the_last_command_after_a_signal_is_a_stop(bench, number):
    stamped = number == signal.SIGTERM
    options = {"cmd_vel_type": "twist_stamped", "pose_type": "pose_stamped"} if stamped else {}
    base = bench.build(convoy(1, 50, **options), stamped)
    bench.start_all()
    base.until(0.3)
    outcome = bench.motion["r0"].interrupt(number)
    wait_for(lambda: base.commands[-1] == (0, 0), "the stop")
    assert (outcome.status, outcome.err) == (0, "")
