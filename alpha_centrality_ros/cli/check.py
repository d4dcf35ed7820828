"""alpha-centrality check."""

from __future__ import annotations

import argparse
import json
import logging
from typing import Any

from ..exact import forecast
from ..exact.answer import solve
from ..exact.result import Result
from ..exact.spectrum import spectral_radius
from ..interface.sensor_messages import type_warnings
from ..loading.checks import just_below, reading_warnings
from ..loading.crowding import range_warnings
from ..simulation.rehearsal import rounds_needed
from ..swarm.model import Swarm, listing
from .common import options, results


def configure(parser: argparse.ArgumentParser) -> None:
    """Add the command's arguments."""
    options.add_swarm(parser)
    parser.add_argument("--json", action="store_true", help="print the facts as one JSON object")


def execute(arguments: argparse.Namespace) -> int:
    """Print what a user wants to know before a field test."""
    swarm = options.swarm_of(arguments)
    exact = solve(swarm)
    facts = _facts(swarm, exact)
    if warnings := [
        *range_warnings(swarm),
        *reading_warnings(swarm, exact),
        *type_warnings(swarm.settings.inputs),
    ]:
        facts["warnings"] = warnings
    for warning in warnings:
        logging.getLogger(__name__).warning("%s: %s", arguments.swarm, warning)
    print(json.dumps(facts) if arguments.json else _text(facts, swarm))
    return results.control_exit(exact)


def _facts(swarm: Swarm, exact: Result) -> dict[str, Any]:
    radius, diameter = spectral_radius(swarm.weights), forecast.diameter(swarm)
    rounds = rounds_needed(swarm, exact, diameter.value, swarm.settings.mixing)
    facts: dict[str, Any] = {
        "robots": len(swarm.names),
        "links": swarm.adjacency.nnz // 2,
        "groups": int(swarm.group_of.max()) + 1,
        "diameter": diameter.value,
        "spectral_radius": radius,
        "alpha": exact.alpha,
        "max_alpha": just_below(1 / radius) if radius > 1e-300 else None,
        "rounds": rounds.value,
        "seconds": rounds.value / swarm.settings.rate,
        "cut_robots": forecast.cut_robots(swarm),
        "lower_bounds": ["diameter"] * diameter.at_least + ["rounds", "seconds"] * rounds.at_least,
    }
    if swarm.settings.mixing == "cascade":
        quick = rounds_needed(swarm, exact, diameter.value, "accelerated")
        facts["accelerated_rounds"] = quick.value
        facts["lower_bounds"] += ["accelerated_rounds"] * quick.at_least
    if exact.control:
        facts["control"] = {"feasible": not exact.control.blocked_by, **exact.control.to_dict()}
        del facts["control"]["weights"], facts["control"]["status"]
    return facts


def _text(facts: dict[str, Any], swarm: Swarm) -> str:
    settings, bounds, control = swarm.settings, facts["lower_bounds"], facts.get("control")
    usable = f"0 to {facts['max_alpha']:g}" if facts["max_alpha"] else "any, as there is no cycle"
    roughly = "more than" if "rounds" in bounds else "about"
    lines = {
        "robots": f"{facts['robots']:,}",
        "links": f"{facts['links']:,}",
        "groups": facts["groups"],
        "diameter": "at least " * ("diameter" in bounds) + str(facts["diameter"]),
        "spectral radius": f"{facts['spectral_radius']:.6g}",
        "usable alpha": usable,
        "alpha": f"{facts['alpha']:.6g}" + " (auto)" * (settings.alpha is None),
        "settles in": f"{roughly} {facts['rounds']:,} rounds, "
        f"{facts['seconds']:,.1f} s at {settings.rate:g} Hz, on a perfect network",
    }
    if (quick := facts.get("accelerated_rounds")) and "accelerated_rounds" not in bounds:
        gain = f"about {quick:,} rounds, {quick / settings.rate:,.1f} s"
        lines[""] = (
            f"with 'mixing: accelerated', {gain if quick < facts['rounds'] else 'no sooner'}"
        )
    for one in settings.inputs:
        source = f"{', '.join(one.field)} of {one.topic}" if one.topic else "typed readings alone"
        lines[f"input {one.name}"] = source
    lines["split by loss of"] = listing(facts["cut_robots"], 30) or "no single robot"
    if control and control["feasible"]:
        level = f", common level {control['level']:.6g}" if "level" in control else ""
        lines["control target"] = f"feasible, cost {control['cost']:.6g}{level}"
    elif control:
        lines["control target"] = f"infeasible, blocked by {listing(control['blocked_by'])}"
    return "\n".join(f"{name:17} {value}" for name, value in lines.items())
