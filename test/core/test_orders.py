"""Orders: where they take a swarm, which one wins, and that nothing but an order moves it."""

import cmath
import math
import random
from dataclasses import replace

import numpy as np
import pytest

from alpha_centrality_ros.exact.answer import solve
from alpha_centrality_ros.motion.geometry import Pose
from alpha_centrality_ros.motion.messages import GATHER, GOAL, Order, Orders
from alpha_centrality_ros.motion.orders import OrderBook
from alpha_centrality_ros.motion.signals import Command
from support.arena import Arena, moving, unplaced
from support.seeds import seeds

POSES = [(0, 0, 0), (3, 0, 2), (3, 2.5, -1), (-1, 2, 1)]
OFFSETS = [(-0.5, -0.5), (0.5, -0.5), (0.5, 0.5), (-0.5, 0.5)]
LINE = {"links": [["r0", "r1"], ["r1", "r2"], ["r2", "r3"]], "mixing": "accelerated"}
SECOND = 10**9
both = pytest.mark.parametrize("starts", [False, True])


def swarm(starts=False, top=LINE, **options):
    text, at = (moving(POSES, OFFSETS, top), None) if starts else unplaced(POSES, OFFSETS, top)
    arena = Arena(text, at=at, **options)
    arena.run(6)
    return arena


def reach(arena, centre, heading=0.0, seconds=90):
    def off():
        offsets = arena.swarm.motion.offsets
        at = arena.positions()
        return max(abs(at[n] - centre - offsets[n] * cmath.rect(1, heading)) for n in arena.pilots)

    assert arena.run(seconds, lambda: off() < 0.035), {n: p.state for n, p in arena.pilots.items()}
    assert arena.least >= 0.3


def weighted_mean(arena):
    return complex(np.average(list(arena.positions().values()), weights=solve(arena.swarm).c))


def test_a_swarm_without_starts_stands_until_it_is_told_to_gather():
    arena = swarm()
    arena.run(30)
    assert ({arena.status(name) for name in arena.pilots}, arena.paths()) == ({"idle"}, 0)
    assert "/alpha_centrality/gather" in arena.reason("r0")
    centre = weighted_mean(arena)
    assert abs(centre - sum(arena.positions().values()) / 4) > 0.1
    arena.order()
    reach(arena, centre)


def test_one_robot_without_a_start_makes_all_wait():
    arena = Arena(
        "motion: {}\nrobots: {a: {start: [0, 0]}, b: }\nlinks: [[a, b]]", at={"b": Pose(3, 0)}
    )
    arena.run(10)
    assert (arena.status("a"), arena.status("b"), arena.paths()) == ("idle", "idle", 0)


@both
def test_a_goal_turns_the_offsets_and_is_the_swarms_answer(starts):
    arena = swarm(starts)
    arena.order(5 + 1j, math.pi / 2)
    reach(arena, 5 + 1j, math.pi / 2)
    for robot in arena.network.robots.values():
        assert robot.estimate.x == pytest.approx([5, 1], abs=1e-4)
    assert arena.run(0.1, lambda: arena.outputs["r0"].place)
    assert arena.outputs["r0"].place == pytest.approx((5.5 + 0.5j, math.pi / 2))


@both
def test_a_gathering_takes_the_robots_where_they_stand_now(starts):
    arena = swarm(starts)
    arena.order(4 + 0j)
    reach(arena, 4 + 0j)
    arena.pilots["r2"].adjust(offset=(3.0, 0.5))
    assert arena.run(30, lambda: abs(arena.positions()["r2"] - 7 - 0.5j) < 0.02)
    arena.pilots["r2"].adjust(offset=(0.5, 0.5))
    centre = weighted_mean(arena)
    arena.order()
    reach(arena, centre)
    assert centre.real > 4.5


@pytest.mark.slow
@both
@pytest.mark.parametrize("goal", [None, 5 + 1j])
def test_no_restart_or_death_moves_a_formation(starts, goal):
    arena = swarm(starts)
    arena.order(-4 + 0j)
    reach(arena, -4 + 0j)
    assert arena.arrive()
    centre = goal or weighted_mean(arena)
    arena.order(goal)
    arena.run(10)
    reach(arena, centre)
    arena.run(4)
    assert arena.arrive()
    before = arena.paths()
    for name, down, up in (
        ("r1", arena.kill_centrality, arena.start_centrality),
        ("r0", arena.kill_motion, arena.start_motion),
        ("r3", arena.kill, arena.boot),
    ):
        down(name)
        arena.run(4)
        up(name)
        arena.run(6)
    assert arena.arrive()
    assert arena.paths() == before


@pytest.mark.parametrize("node", ["centrality", "motion"])
def test_a_restart_during_a_gathering_keeps_the_robots_reading(node):
    arena = swarm(top={**LINE, "mixing": "cascade", "tolerance": 1e-12})  # which is slow to settle
    centre = weighted_mean(arena)
    arena.order()
    arena.run(5)
    assert arena.bodies["r3"].path > 0.3
    assert not arena.books["r3"].order.point
    getattr(arena, f"start_{node}")("r3")
    reach(arena, centre)


def test_an_order_reaches_robots_that_missed_it():
    arena = swarm(loss=0.3)
    arena.isolate("r3")
    arena.order(-3 + 0j, to=["r0"])
    arena.run(10)
    assert arena.bodies["r3"].path == 0
    arena.network.cuts.clear()
    reach(arena, -3 + 0j)


def test_a_robot_that_missed_orders_can_still_bring_the_newest():
    arena = swarm()
    arena.isolate("r3")
    for goal in (1, 2, 3):
        arena.order(goal + 0j, to=["r0", "r1"])
        arena.run(1)
    arena.order(-2j, to=["r3"])
    arena.run(1)
    arena.network.cuts.clear()
    reach(arena, -2j)


@pytest.mark.parametrize("seed", seeds(20))
def test_all_end_on_the_last_order_however_it_and_the_earlier_ones_arrive(seed):
    """Each robot gets each order late or never, over links that lose a third of the messages."""
    rng, names = random.Random(seed), range(6)
    books, mail, sent = [OrderBook(0) for _ in names], {}, 0
    arrivals = {}
    for number in range(5):
        sent += rng.choice([1, 3, 20, 200])
        order = Order(0, 10**18 + sent * SECOND // 10, GOAL, (number, 0))
        for name in rng.sample(names, rng.randint(1, 6)):
            delay = rng.choice([0, 1, 5, 25, 100, 400])
            arrivals.setdefault(sent + delay, []).append((name, order, delay / 10))
    for tick in range(sent + 500):
        for name, order, delay in arrivals.get(tick, ()):
            books[name].submit(order, delay, tick / 10)
        mail = {
            name: book.tick(
                {
                    str(n): mail[n]
                    for n in (name - 1, name + 1)
                    if mail.get(n) and rng.random() > 0.3
                },
                None,
                [],
                tick / 10,
            )
            for name, book in enumerate(books)
        }
    assert {book.order.point for book in books} == {(4, 0)}


@pytest.mark.parametrize(("behind", "delay"), [(30, 0.01), (86400, 86400)])
def test_an_operator_whose_clock_is_behind_the_last_ones_is_obeyed(behind, delay):
    book = OrderBook(0)
    assert book.submit(Order(0, 10**18, GOAL, (1, 1)), 0, 0)
    book.tick({}, None, [], 0)
    assert book.submit(Order(0, 10**18 - behind * SECOND, GATHER), delay, 20)
    first = book.order
    book.tick({}, None, [], 20)
    assert (book.order.kind, book.order.serial) == (GATHER, first.serial + 1)


@pytest.mark.parametrize(
    "wrong",
    [
        Order(9, 0, GOAL, (math.nan, 0)),
        Order(9, 0, GOAL, ()),
        Order(9, 0, GOAL, (1, 1), math.inf),
        Order(9, 0, "dance"),
    ],
)
def test_a_malformed_order_is_never_taken(wrong):
    book = OrderBook(0)
    for tick in range(5):
        book.tick({"n": Orders(tick, True, wrong)}, None, [], tick / 10)
    assert book.order == Order()


def test_one_message_is_no_order_and_the_top_serial_blocks_none():
    book, wild = OrderBook(0), Orders(1, True, Order(2**64 - 1, 0, GOAL, (1, 1)))
    book.tick({"n": wild}, None, [], 0)
    assert book.order == Order()
    book.tick({"n": replace(wild, sequence=2)}, None, [], 0.1)
    assert book.order == wild.order
    book.submit(Order(0, 0, GATHER), 0, 0.2)
    for tick in range(2, 100):
        book.tick({}, None, [], tick / 10)
    assert (book.order.kind, book.order.serial) == (GATHER, 2)


def test_a_robot_without_a_start_that_is_never_seen_is_awaited_until_resume():
    text, at = unplaced(POSES, OFFSETS)
    arena = Arena(text, at=at)
    arena.kill("r3")
    arena.run(35)
    arena.order(2 - 2j)
    arena.run(10)
    assert (arena.paths(), "r3 is still unknown" in arena.reason("r0")) == (0, True)
    for name in arena.pilots:
        arena.resume(name)
    reach(arena, 2 - 2j)


def test_live_settings_act_at_once_and_outlast_a_restart():
    arena = swarm()
    arena.order(40 + 0j)
    for speed in (0.05, 0.6):
        for pilot in arena.pilots.values():
            pilot.adjust(max_speed=speed)
        arena.run(2)
        arena.start_motion("r0")
        arena.fastest, before = 0, arena.bodies["r0"].path
        arena.run(12)
        assert arena.fastest == speed
        assert arena.bodies["r0"].path - before > 7 * speed
    assert set(arena.statuses) <= {"driving", "waiting", "no_consensus", "no_pose"}


def test_a_robot_that_was_made_faster_is_allowed_for_by_the_others():
    arena = swarm()
    arena.pilots["r0"].adjust(max_speed=1.5)
    arena.order(-40 + 0j)
    arena.run(8)
    arena.isolate("r0")
    for _ in range(30):
        arena.run(0.05)
        (disc,) = (disc for name, _, disc in arena.discs("r1") if name == "r0")
        assert (
            abs(arena.positions()["r0"] - disc.center) - disc.radius < 1.5 * 0.35
        )  # what is in transit


def test_a_swarm_follows_a_robot_that_someone_else_drives():
    text, at = unplaced(POSES, follow="r0")
    arena = Arena(text, at=at)
    body = arena.bodies["r0"]
    reach(arena, 0j)
    assert (arena.status("r0"), body.path) == ("handed_over", 0)
    body.joystick = lambda: Command(0.1, 0)
    arena.run(25)
    body.joystick = lambda: None
    arena.run(1)
    reach(arena, body.pose.position)
    assert body.pose.position.real > 2.4
    arena.kill_motion("r0")
    assert arena.run(6, lambda: "no robot of its group has a reading of r0" in arena.reason("r1"))


def test_a_swarm_surrounds_a_target_that_only_some_see():
    inputs = {"heat": {}, "target": {"size": 3}}
    text, at = unplaced(POSES, top={**LINE, "inputs": inputs}, follow="target")
    arena = Arena(text, at=at)
    arena.run(8)
    assert (arena.paths(), "reading of target" in arena.reason("r1")) == (0, True)
    for name, seen in (("r0", (4.1, 5, 1)), ("r3", (3.9, 5, 1))):
        arena.network.robots[name].read(slice(1, 4), seen)
    reach(arena, 4 + 5j)
    assert min(map(abs, arena.swarm.motion.offsets.values())) >= 0.5


def test_a_swarm_with_inputs_still_gathers_by_its_starts():
    arena = Arena(moving(POSES, OFFSETS, {**LINE, "inputs": {"heat": {}}}))
    arena.network.robots["r1"].read(slice(0, 1), [21.0])
    centre = weighted_mean(arena)
    reach(arena, centre)
    assert arena.network.robots["r3"].estimate.x == pytest.approx([21, centre.real, centre.imag])


@pytest.mark.parametrize("period", [0.1, 1, 2])
def test_a_gathering_that_is_repeated_is_one_order(period):
    arena = swarm()
    centre = weighted_mean(arena)
    while arena.now < 30:
        arena.order()
        arena.run(period)
    reach(arena, centre, seconds=0.1)


@pytest.mark.parametrize("wait", [False, True])
def test_a_noisy_input_does_not_keep_a_gathering_from_being_fixed(wait):
    text, at = unplaced(POSES, OFFSETS, {**LINE, "inputs": {"heat": {}}}, wait_for_settled=wait)
    arena = Arena(text, at=at)
    arena.run(6)
    centre = weighted_mean(arena)
    arena.order()

    def fixed():
        arena.network.robots["r1"].read(slice(0, 1), [arena.rng.gauss(20, 0.1)])
        return arena.books["r0"].order.point

    assert arena.run(20, fixed)
    assert complex(*fixed()) == pytest.approx(centre, abs=0.002)


@pytest.mark.parametrize("fault", ["none", "origin"])
def test_a_gathering_awaits_the_poses_of_a_majority(fault):
    text, at = unplaced(POSES, OFFSETS, LINE, pose_type="tf")
    arena, lost = Arena(text, at=at), True
    for name in ("r1", "r2", "r3"):
        arena.bodies[name].spoil = lambda one, name=name: (
            None
            if lost and fault == "none"
            else one._replace(
                pose=one.pose.seen_from(at[name]), frame=Pose(9 + 0j, 0) if lost else at[name]
            )
        )
    arena.run(6)
    centre = weighted_mean(arena)
    arena.bodies["r0"].listens = False
    arena.order()
    arena.run(40)
    lost = False
    assert arena.run(20, lambda: arena.books["r0"].order.point)
    assert complex(*arena.books["r0"].order.point) == pytest.approx(centre, abs=1e-4)


@pytest.mark.parametrize("to", [None, ["r0"]])
def test_a_stream_of_goals_reaches_every_robot(to):
    arena = Arena(moving(POSES, OFFSETS, LINE))
    arena.run(5)
    for step in range(arena.steps(6)):
        # r0 is a little ahead of the others, as the first to be matched is.
        arena.order(complex(step / 100), to=to if step > 4 else ["r0"])
        arena.step()
    assert all(book.order.point and book.order.point[0] > 0.8 for book in arena.books.values())
