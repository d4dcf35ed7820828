"""Robots need no common clock, and no jump of one stalls them."""

import pytest
import rclpy
from rclpy.executors import SingleThreadedExecutor
from rclpy.parameter import Parameter
from rclpy.time import Time
from rosgraph_msgs.msg import Clock

from alpha_centrality_ros.loading.files import load_swarm
from alpha_centrality_ros.nodes.runtime import intake
from support.processes import FAKETIME, PRELOAD, wait_for
from support.swarms import write

PAIR = "rate: 20\nrobots: {a: {x0: 3}, b: {x0: 6}}\nlinks: [[a, b]]"


@pytest.mark.skipif(not FAKETIME, reason="libfaketime is not installed")
@pytest.mark.slow
def test_a_wall_clock_jump_either_way(start, probe, tmp_path):
    path, offset = write(tmp_path, PAIR), write(tmp_path, "+0", "offset")
    jumping = {
        "LD_PRELOAD": PRELOAD,
        "FAKETIME_TIMESTAMP_FILE": str(offset),
        "FAKETIME_NO_CACHE": "1",
        "FAKETIME_DONT_FAKE_MONOTONIC": "1",
    }
    agents = [start.cli("agent", path, "a", environment=jumping), start.cli("agent", path, "b")]
    probe.wait_until_exact(load_swarm(path))
    # DDS may find one direction long before the other, which the robots rightly report.
    wait_for(
        lambda: all(agent.err.count("WARN") == agent.err.count("is back") for agent in agents),
        "the last word on the start",
    )
    before = [agent.err for agent in agents]
    for jump in ("+60", "+0", "-60"):
        write(tmp_path, jump, "next").replace(offset)
        goal = probe.states("b")[-1].round + 60  # longer than the timeout
        wait_for(lambda goal=goal: probe.states("b")[-1].round > goal, "b's rounds")
        assert all(state.settled for state in probe.newest("ab").values())
    assert [agent.err for agent in agents] == before

    # The log's stamps prove that a's clock really was a minute behind.
    for name in "ab":
        probe.set_parameters(name, {"weights." + name: 0.0, "neighbors": ["nobody"]})
    stamps = []
    for agent in agents:
        agent.wait_for_text("nobody has not been heard")
        stamps.append(float(agent.err.splitlines()[-1].split("] [")[1]))
    assert 40 < stamps[1] - stamps[0] < 80


@pytest.mark.parametrize("restart", [False, True])
def test_a_paused_and_a_reset_simulation_clock(start, probe, tmp_path, restart):
    path = write(tmp_path, PAIR)
    options = ["--ros-args", "-p", "use_sim_time:=true", "-p", f"restart_on_clock_reset:={restart}"]
    agents = [start.cli("agent", path, name, *options) for name in "ab"]
    start.cli("agent", write(tmp_path, "rate: 20\nrobots: {wall: }", "wall.yaml"), "wall")
    publisher, now = probe.node.create_publisher(Clock, "/clock", 1), [500.0]

    def run_until(condition, step=0.02):
        def look():
            now[0] += step
            publisher.publish(Clock(clock=Time(seconds=now[0]).to_msg()))
            return condition()

        wait_for(look, "the simulation")

    def settled_after(rounds):
        states = probe.newest("ab").values()
        return len(states) == 2 and all(s.settled and s.round > rounds for s in states)

    run_until(lambda: settled_after(0) and probe.states("wall"))
    before, wall = probe.states("a")[-1], len(probe.states("wall"))
    run_until(lambda: len(probe.states("wall")) > wall + 60, step=0)  # longer than the timeout
    assert probe.states("a")[-1].round < before.round + 10

    now[0] = 0.0
    run_until(lambda: settled_after(before.round + 60))
    assert (probe.states("a")[-1].boot != before.boot) == restart
    assert not any("silent" in agent.err for agent in agents)
    assert probe.states("a")[-1].x[0] == pytest.approx(4.5)


def test_a_waiting_clock_message_does_not_wake_the_executor(probe, monkeypatch):
    """Each wake-up asks every entity whether it can run. A spinning executor asks thousands."""
    simulated = [Parameter("use_sim_time", value=True)]
    node = rclpy.create_node("idle", context=probe.node.context, parameter_overrides=simulated)
    read, publisher = intake.clock_reader(node), probe.node.create_publisher(Clock, "/clock", 1)
    tick = Clock(clock=Time(seconds=5).to_msg())
    wait_for(lambda: publisher.publish(tick) or read() == 5, "the clock")
    publisher.publish(tick)
    asked, executor = [], SingleThreadedExecutor(context=node.context)
    monkeypatch.setattr(intake._Unserved, "can_execute", lambda *_: asked.append(1))
    executor.add_node(node)
    for _ in range(3):
        executor.spin_once(timeout_sec=0.3)
    executor.shutdown()
    node.destroy_node()
    assert 0 < len(asked) < 50
