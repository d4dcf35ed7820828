"""Checks, after each tick of each robot, the invariants that protocol/waves/ states."""

from collections import namedtuple

from alpha_centrality_ros.protocol.counters import HIGH
from alpha_centrality_ros.protocol.robot import Robot
from alpha_centrality_ros.protocol.waves.echo import Phase, _is_withdrawn

Before = namedtuple("Before", "key void_wave phase report parent")
PHASES = list(Phase)


def check_every_tick(monkeypatch, honest=True):
    """Whom a wave has counted can be traced only while all messages are `honest`."""
    tick, counted = Robot.tick, {}

    def checked_tick(robot):
        waves, parent = robot._waves, robot.state.survey.parent
        before = Before(waves.key, waves.void_wave, waves.phase, waves.report, parent)
        state = tick(robot)
        _check_election(state, before)
        _check_tree(robot, before)
        _check_echo(waves, state.survey, before)
        if honest:
            _check_count(robot, before, counted)
        return state

    monkeypatch.setattr(Robot, "tick", checked_tick)


def _key(survey):
    return survey.term, survey.leader, survey.wave


def _check_election(state, before):
    survey = state.survey
    assert (survey.leader == state.boot) == (survey.depth == 0), "the leader alone is the root"
    assert _key(survey) >= before.key or before.key[0] >= HIGH, "the key fell"


def _check_tree(robot, before):
    survey = robot.state.survey
    assert survey.depth <= robot._waves.election.max_depth, "a stranded robot calls no election"
    overruling = survey.term != before.key[0] and survey.leader == before.key[1] and survey.depth
    if survey.parent and not overruling:
        link = robot.neighborhood.links[survey.parent]
        assert link.up, "the parent's link does not count"
        assert not link.quiet, "the parent is quiet"
        assert link.state.survey.leader == survey.leader, "the parent has another leader"
        assert link.state.survey.depth < survey.depth, "the parent is no nearer to the leader"


def _check_echo(waves, survey, before):
    phase, key = waves.phase, _key(survey)
    assert survey.void_wave <= survey.wave, "a future wave is void"
    assert not (survey.verdict and survey.report), "a message carries both"
    assert not (waves.report and survey.depth == 0), "the leader holds a report"
    assert not waves.verdict or waves.robots >= waves.verdict.robots, "the group is too small"
    if phase in (Phase.PATCHED, Phase.WITHDRAWN):
        assert survey.void_wave == survey.wave, "a patched wave is not void"
    if key[:2] == before.key[:2]:
        assert survey.void_wave >= before.void_wave, "a void wave counts again"
    if key == before.key:
        assert PHASES.index(phase) >= PHASES.index(before.phase), "the phase went back"
        if before.report:
            assert waves.report is before.report, "the report changed"
            moved = survey.parent != before.parent
            assert phase is Phase.WITHDRAWN or not moved, "a second parent gets the report"


def _check_count(robot, before, counted):
    """`counted` holds the boots in each report, by its wave and its sender's boot."""
    waves, state = robot._waves, robot.state
    key = _key(state.survey)
    if waves.report and waves.report is not before.report:
        robots = waves.report.robots
    elif state.survey.depth == 0 and key[2] > 1 and (key[1], key[2]) != before.key[1:]:
        key, robots = (key[0], key[1], key[2] - 1), waves.verdict.robots
    else:
        return
    boots = {state.boot}
    for link in robot.neighborhood.up:
        child = link.state.survey
        offered = child.parent == state.robot and _key(child) == key and child.report
        if offered and not _is_withdrawn(child.report):
            boots |= counted[key, link.state.boot]
    assert robots == len(boots), "a robot is counted twice, or a report is dropped"
    counted[key, state.boot] = boots
