"""An emergency stop holds until it is released, wherever and in whatever order news arrives."""

import pytest

from alpha_centrality_ros.motion.messages import Stop
from alpha_centrality_ros.motion.stops import Stops
from support.arena import Arena, convoy

LATER = 100.0


def tell(*nodes, now=1.0):
    for one in (*nodes, *reversed(nodes)):
        for other in nodes:
            one.merge(other.entries(), now)


def test_a_stop_and_its_release_spread():
    a, b = Stops("a", 5), Stops("b", 9)
    a.hear(True, 10, 0)
    tell(a, b)
    assert b.holds(LATER)
    b.hear(False, 20, 2)
    tell(a, b)
    assert not a.holds(LATER)


def test_no_number_of_releases_elsewhere_undoes_a_stop_that_they_did_not_know():
    a, b = Stops("a", 5), Stops("b", 9)
    b.hear(True, 7, 0)
    for sent in range(10, 30):
        a.hear(sent % 2 == 0, sent, 0)
    tell(a, b)
    assert a.holds(LATER)


def test_a_release_that_arrives_after_a_later_stop_is_ignored():
    a = Stops("a", 5)
    for stop, sent in ((True, 30), (False, 20), (True, 30)):
        a.hear(stop, sent, 0)
    assert a.holds(LATER)
    a.hear(False, 25, 11)  # from a machine whose clock is behind
    assert not a.holds(LATER)


@pytest.mark.parametrize(("sent", "holds"), [(20, True), (0, True), (40, False)])
def test_a_latched_release_counts_only_if_it_is_the_newer(sent, holds):
    a = Stops("a", 5)
    a.hear(True, 30, 0)
    a.hear(False, sent, 50, latched=True)
    assert a.holds(LATER) == holds


def test_a_latched_stop_that_was_released_does_not_stop_the_swarm_again():
    a, restarted = Stops("a", 5), Stops("b", 9)
    a.hear(True, 10, 0)
    a.hear(False, 20, 0)
    restarted.hear(True, 10, 0, latched=True)
    restarted.merge(a.entries(), 0)
    assert not restarted.holds(LATER)


def test_a_repeated_stop_beats_a_repeated_release():
    a = Stops("a", 5)
    for tenth in range(50):
        a.hear(tenth % 10 == 0, tenth + 1, tenth / 10)
        assert a.holds(tenth / 10)


@pytest.mark.parametrize("serial", [0, 6, 2**62, 2**63 + 5, 2**64 - 1])
def test_no_old_entry_makes_a_later_stop_or_release_lose(serial):
    a, b = Stops("a", 5), Stops("b", 9)
    b.merge([Stop("a", serial, 3, released=True)], 0)
    a.hear(True, 10, 0)
    tell(a, b)
    assert (a.holds(LATER), b.holds(LATER)) == (True, True)
    b.hear(False, 20, 2)
    tell(a, b)
    assert (a.holds(LATER), b.holds(LATER)) == (False, False)


def on_the_way(count, **options):
    arena = Arena(convoy(count, **options), loss=0.3)
    assert arena.run(20, lambda: all(body.path > 0.3 for body in arena.bodies.values()))
    return arena


def stands(arena, seconds):
    return not arena.run(seconds, lambda: any(any(b.command) for b in arena.bodies.values()))


@pytest.mark.parametrize("count", [1, 3])
def test_one_message_holds_across_restarts_of_either_node(count):
    arena = on_the_way(count)
    arena.press(True)
    for restart in (arena.start_motion, arena.start_centrality) * 2:
        for name in arena.bodies:
            restart(name)
        assert stands(arena, 6)
    assert arena.status("r0") == "emergency_stop"
    arena.press(False)
    assert arena.arrive()


def test_the_neighbours_remember_for_a_robot_that_reboots():
    arena = on_the_way(3)
    arena.press(True)
    assert stands(arena, 2)
    arena.start_motion("r1")
    arena.start_centrality("r1")
    assert stands(arena, 40)
    arena.press(False)
    assert arena.arrive()


def test_a_stop_reaches_robots_that_cannot_hear_its_sender():
    arena = on_the_way(6)
    for name in arena.swarm.names[1:]:
        arena.bodies[name].hears_stop = False
    arena.press(True)
    arena.run(1)
    assert stands(arena, 5)
    arena.press(False)
    assert arena.arrive()


def test_a_stop_on_a_robots_own_topic_is_its_own():
    arena = on_the_way(3, stop_topic="/{robot}/stop")
    arena.bodies["r1"].hears_stop = arena.bodies["r2"].hears_stop = False
    arena.press(True)
    arena.run(2)
    assert [arena.status(name) for name in arena.pilots] == ["emergency_stop", "driving", "driving"]
