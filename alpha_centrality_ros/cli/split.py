"""alpha-centrality split."""

from __future__ import annotations

import argparse
import logging
from pathlib import Path

from ..interface.parameter_file import format_plan
from ..interface.robot_plan import robot_plan
from ..interface.sensor_messages import type_warnings
from .common import options
from .common.output import write_new

_log = logging.getLogger(__name__)


def configure(parser: argparse.ArgumentParser) -> None:
    """Add the command's arguments."""
    options.add_swarm(parser)
    parser.add_argument(
        "-o", "--output", type=Path, required=True, metavar="FOLDER", help="where the files go"
    )
    options.add_force(parser)


def execute(arguments: argparse.Namespace) -> int:
    """Write NAMESPACE.yaml for each robot."""
    swarm = options.swarm_of(arguments)
    for warning in type_warnings(swarm.settings.inputs):
        _log.warning("%s", warning)
    plans = (robot_plan(swarm, name) for name in swarm.names)
    files = {arguments.output / f"{plan.namespace}.yaml": format_plan(plan) for plan in plans}
    write_new(files, arguments.force)
    _log.info("Wrote %d parameter files to %s", len(files), arguments.output)
    return 0
