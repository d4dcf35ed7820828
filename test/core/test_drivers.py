"""Other drivers than our own: a user's controller, commands through the gate, and Nav2."""

import cmath
import math

import pytest

from alpha_centrality_ros.motion.geometry import Pose, wrap
from alpha_centrality_ros.motion.navigator import Navigator, failure_text
from alpha_centrality_ros.motion.settings import MotionSettings
from alpha_centrality_ros.motion.signals import Command, Nav2News
from support.arena import Arena, convoy, moving, swap

HERE, THERE = 0j, Pose(5 + 0j, 0.0)


def controller(arena, name, speed=0.3):
    """A user's controller, which heads for the last place that was published."""
    body, goals = arena.bodies[name], []

    def command():
        out = arena.outputs.get(name)
        goals.extend([out.place] if out and out.place else [])
        way = goals[-1].position - body.pose.position if goals else 0
        error = wrap(cmath.phase(way) - body.pose.yaw)
        ahead = min(2 * abs(way), speed) * max(math.cos(error), 0)
        return Command(ahead, 2 * error) if abs(way) > 0.01 else Command()

    return command


def test_driver_none_never_commands_the_base_and_holds_the_robot_on_a_stop():
    arena = Arena(convoy(2, 12, driver="none"))
    for name, body in arena.bodies.items():
        body.joystick = controller(arena, name, speed=1.0)  # faster than max_speed

    def commanded():
        return any(out.command for out in arena.outputs.values())

    assert not arena.run(8, commanded)
    arena.press(True)
    at = arena.positions()["r0"]
    assert not arena.run(4, commanded)
    assert abs(arena.positions()["r0"] - at) < 0.15 < 2 < at.real
    assert not arena.run(1, lambda: arena.outputs["r0"].place)
    arena.press(False)
    assert arena.arrive(30)
    assert set(arena.statuses) == {"driving", "emergency_stop", "arrived"}


def test_a_driver_that_does_nothing_is_named():
    arena = Arena(convoy(1, driver="none"))
    assert arena.run(20, lambda: "should follow motion/goal" in arena.reason("r0"))


def test_careless_drivers_keep_the_clearance_through_cmd_vel_in():
    arena = Arena(moving(*swap(2), driver="none", cmd_vel_in="mine"))
    for name, body in arena.bodies.items():
        body.driver = controller(arena, name, speed=2.0)
    arena.run(25)
    assert 0.3 <= arena.least < 0.4
    assert (arena.fastest, "keep clear of r1" in arena.reason("r0")) == (0.3, True)


def test_a_command_on_cmd_vel_in_lapses():
    arena = Arena(convoy(1, 50, driver="none", cmd_vel_in="mine"))
    body = arena.bodies["r0"]
    body.driver = lambda: Command(0.2, 0) if arena.now < 6 and arena.ticks % 5 == 0 else None
    arena.run(5)
    assert not arena.run(1, lambda: body.command != (0.2, 0))
    assert arena.run(0.6, lambda: body.command == (0, 0))


@pytest.mark.parametrize("restart", [None, "motion", "centrality"])
def test_a_robot_is_handed_over_kept_clear_of_and_taken_back(restart):
    arena = Arena(convoy(3, 6))
    body = arena.bodies["r1"]
    arena.run(5)
    arena.pilots["r1"].adjust(handed_over=True)
    arena.run(2)
    if restart:
        getattr(arena, f"start_{restart}")("r1")
    arena.run(2)
    before = body.path
    assert not arena.run(2, lambda: arena.outputs["r1"].command)
    assert (arena.status("r1"), body.path) == ("handed_over", before)
    body.joystick = lambda: Command(1.0, 0) if body.pose.position.real < 5.5 else None
    arena.run(6)
    assert (arena.status("r1"), body.pose.position.real > 5) == ("handed_over", True)
    arena.pilots["r0"].adjust(offset=(6.0, 0.1))  # r1 stands in its way
    arena.pilots["r1"].adjust(offset=(6.0, -1.0))
    arena.run(15)
    arena.pilots["r1"].adjust(handed_over=False)
    assert arena.arrive(40)
    assert arena.least >= 0.3


def test_an_emergency_stop_also_holds_a_base_that_is_handed_over():
    arena = Arena(convoy(1))
    arena.pilots["r0"].adjust(handed_over=True)
    arena.bodies["r0"].joystick = lambda: Command(0.2, 0)
    arena.run(6)
    arena.press(True)
    arena.run(0.1)
    assert arena.paths() > 1
    assert not arena.run(3, lambda: arena.bodies["r0"].command != (0, 0))


def test_through_cmd_vel_in_a_robot_that_is_handed_over_needs_no_consensus():
    arena = Arena(convoy(1, cmd_vel_in="mine"))
    arena.run(4)
    arena.pilots["r0"].adjust(handed_over=True)
    arena.kill_centrality("r0")
    arena.bodies["r0"].driver = lambda: Command(9, 0)
    arena.run(5)
    assert (arena.status("r0"), arena.bodies["r0"].command) == ("handed_over", (0.3, 0))


class Nav2:
    """What a Navigator is told, by a script, and what it asks."""

    def __init__(self, boot=1):
        self.navigator = Navigator(MotionSettings(), boot, "/r/navigate_to_pose")
        self.now, self.goals, self.cancelled, self.running, self.ready = 0, [], [], [], True

    def run(self, seconds, place=THERE, here=HERE, ending=None, emergency=False):
        for _ in range(round(seconds * 10)):
            self.now += 0.1
            ended = {self.running.pop(): ending} if ending is not None and self.running else {}
            news, ending = Nav2News(self.ready, self.running, ended), None
            at = place(self.now) if callable(place) else place
            if at:
                goal, cancel = self.navigator.go(news, at, here, self.now)
            else:
                goal, cancel = self.navigator.stop(news, emergency, self.now)
            self.goals += [goal[1]] if goal else []
            self.running = [goal[0]] if goal else self.running
            self.cancelled += cancel
        return self.navigator.state.status


def test_a_goal_is_sent_anew_only_when_the_place_has_really_moved():
    nav2 = Nav2()
    assert nav2.run(20, lambda now: Pose(5 + cmath.rect(0.02, 7 * now), 0)) == "driving"
    assert len(nav2.goals) == 1
    nav2.run(1.5, Pose(5.15, 0))
    assert len(nav2.goals) == 1
    nav2.run(1, Pose(5.15, 0))  # a small move counts once it has held
    nav2.run(2, Pose(5.15, 1))
    assert nav2.goals[1:] == [Pose(5.15, 0), Pose(5.15, 1)]
    nav2.run(10, lambda now: Pose(now, 1))
    assert (len(nav2.goals) - 3, nav2.cancelled) == (pytest.approx(10, abs=1), [])


def test_it_has_arrived_when_nav2_says_so_until_it_is_moved():
    nav2 = Nav2()
    nav2.run(1)
    assert (nav2.run(60, here=4.8, ending=""), len(nav2.goals)) == ("arrived", 1)
    assert (nav2.run(1, here=4.4), len(nav2.goals)) == ("driving", 2)


def test_a_success_far_from_the_place_is_no_arrival():
    nav2 = Nav2()
    nav2.run(1)
    assert (nav2.run(4, here=4.4, ending=""), len(nav2.goals)) == ("blocked", 2)
    assert "0.60 m short" in nav2.navigator.state.reason


def test_a_failure_is_the_reason_until_the_robot_moves_again():
    nav2 = Nav2()
    nav2.run(1)
    assert (nav2.run(2, ending=failure_text(False, 208, "")), len(nav2.goals)) == ("blocked", 1)
    assert "found no path (error_code 208)" in nav2.navigator.state.reason
    assert (nav2.run(2), len(nav2.goals)) == ("blocked", 2)
    assert nav2.run(1, here=0.5) == "driving"


def test_a_stop_cancels_until_nav2_has_heard_also_after_a_restart():
    nav2 = Nav2()
    nav2.run(1)
    after = Nav2(boot=2)
    (goal,) = after.running = nav2.running
    for one in (nav2, after):
        one.run(1.2, None)
        assert one.cancelled == [goal] * 3
    nav2.running = []
    assert (nav2.run(0.1), len(nav2.goals)) == ("driving", 2)


def test_a_goal_of_the_users_is_left_alone_except_in_an_emergency():
    nav2 = Nav2()
    nav2.running = [bytes(16)]
    nav2.run(1, None)
    assert (nav2.run(5), nav2.goals, nav2.cancelled) == ("overridden", [], [])
    nav2.run(0.1, None, emergency=True)
    assert nav2.cancelled == [bytes(16)]


def test_a_missing_server_is_named_and_a_goal_that_it_lost_is_sent_again():
    nav2 = Nav2()
    nav2.ready = False
    assert (nav2.run(1), nav2.goals) == ("no_driver", [])
    nav2.ready = True
    nav2.run(29)
    assert len(nav2.goals) == 1
    nav2.run(2)
    assert len(nav2.goals) == 2


def test_commands_do_not_pass_while_nobody_sees_what_is_followed():
    top = {"inputs": {"target": {"size": 2}}}
    arena = Arena(convoy(1, top=top, follow="target", driver="none", cmd_vel_in="mine"))
    arena.bodies["r0"].driver = lambda: Command(0.2, 0)
    arena.run(8)
    assert (arena.status("r0"), arena.paths()) == ("no_consensus", 0)
    arena.network.robots["r0"].read(slice(0, 2), (9, 0))
    assert arena.run(5, lambda: arena.paths() > 0.2)
