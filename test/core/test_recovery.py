"""Whatever a neighbour has sent, the group returns to the exact answer by itself."""

import math
import random
from dataclasses import replace

import pytest

from alpha_centrality_ros.exact.answer import solve
from alpha_centrality_ros.motion.messages import MAX_NAMES, Stop
from alpha_centrality_ros.motion.stops import Stops
from alpha_centrality_ros.protocol.counters import HIGH
from alpha_centrality_ros.protocol.settings import MIXINGS
from alpha_centrality_ros.swarm.ranging import linked_at
from support.forgery import arbitrary, forged, leaves
from support.invariants import check_every_tick
from support.seeds import seeds
from support.swarms import from_links, network_of, result_of, settle, steps, with_target

LINKS = [(0, 1), (1, 2), (2, 0), (2, 3), (3, 4), (4, 1)]
ROUNDS = 2500  # within which the answer is back, as docs/security.md says
GRACE = 100  # after which no robot may say `settled` of another
EDGES = [HIGH // 2 - 1, HIGH - 1, HIGH, 2**62 - 1, 2**62, 2**62 + 1, 2**64 - 1]


@pytest.fixture(autouse=True)
def _invariants(monkeypatch):
    check_every_tick(monkeypatch, honest=False)


def recover(network, swarm):
    """Step until all have settled and stayed so, and check each flag on the way."""
    exact, calm = solve(swarm), 0
    for turn in range(ROUNDS):
        settled = [state.settled for state in network.step()]
        if turn > GRACE and any(settled):
            errors = result_of(network, swarm).errors(exact)
            assert errors[settled].max() <= 3 * swarm.settings.tolerance
            calm = (calm + 1) * all(settled)
            if calm > 50:
                return turn - calm
    raise AssertionError([robot.state for robot in network.robots.values()])


def arbitrary_run(seed):
    rng = random.Random(seed)
    swarm = from_links(
        LINKS,
        mixing=rng.choice(MIXINGS),
        schedule=rng.choice(["free", "lockstep"]),
        alpha=rng.choice([None, 0.2]),
        range=rng.choice([None, None, "any"]),
    )
    swarm = linked_at(with_target(swarm, rng.choice([None, "equal", 3.0])))
    network = network_of(swarm, seed)
    steps(network, rng.choice([3, 30, 300]))
    for _ in range(rng.randint(1, 6)):
        victim = network.robots[rng.choice(swarm.names)]
        sender = rng.choice([name for name in swarm.names if name in victim.config.weights])
        state = network.robots[sender].state
        for _ in range(rng.choice([1, 1, 2, 4])):
            path = rng.choice([path for path, _ in leaves(state)])
            state = forged(state, path, arbitrary(state, path, rng), step=0)
        victim.receive(sender, replace(state, sequence=min(state.sequence + 1, 2**64 - 1)))
        if said := network.announcements.get(sender):
            path = rng.choice([path for path, _ in leaves(said)])
            victim.hear(replace(said, **{path: arbitrary(said, path, rng)}))
        steps(network, rng.choice([2, 3, 7, 20]))
    return recover(network, swarm)


@pytest.mark.parametrize("seed", seeds(120))
def test_arbitrary_values_in_a_few_messages(seed):
    arbitrary_run(seed)


def insist(network, path, value, rounds):
    """r1 tells r2 this, in place of what it would have said."""
    network.cuts = {("r1", "r2")}
    for _ in range(rounds):
        state = forged(network.robots["r1"].state, "survey.wave", 1, step=0)
        network.robots["r2"].receive("r1", forged(state, path, value))
        network.step()
    network.cuts = set()


@pytest.mark.parametrize("value", EDGES)
@pytest.mark.parametrize("rounds", [1, 60])
@pytest.mark.parametrize("path", ["survey.term", "survey.wave", "round"])
def test_a_counter_at_its_top_leaves_room_for_later_elections(path, rounds, value):
    swarm = from_links(LINKS, mixing="accelerated", schedule="lockstep", alpha=0.2)
    network = network_of(swarm)
    settle(network, swarm)
    insist(network, path, value, rounds)
    recover(network, swarm)
    for _ in range(3):
        network.start(next(n for n, one in network.robots.items() if not one.state.survey.depth))
        steps(network, 20)
    recover(network, swarm)


@pytest.mark.parametrize("value", EDGES)
@pytest.mark.parametrize("wait", [0, 30, 200])
def test_no_serial_makes_a_later_request_lose(value, wait):
    swarm, network = controlled()
    insist(network, "control.serial", value, 10)
    steps(network, wait)
    for robot, target in (("r4", 4.0), ("r1", 5.0), ("r5", 6.0)):
        network.robots[robot].request(target)
        settle(network, with_target(swarm, target), limit=ROUNDS)


@pytest.mark.parametrize("seed", range(60))
def test_no_counter_makes_a_later_stop_or_release_lose(seed):
    rng, nodes = random.Random(seed), [Stops(name, 1000) for name in "abc"]
    now, clock = 0.0, 1_800_000_000 * 10**9

    def talk(seconds):
        nonlocal now
        for _ in range(10 * seconds):
            now += 0.1
            for one, entries in zip(
                nodes, [n.entries() for n in nodes[1:] + nodes[:1]], strict=True
            ):
                one.merge(entries, now)
            nodes[1].merge(nodes[0].entries(), now)

    for _ in range(3):
        lie = Stop(rng.choice("abcx"), 0, 0, rng.random() < 0.5)
        numbers = {path: arbitrary(lie, path, rng) for path in ("serial", "sent")}
        rng.choice(nodes).merge([replace(lie, **numbers)], now)
    talk(1)
    for stop in (False, True, False, True):
        rng.choice(nodes).hear(stop, clock + math.ceil(now * 1e9), now)
        talk(3)
        assert [one.holds(now) for one in nodes] == [stop] * 3


def test_a_table_full_of_junk_still_takes_a_stop():
    one, other = Stops("a", 1), Stops("b", 1)
    for node in (one, other):
        node.merge([Stop(f"junk{n}", 1, 0, True) for n in range(MAX_NAMES)], 0)
    one.hear(True, 5, 10)
    other.merge(one.entries(), 10)
    assert other.holds(20)


def controlled():
    swarm = with_target(from_links(LINKS, mixing="accelerated", alpha=0.2), 3.0)
    network = network_of(swarm)
    settle(network, swarm)
    return swarm, network


def claim(network, claims):
    """r1 tells each neighbour of another request, in three messages."""
    network.cuts |= {("r1", name) for name in claims}
    for _ in range(3):
        state = network.robots["r1"].state
        for name, values in claims.items():
            lie = replace(state, control=replace(state.control, **values))
            network.robots[name].receive("r1", lie)
        network.step()
    network.cuts -= {("r1", name) for name in claims}


def test_a_map_that_never_arrives_is_given_up():
    swarm, network = controlled()
    claim(network, {"r2": {"serial": 9, "kind": "map", "size": 5}})
    steps(network, 30)
    assert network.robots["r4"].control_status.request == "map"
    recover(network, swarm)


def test_two_contents_under_one_serial_end_as_one():
    swarm, network = controlled()
    claim(network, {"r2": {"serial": 9, "value": 4.0}, "r3": {"serial": 9, "value": 5.0}})
    settle(network, with_target(swarm, 5.0), limit=ROUNDS)


def test_a_robot_that_missed_the_renewal_does_not_bring_its_old_request_back():
    swarm, network = controlled()
    for target in (3.2, 3.4, 3.6):
        network.robots["r1"].request(target)
        settle(network, with_target(swarm, target))
    network.cuts = {pair for other in ("r2", "r4") for pair in (("r5", other), (other, "r5"))}
    claim(network, {"r2": {"serial": 2**62}})
    steps(network, 100)
    network.robots["r3"].request(6.0)
    steps(network, 100)
    network.cuts = set()
    settle(network, with_target(swarm, 6.0), limit=ROUNDS)
