"""`run --gazebo` in real Gazebo. What the robots did is judged by Gazebo's own poses."""

import functools
import itertools
import math
import os
import re
import shutil
import signal

import numpy as np
import pytest
from PIL import Image, ImageGrab

from alpha_centrality_ros.gazebo import install
from alpha_centrality_ros.gazebo.link import Link
from alpha_centrality_ros.loading.files import load_swarm
from support.arena import convoy, moving
from support.gazebo_files import lab, model_folder
from support.processes import alive, descendants, wait_for
from support.swarms import ROOT, places, write
from support.tutorial import Reader

pytestmark = [pytest.mark.slow, pytest.mark.timeout(900)]
LEADER5 = ROOT / "config" / "leader5.yaml"
BLUE, YELLOW, ORANGE = (0, 115, 178), (240, 227, 66), (214, 94, 0)
FLOOR = (211, 211, 211)
found_gazebo = functools.cache(lambda: install.find(bindings=True))


class Run:
    """`paths` holds each robot's (time, position), straight from Gazebo."""

    def __init__(self, start, monkeypatch, path, *words, **shell):
        self.process = start.cli(
            "run",
            path,
            "--gazebo",
            "--json",
            *words,
            environment={"DISPLAY": "", **shell},
            limit=880,
        )
        self.process.wait_for_text("GZ_PARTITION=")
        monkeypatch.setenv("GZ_PARTITION", re.search(r"GZ_PARTITION=(\w+)", self.process.err)[1])
        monkeypatch.setenv("GZ_IP", "127.0.0.1")
        self.link, self.paths = Link(found_gazebo()), {name: [] for name in load_swarm(path).names}
        for name, seen in self.paths.items():
            self.link.subscribe(
                f"/model/{name}/odometry",
                "Odometry",
                lambda s, ns, x, y, *_, seen=seen: seen.append((s + ns * 1e-9, complex(x, y))),
            )

    def until(self, condition):
        def holds():
            assert self.process.popen.poll() is None, self.process.err
            return all(self.paths.values()) and condition()

        wait_for(holds, lambda: self.process.err, 400)

    def at(self, name):
        return self.paths[name][-1][1]

    def control(self, request):
        """A request or its answer can be lost, so this asks again."""
        call = functools.partial(self.link.call, "/world/swarm/control", "WorldControl")
        wait_for(lambda: call(request, 15), request)

    def finish(self, status=0):
        pids = descendants(self.process.pid)
        outcome = self.process.finish()
        assert outcome.status == status, outcome.err
        wait_for(lambda: not any(map(alive, pids)), "its processes to end", 10)
        return outcome

    def closest(self):
        tracks = [dict(path) for path in self.paths.values()]
        pairs = itertools.combinations(tracks, 2)
        return min(abs(one[t] - other[t]) for one, other in pairs for t in one.keys() & other)


@pytest.fixture
def run(start, monkeypatch):
    if not found_gazebo():
        pytest.skip("Gazebo with its Python bindings is not installed; see 'make test-gazebo'")
    runs = []
    yield lambda *words, **shell: runs.append(Run(start, monkeypatch, *words, **shell)) or runs[-1]
    for one in runs:
        one.link.close()


def pixels_of(image, color):
    return int((np.abs(np.asarray(image.convert("RGB"), int) - color).max(axis=2) < 12).sum())


def test_the_robots_gather_and_the_picture_shows_it(run, tmp_path):
    one = run(LEADER5, "--picture", tmp_path / "view.png")
    outcome = one.finish()
    assert "there is no display" in outcome.err
    for name, place in places(load_swarm(LEADER5)).items():
        assert abs(one.at(name) - place) < 0.04
        assert abs(one.at(name) - complex(*outcome.json["robots"][name]["position"])) < 0.03
    assert one.closest() >= 0.3
    picture = Image.open(tmp_path / "view.png")
    assert min(pixels_of(picture, color) for color in (BLUE, YELLOW, (0, 0, 0))) > 500


def test_pause_and_reset_are_no_faults(run):
    one, starts = run(LEADER5, "--headless"), load_swarm(LEADER5).starts
    one.until(lambda: abs(one.at("scout") - starts["scout"].position) > 0.5)
    one.control("pause: true")
    lines = one.process.err.count("robots heard")
    one.until(lambda: one.process.err.count("robots heard") > lines + 1)  # which takes 5 s or more
    one.control("pause: false")
    one.until(lambda: abs(one.at("scout") - starts["scout"].position) > 1)
    one.control("reset: {all: true}")
    one.until(lambda: all(abs(one.at(n) - at.position) < 0.02 for n, at in starts.items()))
    outcome = one.finish()
    for name, place in places(load_swarm(LEADER5)).items():
        assert abs(one.at(name) - place) < 0.04
    assert re.findall(r".*(?:stopped|silent|/clock|warning).*", outcome.err) == []


@pytest.mark.parametrize("own_model", [False, True])
def test_a_lidar_keeps_a_robot_off_a_wall_that_only_the_world_has(run, tmp_path, own_model):
    path = write(tmp_path, convoy(1, 2.5, scan_topic="scan"))
    model = ["--model", model_folder(tmp_path)] * own_model
    one = run(path, "--headless", "--world", lab(tmp_path, wall=(2.2, -0.2, 1.6)), *model)
    one.finish()
    track = np.array([at for _, at in one.paths["r0"]])
    wall = np.clip(track.real, 2.15, 2.25) + 1j * np.clip(track.imag, -1.0, 0.6)
    print(f"it kept {np.abs(track - wall).min():.3f} m from the wall")
    assert np.abs(track - wall).min() >= 0.15
    assert abs(track[-1] - 3.5) < 0.04


def test_the_robots_that_a_world_has_gather_from_where_they_stand(run, tmp_path):
    path = write(tmp_path, moving([(0, 0), (1, 0)], [(-0.3, 0), (0.3, 0)]))
    one = run(
        path, "--headless", "--world", lab(tmp_path, {"r0": (2, 1, 1), "r1": (4, 2, math.pi)})
    )
    one.finish()
    assert (one.at("r0"), one.at("r1")) == pytest.approx((2.7 + 1.5j, 3.3 + 1.5j), abs=0.04)


@pytest.mark.parametrize("victim", ["gazebo", "run"])
def test_a_crash_fails_the_run_and_leaves_nothing_behind(run, tmp_path, victim):
    one = run(write(tmp_path, convoy(1, 50)), "--headless")
    one.until(lambda: one.at("r0").real > 1.1)
    pids = descendants(one.process.pid)
    server = next(pid for pid, words in pids.items() if "world.sdf" in " ".join(words))
    os.kill(server if victim == "gazebo" else one.process.pid, signal.SIGKILL)
    outcome = one.finish(1 if victim == "gazebo" else -signal.SIGKILL)
    wait_for(lambda: not any(map(alive, pids)), "its processes to end", 20)
    assert ("gazebo was killed by SIGKILL" in outcome.err) == (victim == "gazebo")


@pytest.fixture
def display(start):
    if not shutil.which("Xvfb"):
        pytest.skip("Xvfb is not installed")
    server = start(
        "Xvfb", "-displayfd", 1, "-screen", 0, "1280x1000x24", "-nolisten", "tcp", limit=890
    )
    yield ":" + wait_for(lambda: server.out, "Xvfb").strip()
    server.interrupt()


def test_the_robots_wait_for_the_window_which_shows_who_is_stopped(run, display, tmp_path):
    text = moving([(0, 0), (4, 0)], [(1, 3), (-1, 3)], heartbeat_topic="/beat")
    one = run(write(tmp_path, text), DISPLAY=display)
    one.until(lambda: True)  # the first pose, so the world has just begun to run
    (first := ImageGrab.grab(xdisplay=display)).save(tmp_path / "first.png")
    assert pixels_of(first, FLOOR) > 200_000  # and not the white of a window that has yet to draw

    def shows_stopped_robots_and_the_meeting_point():
        (picture := ImageGrab.grab(xdisplay=display)).save(tmp_path / "window.png")
        return pixels_of(picture, ORANGE) > 500 and pixels_of(picture, YELLOW) > 50

    one.until(shows_stopped_robots_and_the_meeting_point)
    assert one.process.interrupt().status == 1


def test_a_world_that_gazebo_cannot_load_ends_the_run(run, tmp_path):
    world = lab(tmp_path)
    typo = "<include><uri>model://nothing</uri></include></world>"
    world.write_text(world.read_text().replace("</world>", typo))
    outcome = run(write(tmp_path, convoy(1)), "--headless", "--world", world).finish(1)
    assert "model://nothing" in outcome.err
    assert "gives no pose of r0" in outcome.err


@pytest.mark.usefixtures("run")
def test_the_tutorials_step(start, tmp_path, monkeypatch):
    monkeypatch.setenv("DISPLAY", "")
    reader = Reader(start, tmp_path)
    reader.follow("Set up")
    reader.follow("5. Make them move", only_files=True)
    reader.follow("6. Gazebo")
    assert pixels_of(Image.open(reader.folder / "gazebo.png"), YELLOW)
    reader.close()
