"""How many messages a moving robot sends. test/ros/test_airtime.py counts real packets."""

from collections import Counter

import pytest

from support.arena import Arena, convoy, moving

SECONDS = 12


class Counting(Arena):
    def __init__(self, *arguments, **options):
        self.copies = Counter()
        super().__init__(*arguments, **options)

    def _post(self, sender, nodes, kind, message):
        if message and kind != "robot_poses":
            self.copies[sender, kind] += sum(not node.startswith(sender) for node in nodes)
        super()._post(sender, nodes, kind, message)

    def rates(self, name):
        """The copies that a robot sends to others each second, by kind."""
        self.copies.clear()
        self.run(SECONDS)
        return {kind: n / SECONDS for (sender, kind), n in self.copies.items() if sender == name}


@pytest.mark.parametrize(
    ("distance", "status", "rate"), [(99, "driving", 10), (0, "arrived", 10 / 3)]
)
def test_what_a_robot_among_five_sends(distance, status, rate):
    arena = Counting(convoy(5, distance))
    arena.run(16)
    rates = arena.rates("r0")
    assert arena.status("r0") == status
    assert rates["statuses"] == pytest.approx(4 * rate)
    assert max(rates["neighbors"], rates["told"]) <= 1


def test_a_parked_robot_stays_quiet_while_another_drives_and_another_is_dead():
    starts = [(0, y, 0) for y in range(5)]
    arena = Counting(moving(starts, [(0, y - 2) for y in range(4)] + [(99, 2)]))
    arena.order(2j)
    arena.run(5)
    arena.kill_motion("r1")
    arena.run(11)
    assert arena.rates("r0")["statuses"] == pytest.approx(4 * 10 / 3)
    assert (arena.status("r0"), arena.status("r4")) == ("arrived", "driving")
    assert arena.bodies["r4"].velocity[0] == pytest.approx(arena.settings.max_speed)


@pytest.mark.parametrize("robots", [2, 5])
def test_parked_robots_speak_up_under_loss_and_so_never_wait(robots):
    arena = Arena(convoy(robots, 0), loss=0.3)
    assert arena.arrive()
    assert not arena.run(120, lambda: any(arena.status(name) == "waiting" for name in arena.bodies))


def test_a_neighbour_that_returns_learns_of_a_stop_at_once():
    arena = Arena(convoy(3, 0))
    assert arena.arrive()
    arena.bodies["r2"].hears_stop = False
    for wait in (6.0, 6.7, 7.4):
        arena.isolate("r2")
        arena.press(True)
        arena.run(wait)
        assert arena.status("r2") != "emergency_stop"
        arena.network.cuts.clear()
        assert arena.run(0.8, lambda: arena.status("r2") == "emergency_stop")
        arena.press(False)
        assert arena.arrive()


def test_a_parked_robot_speaks_up_for_one_that_misses_it():
    arena = Counting(convoy(5, 0))
    arena.run(16)
    arena.lost.add(("r0", "r1", "statuses"))
    arena.run(2)
    assert arena.rates("r0")["statuses"] == pytest.approx(4 * 10)


@pytest.mark.parametrize("wait", [15.0, 15.1, 15.2])
def test_a_robot_beside_a_parked_one_rides_out_a_short_outage(wait):
    arena = Arena(moving([(0, 0, 0), (0, 2, 0)], [(0, -1), (99, 1)]))
    arena.run(wait)
    assert (arena.status("r0"), arena.status("r1")) == ("arrived", "driving")
    arena.lost |= {("r0", "r1", "statuses"), ("r1", "r0", "statuses")}
    assert not arena.run(1.2, lambda: arena.status("r1") == "waiting")
    arena.lost.clear()
    assert not arena.run(2, lambda: arena.status("r1") == "waiting")
