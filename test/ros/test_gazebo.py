"""gazebo.launch.py in real Gazebo. GZ_IP keeps Gazebo's discovery on loopback."""

import json
import os
import shutil
import signal
import subprocess
import time

import pytest
from alpha_centrality_ros.msg import MotionStatus
from std_msgs.msg import Bool

from alpha_centrality_ros.loading.files import load_swarm
from support.arena import convoy
from support.gazebo_files import lab
from support.probe import needs_ros2
from support.processes import alive, descendants, wait_for
from support.swarms import ROOT, places, write
from support.tracks import Tracks

pytestmark = [needs_ros2, pytest.mark.timeout(900)]
needs_gz = pytest.mark.skipif(not shutil.which("gz"), reason="Gazebo's gz is not installed")
LAUNCH = ("ros2", "launch", "alpha_centrality_ros", "gazebo.launch.py", "headless:=true")


@pytest.fixture(autouse=True)
def _partition(domain, monkeypatch):
    monkeypatch.setenv("GZ_IP", "127.0.0.1")
    monkeypatch.setenv("GZ_PARTITION", f"test{domain}")


def gz(*arguments):
    return subprocess.check_output(["gz", *arguments], text=True, timeout=60)


def command_world(request):
    types = ["--reqtype", "gz.msgs.WorldControl", "--reptype", "gz.msgs.Boolean"]
    service = ["service", "-s", "/world/swarm/control", "--timeout", "30000"]
    assert "true" in gz(*service, *types, "--req", request)


def model_positions(world="swarm"):
    text = gz("topic", "-e", "-n", "1", "--json-output", "-t", f"/world/{world}/pose/info")
    poses = json.loads(text.splitlines()[0])["pose"]
    return {p["name"]: complex(*(p["position"].get(axis, 0) for axis in "xy")) for p in poses}


def end(launch):
    pids = descendants(launch.pid)
    outcome = launch.interrupt()
    assert "Traceback" not in outcome.out + outcome.err
    assert not any(map(alive, pids))


@needs_gz
@pytest.mark.parametrize("example", ["leader5", "gather15"])
def test_the_robots_gather_and_pause_and_reset_work(start, probe, example):
    path = ROOT / "config" / f"{example}.yaml"
    swarm = load_swarm(path)
    launch = start(*LAUNCH, f"swarm:={path}", limit=880)
    tracks, wanted, first = Tracks(probe, swarm.names), places(swarm), swarm.names[0]
    probe.states(first)
    starts = {name: pose.position for name, pose in swarm.starts.items()}

    def gather():
        began, wall = wait_for(tracks.newest, "poses")[first][0], time.monotonic()
        wait_for(lambda: tracks.within(wanted, 0.04), lambda: str(tracks.newest()), 380)
        factor = (tracks.newest()[first][0] - began) / (time.monotonic() - wall)
        found, least = model_positions(), tracks.least_distance()
        worst = max(abs(found[name] - place) for name, place in wanted.items())
        print(
            f"{example}: worst {worst:.3f} m, closest {least:.3f} m, real-time factor {factor:.2f}"
        )
        assert worst < 0.1
        assert least >= 0.3  # the bodies would touch at 0.2

    wait_for(lambda: tracks.newest() and not tracks.within(starts, 0.3), "the start", 300)
    command_world("pause: true")
    wait_for(lambda: model_positions() == model_positions(), "the pause")
    held, rounds = model_positions(), probe.states(first)[-1].round
    for _ in range(3):  # each look takes about a second
        assert model_positions() == pytest.approx(held)
    assert probe.states(first)[-1].round <= rounds + 1
    command_world("pause: false")
    gather()

    boot = probe.states(first)[-1].boot
    command_world("reset: {all: true}")
    wait_for(lambda: tracks.within(starts, 0.1), "the robots to be back at their starts")
    tracks.clear()
    gather()
    assert probe.states(first)[-1].boot != boot
    assert "[WARN]" not in launch.out
    end(launch)


@needs_gz
def test_scattered_robots_gather_under_range(start, probe):
    path = ROOT / "config" / "scatter15.yaml"
    launch, offsets = start(*LAUNCH, f"swarm:={path}", limit=880), load_swarm(path).motion.offsets
    tracks, states = Tracks(probe, list(offsets)), probe.states("r1")

    def wanted():
        return {name: complex(*states[-1].x) + offset for name, offset in offsets.items()}

    def gathered():
        return states and states[-1].settled and tracks.within(wanted(), 0.04)

    wait_for(gathered, lambda: f"{tracks.newest()} {states[-1:]}", 380)
    found, degrees = model_positions(), [state.links.degree for state in states if state.settled]
    worst = max(abs(found[name] - place) for name, place in wanted().items())
    print(f"worst {worst:.3f} m, closest {tracks.least_distance():.3f} m, {degrees[-1]} links")
    assert worst < 0.1
    assert tracks.least_distance() >= 0.3
    assert degrees[-1] > 4
    end(launch)


@needs_gz
def test_a_swarm_without_motion_stands_in_the_users_world(start, probe, tmp_path):
    path = write(tmp_path, "robots: {New York: {x0: 3}, 7: {x0: 9}}\nlinks: [[New York, 7]]")
    text = (ROOT / "alpha_centrality_ros" / "gazebo" / "world.sdf").read_text()
    world = write(tmp_path, text.replace('"swarm"', '"lab"'), "lab.sdf")
    launch = start(*LAUNCH, f"swarm:={path}", f"world:={world}")
    probe.wait_until_exact(load_swarm(path))
    found = model_positions("lab")
    assert abs(found["New York"] - found["7"]) > 0.5
    end(launch)


def test_a_missing_gazebo_is_named_with_what_to_install(start):
    folders = os.environ["PATH"].split(os.pathsep)
    path = os.pathsep.join(folder for folder in folders if not shutil.which("gz", path=folder))
    swarm = f"swarm:={ROOT / 'config' / 'leader5.yaml'}"
    outcome = start(shutil.which("ros2"), *LAUNCH[1:], swarm, environment={"PATH": path}).finish()
    assert outcome.status != 0
    assert "cannot find Gazebo's 'gz' command" in outcome.out + outcome.err
    assert "-ros-gz" in outcome.out + outcome.err


@needs_gz
def test_a_killed_motion_node_leaves_a_standing_robot_and_comes_back(start, probe, tmp_path):
    path = write(tmp_path, convoy(1, 4, walls=[[4.2, -3, 4.2, 3]], scan_topic="scan"))
    launch = start(*LAUNCH, f"swarm:={path}", limit=880)
    tracks, statuses = Tracks(probe, ["r0"]), probe.listen(MotionStatus, "/alpha_centrality/motion")
    button = probe.node.create_publisher(Bool, "/emergency_stop", 1)

    def place():
        return wait_for(tracks.newest, "poses")["r0"]

    def after(seconds):
        then = place()[0] + seconds
        wait_for(lambda: place()[0] > then, "simulated time")
        return place()[1].real

    wait_for(lambda: place()[1].real > 1.5, "the robot to drive")
    (pid,) = (pid for pid, words in descendants(launch.pid).items() if "motion" in words)
    os.kill(pid, signal.SIGSTOP)  # a node that hangs is not restarted, so only the base can help
    left, stopped = place()[1].real, after(1.5)
    assert after(2) == pytest.approx(stopped, abs=0.002)
    print(f"it rolled on for {stopped - left:.3f} m")
    assert stopped - left < 0.25

    button.publish(Bool(data=True))
    boot = statuses[-1].token >> 32
    os.kill(pid, signal.SIGKILL)
    wait_for(lambda: statuses[-1].token >> 32 != boot, "the restart")
    assert after(5) == pytest.approx(stopped, abs=0.002)
    assert statuses[-1].status == "emergency_stop"
    button.publish(Bool(data=False))
    wait_for(lambda: statuses[-1].status == "blocked", lambda: str(statuses[-1]))
    assert "scanner" in statuses[-1].reason
    assert 3.9 < model_positions()["r0"].real <= 4.05
    assert "swarm walls" in model_positions()
    end(launch)


@needs_gz
def test_under_a_namespace_in_a_world_with_a_relative_mesh(start, probe, tmp_path):
    write(tmp_path, "v 0 0 0\nv 1 0 0\nv 0 1 0\nvn 0 0 1\nf 1//1 2//1 3//1\n", "rock.obj")
    rock = """<model name="rock"><static>true</static><pose>9 9 0 0 0 0</pose><link name="l">
    <collision name="c"><geometry><mesh><uri>rock.obj</uri></mesh></geometry></collision>
    </link></model></world>"""
    text = (ROOT / "alpha_centrality_ros" / "gazebo" / "world.sdf").read_text()
    world = write(tmp_path, text.replace("</world>", rock), "lab.sdf")
    path = ROOT / "config" / "leader5.yaml"
    launch = start(*LAUNCH, f"swarm:={path}", f"world:={world}", "namespace:=/fleet", limit=880)
    statuses = probe.listen(MotionStatus, "/fleet/alpha_centrality/motion", 100)
    swarm = load_swarm(path)

    def arrived():
        newest = {one.robot: one.status for one in statuses[-50:]}
        return list(newest.values()) == ["arrived"] * 5 and model_positions()

    found = wait_for(arrived, lambda: f"{statuses[-5:]}\n{launch.out}", 380)
    wait_for(
        lambda: all(abs(model_positions()[n] - at) < 0.1 for n, at in places(swarm).items()),
        str(found),
    )
    topics = [name for name, _ in probe.node.get_topic_names_and_types()]
    print(outside := [name for name in topics if not name.startswith("/fleet/")])
    assert set(outside) <= {
        "/clock",
        "/diagnostics",
        "/emergency_stop",
        "/parameter_events",
        "/rosout",
    }
    assert "rock.obj" not in launch.out + launch.err
    end(launch)


@needs_gz
def test_the_worlds_own_robot_passes_a_wall_by_its_lidar(start, probe, tmp_path):
    world = lab(tmp_path, {"r0": (1, 0, 0)}, wall=(2.2, -0.2, 1.6))
    path = write(tmp_path, convoy(1, 2.5, scan_topic="scan"))
    launch = start(*LAUNCH, f"swarm:={path}", f"world:={world}", "spawn:=false", limit=880)
    tracks, passed = Tracks(probe, ["r0"]), []

    def arrived():
        passed.extend(at for _, at in tracks.newest().values() if abs(at.real - 2.2) < 0.05)
        return tracks.within({"r0": 3.5}, 0.04)

    wait_for(lambda: tracks.newest() and arrived(), lambda: launch.out, 380)
    assert min(at.imag for at in passed) > 0.75
    end(launch)


@needs_gz
def test_without_a_display_it_goes_headless_and_a_crash_fails(start, probe, tmp_path):
    path, shell = write(tmp_path, convoy(1, 50)), {"DISPLAY": "", "WAYLAND_DISPLAY": ""}
    launch = start(*LAUNCH[:-1], f"swarm:={path}", environment=shell)
    wait_for(Tracks(probe, ["r0"]).newest, "poses")
    assert "there is no display" in launch.out
    pids = descendants(launch.pid)
    os.kill(
        next(pid for pid, words in pids.items() if "world.sdf" in " ".join(words)), signal.SIGSEGV
    )
    outcome = launch.finish()
    assert (outcome.status, "gazebo has failed" in outcome.out + outcome.err) == (1, True)
