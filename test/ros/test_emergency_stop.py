"""The emergency stop on real nodes, from publishers of each kind."""

import pytest
from rclpy.qos import qos_profile_sensor_data
from std_msgs.msg import Bool, Empty

from alpha_centrality_ros.nodes.runtime.intake import LATCHED
from support.arena import convoy
from support.processes import BYSTANDER, FAKETIME, PRELOAD, wait_for

try:
    from rclpy.event_handler import PublisherEventCallbacks
except ImportError:  # Humble
    from rclpy.qos_event import PublisherEventCallbacks

STOP = "/emergency_stop"


def button(probe, qos, listeners):
    publisher = probe.node.create_publisher(Bool, STOP, qos)
    wait_for(lambda: publisher.get_subscription_count() >= listeners, "the stop's listeners")
    return publisher


def send_until(publisher, value, condition):
    """A subscriber may match a moment after the publisher has."""
    wait_for(lambda: publisher.publish(Bool(data=value)) or condition(), f"{value} to be heard")


def test_one_stop_outlives_its_sender_and_restarts_of_either_node(bench, probe):
    base = bench.build(convoy(1, 50))
    bench.start_all()
    base.until(0.3)
    warnings = []
    events = PublisherEventCallbacks(incompatible_qos=warnings.append)
    ordinary = probe.node.create_publisher(Bool, STOP, 10, event_callbacks=events)
    wait_for(lambda: ordinary.get_subscription_count() == 4, "both nodes")
    ordinary.publish(Bool(data=True))
    bench.until("emergency_stop")
    base.until(0.0)
    assert warnings == []
    probe.node.destroy_publisher(ordinary)
    first = len(base.commands)

    for restart in (bench.start_motion, bench.start_centrality, bench.start_motion):
        restart("r0")
        probe.states("r0").clear()
        wait_for(lambda: len(probe.states("r0")) > 45, "longer than a fresh robot listens")
        bench.motion["r0"].wait_for_text("stopped: emergency stop")
    assert base.stands(20)
    assert not any(map(any, base.commands[first:]))
    button(probe, 10, 4).publish(Bool(data=False))
    base.until(0.3)


def test_a_best_effort_stop_spreads_to_a_robot_that_cannot_hear_it(bench, probe):
    bench.build(convoy(2, 50))
    for name, words in (("r0", ()), ("r1", ("--ros-args", "-r", f"{STOP}:=/elsewhere"))):
        bench.start_centrality(name, *words)
        bench.start_motion(name, *words)
    deaf = bench.bases["r1"]
    deaf.until(0.3)
    publisher = button(probe, qos_profile_sensor_data, 2)
    send_until(publisher, True, lambda: "emergency stop" in bench.motion["r1"].err)
    deaf.until(0.0)
    assert deaf.stands(50)
    send_until(publisher, False, lambda: deaf.commands[-1][0] > 0)


@pytest.mark.parametrize("latched", [True, False], ids=["latched", "repeated"])
def test_a_stop_from_before_the_robot_started_holds_from_the_first_command(bench, probe, latched):
    base = bench.build(convoy(1, 50))
    publisher = button(probe, LATCHED if latched else 10, 0)
    publisher.publish(Bool(data=True))
    timer = probe.node.create_timer(1.0, lambda: latched or publisher.publish(Bool(data=True)))
    bench.start_all()
    wait_for(lambda: len(base.commands) > 100, "commands")
    bench.until("emergency_stop")
    assert not any(map(any, base.commands))
    timer.cancel()
    send_until(publisher, False, lambda: base.commands[-1][0] > 0)


def test_silence_on_the_heartbeat_topic_stops_the_robot(bench, probe):
    base = bench.build(convoy(1, 50, heartbeat_topic="/heartbeat"))
    publisher = probe.node.create_publisher(Empty, "/heartbeat", qos_profile_sensor_data)
    timer = probe.node.create_timer(0.2, lambda: publisher.publish(Empty()))
    bench.start_all()
    base.until(0.3)
    timer.cancel()
    assert "/heartbeat" in bench.until("no_heartbeat")
    base.until(0.0)


@pytest.mark.skipif(not FAKETIME, reason="libfaketime is not installed")
def test_an_old_latched_release_from_a_fast_clock_releases_nothing(bench, probe, start):
    base = bench.build(convoy(1, 50))
    fast = {"LD_PRELOAD": PRELOAD, "FAKETIME": "+600", "FAKETIME_DONT_FAKE_MONOTONIC": "1"}
    start(*BYSTANDER, "release", environment=fast).wait_for_text("released")
    bench.start_all()
    base.until(0.3)
    button(probe, 10, 4).publish(Bool(data=True))
    bench.until("emergency_stop")
    bench.start_motion("r0")
    bench.motion["r0"].wait_for_text("stopped: emergency stop")
    assert base.stands(100)
