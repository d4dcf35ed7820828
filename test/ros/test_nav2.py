"""driver: nav2, against Nav2's own servers on a map with a wall and a door."""

import json
import math
import shutil
from dataclasses import replace

import numpy as np
import pytest
from action_msgs.msg import GoalStatus, GoalStatusArray
from ament_index_python import get_packages_with_prefixes
from std_msgs.msg import Bool

from alpha_centrality_ros.motion.geometry import Pose
from alpha_centrality_ros.nodes.runtime.intake import LATCHED
from alpha_centrality_ros.simulation.floor import Floor
from support.arena import unplaced
from support.processes import wait_for
from support.swarms import ROOT
from support.tf_robots import HAS_TF2, TfRobot

SERVERS = {
    "map_server": "nav2_map_server",
    "amcl": "nav2_amcl",
    "controller_server": "nav2_controller",
    "planner_server": "nav2_planner",
    "behavior_server": "nav2_behaviors",
    "bt_navigator": "nav2_bt_navigator",
    "lifecycle_manager": "nav2_lifecycle_manager",
}
INSTALLED = shutil.which("ros2") and HAS_TF2
pytestmark = [
    pytest.mark.skipif(
        not (INSTALLED and set(SERVERS.values()) <= get_packages_with_prefixes().keys()),
        reason="Nav2's servers are not installed",
    ),
    pytest.mark.slow,
    pytest.mark.timeout(600),
]
ROOM = [[-4, -3, 4, -3], [4, -3, 4, 3], [4, 3, -4, 3], [-4, 3, -4, -3]]
WALLS = [*ROOM, [0, -3, 0, 0.8], [0, 2.2, 0, 3]]  # the door is from y = 0.8 to 2.2
CELL, CORNER = 0.05, -4.2 - 3.2j


def write_map(folder, floor):
    cells = CORNER + CELL * (np.arange(168) + 0.5 + 1j * (np.arange(128)[::-1, None] + 0.5))
    shades = np.where(np.vectorize(floor.room)(cells) < CELL, 0, 254).astype(np.uint8)
    (folder / "map.pgm").write_bytes(b"P5 168 128 255\n" + shades.tobytes())
    about = {"image": "map.pgm", "resolution": CELL, "origin": [CORNER.real, CORNER.imag, 0.0]}
    about |= {"negate": 0, "occupied_thresh": 0.65, "free_thresh": 0.2}
    (folder / "map.yaml").write_text(json.dumps(about))
    return folder / "map.yaml"


def write_parameters(folder, name, pose, chart):
    def plugins(key, **kinds):
        return {key: list(kinds), **{one: {"plugin": kind} for one, kind in kinds.items()}}

    def costmap(frame, **kinds):
        layers = plugins(
            "plugins", **kinds, seen=f"{maps}ObstacleLayer", shy=f"{maps}InflationLayer"
        )
        scan = {"topic": f"/{name}/scan", "data_type": "LaserScan", "max_obstacle_height": 2.0}
        layers["seen"] |= {"observation_sources": "scan", "scan": scan | {"clearing": True}}
        layers["shy"] |= {"inflation_radius": 0.7, "cost_scaling_factor": 3.0}
        return {"global_frame": frame, "resolution": CELL, "robot_radius": 0.22, **layers}

    maps, pursuit = "nav2_costmap_2d::", "RegulatedPurePursuitController"
    start = {"x": pose.position.real, "y": pose.position.imag, "yaw": float(pose.yaw)}
    moves = {"spin": "Spin", "backup": "BackUp", "wait": "Wait"}
    nodes = {
        "map_server": {"yaml_filename": str(chart)},
        "amcl": {"base_frame_id": "base_link", "set_initial_pose": True, "initial_pose": start}
        | {"max_particles": 500, "min_particles": 200},
        "bt_navigator": {"default_server_timeout": 2000, "wait_for_service_timeout": 20000}
        | {"error_code_names": ["compute_path_error_code", "follow_path_error_code"]}
        | plugins("navigators", navigate_to_pose="nav2_bt_navigator::NavigateToPoseNavigator"),
        "controller_server": {"controller_frequency": 10.0, "failure_tolerance": 1.0}
        | plugins(
            "controller_plugins", FollowPath=f"nav2_regulated_pure_pursuit_controller::{pursuit}"
        ),
        "local_costmap": costmap("odom") | {"rolling_window": True, "width": 3, "height": 3},
        "global_costmap": costmap("map", fixed=f"{maps}StaticLayer") | {"update_frequency": 1.0},
        "planner_server": {"expected_planner_frequency": 0.5},
        "behavior_server": plugins(
            "behavior_plugins", **{key: f"nav2_behaviors::{kind}" for key, kind in moves.items()}
        ),
        "lifecycle_manager": {"autostart": True, "bond_timeout": 0.0}
        | {"node_names": list(SERVERS)[:-1]},
    }
    path = folder / f"{name}.yaml"
    path.write_text(json.dumps({f"/**/{k}": {"ros__parameters": v} for k, v in nodes.items()}))
    return path


class Site:
    """Robots with real AMCL and Nav2, each on a test base."""

    def __init__(self, bench, probe, start, folder, text, at):
        bench.build(text, at=at)
        settings, self.statuses = bench.swarm.motion.settings, {}
        scanner = replace(settings, walls=tuple(np.ravel(WALLS)), scan_pose=(0.05, 0, 0))
        chart = write_map(folder, Floor(scanner))
        for name, pose in at.items():
            TfRobot(probe.node, bench, name, scanner=scanner).error = None
            rules = [f"__ns:=/{name}", "/tf:=tf", "/tf_static:=tf_static"]
            rules += [f"cmd_vel:={settings.cmd_vel_in}"] * bool(settings.cmd_vel_in)
            words = [word for rule in rules for word in ("-r", rule)]
            words += ["--params-file", write_parameters(folder, name, pose, chart)]
            for program, package in SERVERS.items():
                last = start("ros2", "run", package, program, "--ros-args", *words, limit=590)
            last.wait_for_text("Managed nodes are active")
            topic = f"/{name}/navigate_to_pose/_action/status"
            self.statuses[name] = probe.listen(GoalStatusArray, topic, LATCHED)
        bench.limit = 590
        bench.start_all()
        bench.until_all("idle")

    def goals(self, name):
        return (
            [one.status for one in self.statuses[name][-1].status_list]
            if self.statuses[name]
            else []
        )

    def until_cancelled(self, name):
        wait_for(
            lambda: self.goals(name)[-1:] == [GoalStatus.STATUS_CANCELED], lambda: self.goals(name)
        )


def test_three_robots_gather_through_a_door_and_stop_on_an_emergency_stop(
    bench, probe, start, tmp_path
):
    at = {"r1": Pose.of(3.3, -1, 2), "r2": Pose.of(3, 2, 3), "r3": Pose.of(-1.2, -1.8, 1)}
    text = (ROOT / "config" / "nav2.yaml").read_text()
    world, walker = Site(bench, probe, start, tmp_path, text, at), bench.bases["r3"]
    bench.order()
    wait_for(lambda: walker.path > 1, lambda: bench.motion["r3"].err)
    bench.send(Bool(data=True), "/emergency_stop")
    before = walker.path
    bench.until_all("emergency_stop")
    world.until_cancelled("r3")
    assert all(base.stands(50) for base in bench.bases.values())
    print(f"\nemergency stop: r3 rolled {walker.path - before:.3f} m, and its goal is cancelled")
    bench.send(Bool(data=False), "/emergency_stop")
    wait_for(lambda: walker.x > 0, lambda: bench.motion["r3"].err)
    door = walker.y
    bench.until_all("arrived")
    centre = sum(pose.position for pose in at.values()) / 3
    for name, base in bench.bases.items():
        off = abs(base.position - centre - bench.swarm.motion.offsets[name])
        print(f"{name}: drove {base.path:.2f} m, {off:.2f} m off, goals {world.goals(name)}")
        assert off < 0.4
    print(f"r3 crossed the wall at y = {door:.2f}; the closest two came to {bench.least:.2f} m")
    assert 1.0 < door < 2.0
    bench.order(-2.2 + 0j, math.pi)
    places = {name: -2.2 - offset for name, offset in bench.swarm.motion.offsets.items()}
    bench.reach(places, 0.4, patience=300)
    bench.until_all("arrived")
    print(f"all three passed the door to a goal; the closest two came to {bench.least:.2f} m")
    assert bench.least > 0.44  # two radii


def test_nav2_alone_is_cancelled_whatever_ends_and_its_failure_is_told(
    bench, probe, start, tmp_path
):
    text, at = unplaced([(-3, -2, 0)], pose_type="tf", driver="nav2", clearance=0.55)
    world, base = Site(bench, probe, start, tmp_path, text, at), bench.bases["r0"]

    def drives():
        path = base.path
        wait_for(lambda: base.path > path + 0.2, lambda: bench.motion["r0"].err)

    bench.order(3 - 2j)
    drives()
    bench.motion["r0"].kill()  # its centrality node cancels
    world.until_cancelled("r0")
    bench.start_motion("r0")
    drives()
    bench.centrality["r0"].kill()
    bench.start_motion("r0")  # which finds a goal that it never sent
    world.until_cancelled("r0")
    bench.start_centrality("r0")
    bench.until("idle")
    bench.order(3 - 2j)
    drives()
    bench.send(Bool(data=True), "/emergency_stop")
    world.until_cancelled("r0")
    wait_for(lambda: base.stands(25), "it to stand")
    assert len(world.goals("r0")) <= 3
    bench.order(30)
    bench.send(Bool(data=False), "/emergency_stop")
    reason = bench.until("blocked")
    print(f"\n{reason}")
    assert "outside the map" in reason
    bench.order(-1 + 1j)
    bench.reach({"r0": -1 + 1j}, 0.4)
    bench.until("arrived")
