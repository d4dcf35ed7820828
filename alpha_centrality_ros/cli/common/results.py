"""Prints a command's result, as tables or as JSON."""

from __future__ import annotations

import argparse
import json
import logging
from collections.abc import Sequence
from itertools import islice

import numpy as np

from ...exact.answer import solve
from ...exact.result import ControlResult, Result
from ...exact.spectrum import spectral_radius
from ...observation.formatting import brief, input_lines, number, table, vector
from ...protocol.errors import printable
from ...protocol.messages import INFEASIBLE
from ...swarm.model import Swarm, listing
from .plain_mean import comparison

_log = logging.getLogger(__name__)


def show(arguments: argparse.Namespace, result: Result, swarm: Swarm) -> None:
    """Print `result`. `swarm` holds the running robots, and gives the exact answer."""
    undefined, faded = np.isnan(result.x).any(axis=1), result.c_bar < 1e-9
    cancelled = undefined & ~faded & bool(swarm.settings.angles or swarm.settings.inputs)
    causes = [(undefined & ~cancelled, "x", "every z in their group is zero")]
    causes += [(cancelled, "x", "their angles cancel")] * (not swarm.settings.inputs)
    for block in swarm.settings.packing.blocks if result.names else ():
        lacking = np.isnan(result.x[:, block.parts]).any(axis=1) & ~faded
        cause = "their group has no reading" + ", or its angles cancel" * bool(block.angles)
        cause += ", or two far-apart camps tie" * bool(block.input.outlier_distance)
        causes.append((lacking, block.input.name, cause))
    for rows, what, cause in causes:
        if names := [result.names[int(row)] for row in np.flatnonzero(rows)]:
            _log.warning("%s is undefined for %s: %s", what, listing(names), cause)
    if arguments.json:
        data = result.to_dict()
        if arguments.katz:
            for robot in data["robots"].values():
                robot["katz"] = robot["c"] - 1
        print(json.dumps(data, allow_nan=False))
    elif result.names:
        exact = None if result.rounds is None or _diverges(swarm) else solve(swarm)
        inputs = dict(zip(result.names, result.standings, strict=False))
        print(table(_columns(result, exact, arguments.katz)))
        if inputs:
            print("", *map(printable, input_lines(inputs)), sep="\n")
        if result.control:
            print(_control_text(result.control, swarm))
        answer = result if result.rounds is None else exact if result.settled else None
        # The summary stays the last line, where scripts look for it.
        lines = map(printable, comparison(answer, swarm) if answer else ())
        print("", *lines, _summary(result, exact), sep="\n")


def _diverges(swarm: Swarm) -> bool:
    """Loading has ruled that out, except for links that range has made since."""
    alpha = swarm.settings.range is not None and swarm.settings.alpha
    return bool(alpha and alpha * spectral_radius(swarm.weights) >= 1)


def control_exit(result: Result) -> int:
    """The exit status that the control outcome calls for. This also says who blocks it."""
    if not (result.control and result.control.status == INFEASIBLE):
        return 0
    blockers = result.control.blocked_by
    _log.error("the target cannot be reached; it is blocked by %s", listing(list(blockers)))
    for name, blocker in islice(blockers.items(), 50):
        _log.error("%s %s", name, blocker.reason)
    return 1


def _control_text(control: ControlResult, swarm: Swarm) -> str:
    links = [
        (giver, taker, row[taker])
        for giver, row in control.weights.items()
        for taker in sorted(row, key=swarm.index)
    ]
    before = (swarm.weights[swarm.index(giver), swarm.index(taker)] for giver, taker, _ in links)
    columns: dict[str, Sequence[str]] = {
        "weight": [f"{giver} -> {taker}" for giver, taker, _ in links],
        "before": list(map(number, before)),
        "after": [number(weight) for *_, weight in links],
    }
    level = "" if control.level is None else f", common level {control.level:.6g}"
    return f"\n{table(columns)}\n\nControl {control.status}: cost {control.cost:.6g}{level}"


def _columns(result: Result, exact: Result | None, katz: bool) -> dict[str, Sequence[str]]:
    columns = {"robot": result.names, "c": list(map(number, result.c.tolist()))}
    if katz:
        columns["katz"] = list(map(number, (result.c - 1).tolist()))
    columns["c_bar"] = list(map(number, result.c_bar.tolist()))
    for held in zip(*result.standings, strict=True):
        columns[f"{held[0].name} reading"] = [brief(one.reading) for one in held]
        columns[f"agreed {held[0].name}"] = [vector(one.x) if one.x else "none" for one in held]
    if not result.standings:
        columns["x"] = list(map(vector, result.x.tolist()))
    if result.positions:
        at = result.positions
        columns["position"] = [vector(at[name]) if name in at else "?" for name in result.names]
    if exact:
        columns["error"] = [f"{error:.1e}" for error in result.errors(exact)]
    return columns


def _summary(result: Result, exact: Result | None) -> str:
    low, high = result.alphas.min(), result.alphas.max()
    parts = [f"alpha = {low:.6g}" + (f" to {high:.6g}" if high > low else "")]
    answers = (exact or result).x
    if (answers == answers[0]).all():
        parts.append(f"x* = {vector(answers[0].tolist())}")
    line = ", ".join(parts)
    if exact is None:
        return line
    state = "Settled" if result.settled else "Not settled"
    worst = result.errors(exact).max()
    return f"{state} after {result.rounds} rounds: {line}, largest relative error {worst:.1e}"
