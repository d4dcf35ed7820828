"""The election and the echo, round by round.

A trace has a row for each round in which something changed, and a column for each robot:

    t0 r3 w2 ^r2 d2 reported    term, leader, wave, parent, depth, and the phase unless collecting

`void` marks a wave that a change has outdated, and `.` a robot that is as in the row above.
"""

from textwrap import dedent

import numpy as np
import pytest

from alpha_centrality_ros.exact.answer import solve
from alpha_centrality_ros.protocol.robot import Robot
from alpha_centrality_ros.protocol.waves.echo import Phase
from support.invariants import check_every_tick
from support.swarms import case, from_links, line, network_of, steps

SQUARE = [(0, 1), (0, 2), (1, 3), (2, 3)]
TAIL = [(2, 4), (4, 5), (5, 6), (6, 7)]  # r3 waits for these, so its report comes late


@pytest.fixture(autouse=True)
def _invariants(monkeypatch):
    check_every_tick(monkeypatch)


def started(swarm, rounds=0):
    """Boots fall from r1 on, so r1 wins the first election."""
    network = network_of(swarm, absent=swarm.names)
    for boot, name in enumerate(reversed(swarm.names), 1):
        network.robots[name] = Robot(network.configs[name], boot)
    steps(network, rounds)
    return network


def describe(network, name):
    robot = network.robots[name]
    survey, phase = robot.state.survey, robot._waves.phase
    words = [f"t{survey.term} r{len(network.configs) + 1 - survey.leader} w{survey.wave}"]
    words += [f"^{survey.parent or '?'} d{survey.depth}"] * (survey.depth > 0)
    words += [phase.name.lower()] * (phase is not Phase.COLLECTING)
    return " ".join(words + ["void"] * (survey.void_wave == survey.wave))


def expect(network, names, rounds, trace):
    rows, last = [], [""] * len(names.split())
    for turn in range(1, rounds + 1):
        network.step()
        row = [describe(network, name) for name in names.split()]
        if row != last:
            cells = ("." if new == old else new for new, old in zip(row, last, strict=True))
            rows.append([f"{turn:2}", *cells])
        last = row
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    text = "\n".join(" | ".join(map(str.ljust, row, widths)).rstrip() for row in rows)
    assert dedent(text) == dedent(trace.rstrip()).lstrip("\n"), f"the trace is\n{text}"


def test_a_line_elects_a_leader_whose_wave_goes_out_and_returns():
    trace = """
     1 | t0 r1 w2      | t0 r2 w2                      | t0 r3 w2
     2 | t0 r1 w2 void | t0 r1 w2 ^r1 d1 void          | t0 r2 w2 ^r2 d1 reported void
     3 | .             | .                             | t0 r1 w2 ^r2 d2 reported void
     4 | .             | t0 r1 w2 ^r1 d1 reported void | .
     5 | t0 r1 w3      | .                             | .
     6 | .             | t0 r1 w3 ^r1 d1               | .
     7 | .             | .                             | t0 r1 w3 ^r2 d2 reported
     8 | .             | t0 r1 w3 ^r1 d1 reported      | .
     9 | t0 r1 w4      | .                             | .
    """
    network = started(line(3))
    expect(network, "r1 r2 r3", 9, trace)
    assert [robot.estimate.robots for robot in network.robots.values()] == [3, 3, 3]


def test_a_robot_that_changes_its_parent_withdraws_its_report():
    trace = """
     1 | t0 r1 w5      | t0 r1 w5 ^r1 d1               | t0 r1 w5 ^r2 d2 reported
     4 | .             | .                             | t0 r1 w5 ^r3 d2 withdrawn void
     5 | .             | t0 r1 w5 ^r1 d1 void          | .
     6 | t0 r1 w5 void | t0 r1 w5 ^r1 d1 reported void | .
     7 | t0 r1 w6      | .                             | .
    """
    network = started(from_links(SQUARE + TAIL), 34)
    network.cuts = {("r2", "r4"), ("r4", "r2")}
    expect(network, "r1 r3 r4", 7, trace)
    assert network.robots["r4"].state.survey.report.reach == 1e150  # as released robots read it
    assert network.robots["r1"].state.survey.verdict.robots == 8  # r4 by way of r2 alone


def test_orphans_count_their_depth_up_and_then_call_an_election():
    trace = """
     1 | t0 r1 w6 ^r1 d1 reported      | t0 r1 w6 ^r2 d2 reported
     5 | t0 r1 w6 ^? d2 withdrawn void | .
     6 | t0 r1 w6 ^? d3 withdrawn void | t0 r1 w6 ^r2 d3 reported void
     7 | t0 r1 w6 ^? d4 withdrawn void | t0 r1 w6 ^r2 d4 reported void
     8 | t0 r1 w6 ^? d5 withdrawn void | t0 r1 w6 ^r2 d5 reported void
     9 | t0 r1 w6 ^? d6 withdrawn void | t0 r1 w6 ^r2 d6 reported void
    10 | t1 r2 w1                      | t0 r1 w6 ^r2 d7 reported void
    11 | .                             | t1 r2 w1 ^r2 d1 reported
    12 | t1 r2 w2                      | .
    """
    network = started(line(3), 20)
    network.stop("r1")
    expect(network, "r2 r3", 12, trace)


def test_a_group_keeps_its_leader_when_a_robot_with_a_higher_boot_arrives():
    trace = """
     1 | t0 r1 w1 void                  | t0 r2 w12              | t0 r2 w11 ^r2 d1 reported
     2 | .                              | t1 r2 w12 patched void | t0 r2 w12 ^r2 d1 reported
     3 | t1 r2 w12 ^r2 d1 reported void | .                      | t1 r2 w12 ^r2 d1 reported void
     4 | .                              | t1 r2 w13              | .
     5 | t1 r2 w13 ^r2 d1 reported      | .                      | t1 r2 w13 ^r2 d1 reported
    """
    network = started(line(3, startup_timeout=0.1))
    late = network.robots.pop("r1")
    steps(network, 20)
    network.robots["r1"] = late
    expect(network, "r1 r2 r3", 5, trace)


@pytest.mark.parametrize("gone", ["r2", "r5", "r9"])
def test_the_leader_believes_a_lasting_loss_soon_after_the_timeout(gone):
    swarm = case("paper15", mixing="accelerated")
    network = network_of(swarm)
    steps(network, 100)
    network.stop(gone)
    steps(network, 2 * swarm.settings.timeout_rounds)
    held = np.array([state.x for state in network.step()])
    assert held == pytest.approx(solve(swarm.without({gone})).x, rel=0.01)
