"""Which messages a robot refuses to use."""

from __future__ import annotations

from collections.abc import Sequence

from ..limits import (
    MAX_C,
    MAX_INPUT,
    MAX_NAME,
    MAX_NAMED,
    MAX_PIECE,
    MAX_ROBOTS,
    MAX_TARGETS,
    MAX_VALUE,
)
from ..messages import KINDS, OUTCOMES, Ballot, Decision, Report, State, Verdict
from ..outliers import extra_numbers
from ..packing import packing_of

_MAX_SENT = 1e200  # room for sums over a swarm, and none for overflow
_MAX_COUNT = 2**62


def flaw(state: State, sender: str, signature: str, dimension: int, flow_size: int) -> str:
    """Say why a message on `sender`'s topic cannot be used, or return "" if it can."""
    if state.robot != sender:
        return f"it claims to come from {state.robot[:80]!r}"
    if state.settings != signature:
        return f"its settings are {state.settings[:120]!r} and ours are {signature!r}"
    if len(state.x) != dimension:
        return f"its x has length {len(state.x)} and ours has length {dimension}"
    if len(state.links.flows) != flow_size * len(state.links.neighbors):
        return "its flows have the wrong length"
    return inner_flaw(state)


def inner_flaw(state: State) -> str:
    """Say what no correct robot would have put in this message, or return ""."""
    if state._flaw is None:
        state._flaw = (
            _shape_flaw(state)
            or _number_flaw(state)
            or _finding_flaw(state)
            or _control_flaw(state)
        )
    return state._flaw


def _shape_flaw(state: State) -> str:
    links, survey, size = state.links, state.survey, len(state.x)
    count = len(links.neighbors)
    if not size or len(state.x0) != size:
        return "its x and x0 are empty or differ in length"
    if not (len(links.weights) == len(links.boots) == count >= links.degree):
        return "its links do not match its list of neighbours"
    if not state.boot:
        return "its boot is 0"
    counters = (state.round, state.sequence, survey.term, survey.wave, survey.void_wave)
    if max(counters) > _MAX_COUNT or survey.depth > MAX_ROBOTS:
        return "a counter in it is out of range"
    return ""


def _number_flaw(state: State) -> str:
    links, survey = state.links, state.survey
    if not 0 <= state.c <= MAX_C:
        return f"its c is {state.c}"
    if not sum(map(abs, state.x), abs(state.c_bar)) < _MAX_SENT:
        return "its c_bar or x is not finite, or far too large"
    if not _finite(links.flows) or not sum(map(abs, state.x0)) <= MAX_INPUT * len(state.x0):
        return "its flows or x0 are not finite, or far too large"
    if not _amounts((links.self_weight, *links.weights), MAX_INPUT):
        return "a weight in it is negative, not finite or far too large"
    others = (state.alpha, state.z, state.previous_c, survey.h, survey.sampled_c, survey.sampled_h)
    if not _amounts(others, MAX_VALUE):
        return "its alpha, z, previous_c, h or a sample is negative, not finite or far too large"
    return ""


def _finding_flaw(state: State) -> str:
    size, survey = len(state.x), state.survey
    if not (survey.report or survey.verdict):
        return ""
    terms, centres = extra_numbers(packing_of(state))
    if (report := survey.report) and not (
        _sound(report, size, (report.residual, report.reach))
        and _vectors(size + 1, report.lowest, report.highest)
        and _vectors(size + 1 + terms, report.totals)
    ):
        return "its report is malformed"
    if (verdict := survey.verdict) and not (
        _sound(verdict, size, (verdict.c_error, verdict.error))
        and _vectors(size + 1 + centres, verdict.reference)
    ):
        return "its verdict is malformed"
    return ""


def _control_flaw(state: State) -> str:
    survey, control = state.survey, state.control
    if control and not (
        control.kind in KINDS
        and control.serial <= _MAX_COUNT
        and control.held <= control.size <= MAX_TARGETS
        and control.offset + len(control.robots) <= control.held
        and len(control.robots) == len(control.targets)
        and _names(control.robots, MAX_PIECE)
        and len(control.weights) in (0, len(state.links.neighbors) + 1)
        and _amounts((control.value, control.target, *control.targets, *control.weights), MAX_INPUT)
    ):
        return "its control part is malformed"
    ballot = survey.report and survey.report.ballot
    if ballot and not (
        _sound_vote(ballot, (ballot.curvature, ballot.z_max)) and _finite((ballot.slope,))
    ):
        return "its ballot is malformed"
    decision = survey.verdict and survey.verdict.decision
    if decision and not (_sound_vote(decision, (decision.level,)) and decision.status in OUTCOMES):
        return "its decision is malformed"
    return ""


def _sound_vote(vote: Ballot | Decision, amounts: Sequence[float]) -> bool:
    amounts = (vote.cost, vote.lowest_level, vote.highest_level, *amounts)
    return _amounts(amounts, MAX_VALUE) and _names(vote.blocked_by, MAX_NAMED)


def _names(names: Sequence[str], most: int) -> bool:
    return len(names) <= most and all(len(name) <= MAX_NAME for name in names)


def _sound(finding: Report | Verdict, size: int, amounts: Sequence[float]) -> bool:
    sums = (finding.column_sum, finding.row_sum, finding.z_sum)
    return (
        0 < finding.robots <= MAX_ROBOTS
        and len(finding.magnitudes) == size
        and _amounts((*sums, *amounts, *finding.magnitudes), MAX_VALUE)
    )


def _vectors(size: int, *vectors: Sequence[float]) -> bool:
    return all(len(vector) == size and _finite(vector) for vector in vectors)


def _finite(values: Sequence[float]) -> bool:
    return sum(map(abs, values)) < _MAX_SENT  # false for NaN too


def _amounts(values: Sequence[float], limit: float) -> bool:
    return sum(values) < _MAX_SENT and min(values) >= 0 and max(values) <= limit
