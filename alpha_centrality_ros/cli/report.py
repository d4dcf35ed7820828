"""Prints a command's result, as tables or as JSON."""

from __future__ import annotations

import argparse
import json
import logging
from collections.abc import Sequence
from itertools import compress

import numpy as np

from ..analysis.exact import solve
from ..analysis.result import Result
from ..swarm.model import Swarm, listing

_log = logging.getLogger(__name__)


def show(arguments: argparse.Namespace, result: Result, swarm: Swarm | None = None) -> None:
    """Print `result`. Given the swarm of the running robots, also show their errors."""
    undefined = list(compress(result.names, np.isnan(result.x).any(axis=1)))
    if undefined:
        _log.warning("x is undefined for %s: every z in their group is zero", listing(undefined))
    if arguments.json:
        data = result.to_dict()
        if arguments.katz:
            for robot in data["robots"].values():
                robot["katz"] = robot["c"] - 1
        print(json.dumps(data, allow_nan=False))
    elif result.names:
        exact = solve(swarm) if swarm else None
        print(table(_columns(result, exact, arguments.katz)))
        print(_summary(result, exact))


def table(columns: dict[str, Sequence[str]]) -> str:
    """Aligned text: the first column to the left, the others to the right."""
    widths = [max(map(len, [title, *cells])) for title, cells in columns.items()]
    return "\n".join(
        "  ".join([row[0].ljust(widths[0]), *map(str.rjust, row[1:], widths[1:])])
        for row in [tuple(columns), *zip(*columns.values(), strict=True)]
    )


def number(value: float) -> str:
    """Four decimals, or five digits where that says more."""
    return f"{value:.4f}" if 0.01 <= abs(value) < 1e12 or value == 0 else f"{value:.4e}"


def vector(values: Sequence[float]) -> str:
    """One value, or several in brackets."""
    if np.isnan(values).any():
        return "undefined"
    text = ", ".join(map(number, values))
    return text if len(values) == 1 else f"[{text}]"


def _columns(result: Result, exact: Result | None, katz: bool) -> dict[str, Sequence[str]]:
    columns = {"robot": result.names, "c": list(map(number, result.c.tolist()))}
    if katz:
        columns["katz"] = list(map(number, (result.c - 1).tolist()))
    columns["c_bar"] = list(map(number, result.c_bar.tolist()))
    columns["x"] = list(map(vector, result.x.tolist()))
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
        return f"\n{line}"
    state = "Settled" if result.settled else "Not settled"
    worst = result.errors(exact).max()
    return f"\n{state} after {result.rounds} rounds: {line}, largest relative error {worst:.1e}"
