"""Bad messages are dropped, counted and reported, and harm nothing."""

import gc
import math
import random
import tracemalloc
from dataclasses import replace

import pytest

from alpha_centrality_ros.protocol.settings import MIXINGS
from support.forgery import forged, leaves
from support.swarms import line, network_of, settle, steps, tuned, with_target

SWARM = line(3, alpha=0.3)


def floats(state):
    for path, value in leaves(state):
        for item in value if isinstance(value, list | tuple) else [value]:
            if isinstance(item, float):
                yield path, item


@pytest.mark.parametrize(
    ("path", "value", "reason"),
    [
        ("c", math.nan, "its c is nan"),
        ("c", -1.0, "its c is -1"),
        ("c_bar", math.inf, "not finite"),
        ("x", [math.nan], "not finite"),
        ("x", [1.0, 2.0], "length 2"),
        ("x", [], "length 0"),
        ("links.weights", [-1.0], "negative"),
        ("links.flows", [0.0], "wrong length"),
        ("links.flows", [0.0, -math.inf], "not finite"),
        ("links.boots", [], "do not match"),
        ("survey.h", -2.0, "negative"),
        ("settings", "alpha=0.4 cascade free", "alpha=0.4"),
        ("robot", "r3", "claims to come from 'r3'"),
    ],
)
def test_a_bad_message_changes_nothing(path, value, reason):
    network, undisturbed = network_of(SWARM), network_of(SWARM)
    victim = network.robots["r2"]
    for _ in range(30):
        victim.receive("r1", forged(network.robots["r1"].state, path, value))
        assert network.step() == undisturbed.step()
    assert victim.neighborhood.links["r1"].rejected == 30
    first, tenth = (notice.text for notice in victim.notices)
    assert first.startswith("dropped a message from r1 (1 so far)")
    assert "10 so far" in tenth
    assert reason in first


def test_no_number_in_any_part_may_be_nan():
    network, seen = network_of(with_target(SWARM, "equal")), set()
    for turn in range(60):
        state = network.step()[0 if turn < 30 else 2]
        link = network.robots["r2"].neighborhood.links[state.robot]
        for path in dict(floats(state)).keys() - seen:
            seen.add(path)
            value, before = dict(leaves(state))[path], link.rejected
            spoiled = math.nan if isinstance(value, float) else [*value[:-1], math.nan]
            network.robots["r2"].receive(state.robot, forged(state, path, spoiled))
            assert link.rejected == before + 1, path
    assert {"survey.report.ballot.slope", "survey.verdict.decision.level"} <= seen


def test_a_neighbour_with_other_settings_is_left_out():
    network = network_of(SWARM)
    network.configs["r3"] = tuned(SWARM, schedule="lockstep").config("r3")
    network.start("r3")
    settle(network, SWARM.without({"r3"}))
    assert "from r3 (1 so far): its settings are" in network.robots["r2"].notices[0].text


def lie(state, rng):
    path, value = rng.choice(list(leaves(state)))
    numbers = [0.0, 1e-320, 0.5, 7.0, 1e29, 1e99, 1e149, -1e199, -3.0]
    if isinstance(value, list | tuple):
        value = [rng.choice(numbers) if isinstance(item, float) else item for item in value]
    elif isinstance(value, float):
        value = rng.choice(numbers)
    elif isinstance(value, bool):
        value = not value
    elif isinstance(value, int):
        value = 0 if path == "control.serial" else rng.choice([0, 1, value + 1, value + 1000])
    else:
        value = rng.choice(["", "r2", "applied", "equal"])
    return forged(state, path, value)


@pytest.mark.parametrize("seed", range(24))
def test_lies_cause_no_crash_and_the_swarm_heals_once_they_end(seed):
    rng = random.Random(seed)
    swarm = tuned(SWARM, schedule=rng.choice(["free", "lockstep"]), mixing=rng.choice(MIXINGS))
    swarm = with_target(swarm, [None, "equal", 2.0][seed % 3])
    network = network_of(swarm, seed)
    for _ in range(150):
        sender = rng.choice(["r1", "r3"])
        if rng.random() < 0.4:
            network.robots["r2"].receive(sender, lie(network.robots[sender].state, rng))
        assert all(math.isfinite(value) for s in network.step() for _, value in floats(s))
    settle(network, swarm)


def test_memory_is_bounded_whatever_arrives():
    network = network_of(SWARM)
    victim = network.robots["r2"]

    def flood(count):
        for n in range(count):
            state = network.robots["r1"].state
            victim.receive("r1", replace(state, boot=10 + network.round))
            victim.receive(f"stranger{network.round}", state)
            victim.receive("r3", replace(state, settings=str(n) * 100))
            steps(network, 1)
            network.robots["r1"].notices.clear()  # only the victim is being measured
        gc.collect()
        return tracemalloc.get_traced_memory()[0]

    tracemalloc.start()
    try:
        assert -flood(1100) + flood(1000) < 10_000  # the first fills the queue of notices
    finally:
        tracemalloc.stop()
