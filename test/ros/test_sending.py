"""Orders, following and other drivers, on real nodes beside outside ones."""

import math
import os

import pytest
from geometry_msgs.msg import (
    PointStamped,
    PoseStamped,
    PoseWithCovarianceStamped,
    Twist,
    TwistStamped,
)
from rclpy.qos import qos_profile_sensor_data
from std_msgs.msg import Bool
from std_srvs.srv import SetBool

from support.arena import convoy, moving, unplaced
from support.processes import wait_for
from support.swarms import write

POSES, OFFSETS = [(0, 0, 0), (1.6, 0, 3), (0.8, 1.5, -1.6)], [(-0.4, 0), (0.4, 0), (0, 0.6)]
QUICK = {"mixing": "accelerated"}


def formation(centre, turn=1):
    return {f"r{n}": centre + complex(*offset) * turn for n, offset in enumerate(OFFSETS)}


def start_unplaced(bench, poses=POSES, offsets=OFFSETS, top=QUICK, **motion):
    text, at = unplaced(poses, offsets, top, **motion)
    base = bench.build(text, at=at)
    bench.start_all()
    return base


def test_a_swarm_waits_gathers_and_takes_a_goal(bench):
    start_unplaced(bench, max_speed=0.5)
    bench.until_all("idle")
    bench.order(9, frame="base_link")
    bench.centrality["r0"].wait_for_text("the goal is in the frame 'base_link'")
    assert not any(base.path for base in bench.bases.values())
    bench.order()
    bench.reach(formation(0.8 + 0.5j))
    repeat = bench.order(1.5 + 0.5j, math.pi / 2, qos=qos_profile_sensor_data)
    # Best effort loses what is sent before the robots have also matched the publisher.
    wait_for(lambda: "new order: goal" in bench.centrality["r0"].err or repeat(), "the goal")
    bench.reach(formation(1.5 + 0.5j, 1j))
    assert bench.least >= 0.3


@pytest.mark.slow
def test_an_order_reaches_a_late_robot_and_no_restart_drags_the_formation_back(bench):
    bench.build(moving(POSES, OFFSETS, QUICK, max_speed=0.5))
    for name in ("r0", "r1"):
        bench.start_centrality(name)
    bench.order(3 + 1j)
    bench.centrality["r0"].wait_for_text("new order: goal")
    bench.start_centrality("r2")
    for name in bench.bases:
        bench.start_motion(name)
    bench.reach(formation(3 + 1j))
    bench.until_all("arrived")
    before = sum(base.path for base in bench.bases.values())
    for name, restarts in (("r0", "c"), ("r1", "m"), ("r2", "cm")):
        if "c" in restarts:
            bench.start_centrality(name)
        if "m" in restarts:
            bench.start_motion(name)
        bench.centrality[name].wait_for_text("new order: goal")
        bench.until_all("arrived")
    assert sum(base.path for base in bench.bases.values()) - before < 0.1


@pytest.mark.slow
def test_live_settings_and_a_handover_outlast_a_restart(bench, probe):
    base = bench.build(convoy(1, 50))
    bench.start_all()
    base.until(0.3)
    assert "out of range" in probe.set_parameters("r0", {"max_speed": 0.0}, "motion").reason
    assert "2 numbers" in probe.set_parameters("r0", {"offset": [1.0]}, "motion").reason
    assert probe.set_parameters("r0", {"max_speed": 0.4, "offset": [60, 0]}, "motion").successful
    base.until(0.4)
    assert probe.call(SetBool, "/r0/motion/enable", SetBool.Request(data=False)).success
    bench.until("handed_over")
    base.until(0.0)
    assert base.stands(10)
    bench.start_motion("r0")
    before = base.path
    bench.motion["r0"].wait_for_text("[handed_over]")
    assert probe.get_parameters("r0", "max_speed", "offset", node="motion") == [0.4, [60, 0]]
    assert base.path == before
    probe.call(SetBool, "/r0/motion/enable", SetBool.Request(data=True))
    base.until(0.4)


@pytest.mark.slow
def test_a_swarm_surrounds_a_target_that_one_robot_sees(bench, probe):
    seen = {"topic": "seen", "type": "geometry_msgs/msg/PointStamped", "frame": "map", "timeout": 1}
    inputs = {"target": {**seen, "field": ["point.x", "point.y"]}}
    start_unplaced(bench, top={**QUICK, "inputs": inputs}, follow="target", max_speed=0.5)
    publisher, target = probe.node.create_publisher(PointStamped, "/r1/seen", 10), PointStamped()
    target.header.frame_id, target.point.x, target.point.y = "map", 2.0, 1.0
    timer = probe.node.create_timer(0.1, lambda: publisher.publish(target))
    bench.reach(formation(2 + 1j))
    bench.order(9)
    bench.centrality["r2"].wait_for_text("ignored an order: the swarm follows target")
    timer.cancel()
    bench.motion["r2"].wait_for_text("has a reading of target")


@pytest.mark.slow
def test_a_swarm_follows_a_robot_on_a_joystick(bench, probe):
    base = start_unplaced(bench, [(2, 0, 0), (0, 0.5, 0), (0, -0.5, 0)], None, follow="r0")
    offsets = bench.swarm.motion.offsets
    bench.reach({name: 2 + offset for name, offset in offsets.items()})
    assert not probe.call(SetBool, "/r0/motion/enable", SetBool.Request(data=True)).success
    assert base.path == 0
    joystick, ahead = probe.node.create_publisher(Twist, "/r0/cmd_vel", 10), Twist()
    ahead.linear.x = 0.1
    timer = probe.node.create_timer(0.1, lambda: joystick.publish(ahead))
    wait_for(lambda: base.x > 3, "the joystick")
    timer.cancel()
    wait_for(lambda: base.stands(20), "the base to stop")
    bench.reach({name: base.position + offset for name, offset in offsets.items()})


@pytest.mark.slow
def test_driver_none_publishes_the_place_and_never_a_command(bench, probe):
    places = probe.listen(PoseStamped, "/r0/motion/goal", 10)
    base = start_unplaced(bench, [(1, 1, 0)], [(0.5, 0)], driver="none")
    bench.until("idle")
    bench.order(4 + 2j, math.pi / 2)
    (place,) = wait_for(lambda: places[-1:], "the place")
    at, turn = place.pose.position, place.pose.orientation
    assert (at.x, at.y, turn.z, place.header.frame_id) == pytest.approx((4, 2.5, 0.5**0.5, "map"))
    bench.send(Bool(data=True), "/emergency_stop")
    wait_for(lambda: places[-1].pose.position.x == 1, "its own position as the place")
    bench.motion["r0"].kill()
    assert base.stands(30)
    assert (base.commands, probe.node.count_publishers("/r0/cmd_vel")) == ([], 0)


@pytest.mark.slow
def test_commands_of_either_type_pass_the_gate(bench, probe):
    base = start_unplaced(bench, [(1, 1, 0)], None, driver="none", cmd_vel_in="mine")
    driver, command = probe.node.create_publisher(TwistStamped, "/r0/mine", 10), TwistStamped()
    command.twist.linear.x = 2.0
    timer = probe.node.create_timer(0.1, lambda: driver.publish(command))
    base.until(0.3)
    bench.send(Bool(data=True), "/emergency_stop")
    base.until(0.0)
    bench.send(Bool(data=False), "/emergency_stop")
    base.until(0.3)
    timer.cancel()
    base.until(0.0)


@pytest.mark.slow
def test_a_localisers_own_topic_gets_advice_to_use_tf(bench, probe):
    probe.node.create_publisher(PoseWithCovarianceStamped, "/r0/pose", 10)
    start_unplaced(bench, [(1, 1, 0)], None, pose_topic="pose")
    wait_for(lambda: "use pose_type: tf" in bench.until("no_pose"), "the advice")


@pytest.mark.slow
def test_range_does_not_take_wheel_odometry_for_the_world(start, probe, tmp_path):
    text = "range: 3\npose_type: pose_stamped\nrobots: {a: {start: [0, 0], x0: 2}, "
    path = write(tmp_path, text + "b: {start: [50, 0], x0: 6}}")
    agents = [start.cli("agent", path, name) for name in "ab"]
    publishers = [probe.node.create_publisher(PoseStamped, f"/{name}/odom", 1) for name in "ab"]
    probe.node.create_timer(0.1, lambda: [one.publish(PoseStamped()) for one in publishers])
    agents[1].wait_for_text("Set pose_frame: start")
    probe.wait_for_estimate("/a", 2)
    assert "refusing" not in agents[0].err


@pytest.mark.parametrize(
    ("key", "package"), [("pose_type: tf", "tf2_ros"), ("driver: nav2", "nav2_msgs")]
)
def test_a_missing_package_is_named(start, tmp_path, key, package):
    (tmp_path / f"{package}.py").write_text(f"raise ImportError(name={package!r})")  # hides it
    shell = {"PYTHONPATH": os.pathsep.join([str(tmp_path), os.environ.get("PYTHONPATH", "")])}
    path = write(tmp_path, f"motion: {{{key}}}\nrobots: {{a: }}")
    outcome = start.cli("agent", path, "a", "--motion", environment=shell).finish()
    assert (outcome.status, f"{key} needs" in outcome.err) == (2, True)
