"""Real nodes on bases that keep their last command, and that other drivers use too."""

import math

import pytest
from geometry_msgs.msg import Twist
from rclpy.time import Time
from std_msgs.msg import Bool

from support.arena import convoy
from support.processes import wait_for


@pytest.mark.parametrize("remapped", [False, True])
def test_the_centrality_node_stops_a_base_whose_motion_node_has_died(bench, probe, remapped):
    options = {
        "cmd_vel_type": "twist_stamped",
        "pose_type": "pose_stamped",
        "cmd_vel_topic": "other",
    }
    base = bench.build(convoy(1, 50, **options if remapped else {}), stamped=remapped)
    base.timeout = math.inf
    bench.start_centrality("r0")
    bench.start_motion("r0", "--ros-args", "-r", "other:=cmd_vel")
    base.until(0.3)
    bench.motion["r0"].kill()
    base.until(0.0)
    wait_for(lambda: falls_silent(base), "cmd_vel to be left free")
    button, count = probe.node.create_publisher(Bool, "/emergency_stop", 10), len(base.commands)
    wait_for(lambda: button.publish(Bool(data=True)) or len(base.commands) > count + 40, "zeros")
    assert not any(map(any, base.commands[count:]))


def falls_silent(base):
    count = len(base.commands)
    return base.stands(25) and len(base.commands) == count


def test_a_joystick_has_the_base_to_itself_and_the_robot_then_goes_on(bench, probe):
    base = bench.build(convoy(1, 50))
    bench.start_all()
    base.until(0.3)
    joystick, back = probe.node.create_publisher(Twist, "/r0/cmd_vel", 10), Twist()
    back.linear.x = -0.2
    timer = probe.node.create_timer(0.1, lambda: joystick.publish(back))
    assert "someone else" in bench.until("overridden")
    base.until(-0.2)
    first = len(base.commands)
    wait_for(lambda: len(base.commands) > first + 15, "the joystick's commands")
    assert set(base.commands[first:]) == {(-0.2, 0)}
    timer.cancel()
    base.until(0.3)


def test_a_slow_simulator_without_use_sim_time_is_named(bench):
    base = bench.build(convoy(1, 50))
    base.report = lambda history: (Time(seconds=1 + base.steps / 100).to_msg(), *history[-1][1:])
    bench.start_all()
    assert "set use_sim_time" in bench.until("late_pose")
