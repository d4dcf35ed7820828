"""Decides which processes a swarm needs. `run`, `agent` and the launch files all ask here."""

from __future__ import annotations

import logging
import sys
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from ..host.security import secured
from ..interface import topics
from ..interface.motion_parameters import to_simulator_parameters
from ..interface.parameters import CENTRALITY_ONLY, to_yaml
from ..interface.robot_plan import Parameters, RobotPlan, robot_plan
from ..motion.settings import MotionSettings
from ..protocol.control.qp import require_osqp
from ..protocol.errors import InputError
from ..simulation.stand_in import first_poses, stand_in
from ..swarm.names import namespace
from .capacity import MAX_NODES, check_command, must_be_lean, process_count

if TYPE_CHECKING:
    from ..swarm.model import Swarm

_log = logging.getLogger(__name__)
COMMAND = (sys.executable, "-m", "alpha_centrality_ros.cli.main")
_PROGRAM = (sys.executable, "-m", "alpha_centrality_ros.nodes.main")
_KINDS = {topics.NODE: "centrality", topics.MOTION_NODE: "motion"}


@dataclass(frozen=True)
class Process:
    """A process to start. `label` names it to the user, and `robots` are the ones it serves.

    A `foreign` one is no node of ours, and takes no ROS arguments.
    """

    label: str
    kind: str
    command: Sequence[str]
    robots: Sequence[str] = ()
    environment: Mapping[str, str] = field(default_factory=dict)  # its own variables
    foreign: bool = False


def swarm_processes(
    swarm: Swarm,
    extra: Parameters | None = None,
    processes: int | None = None,
    prefix: str = "",
    robots: Sequence[str] = (),
    simulator: bool = True,
) -> list[Process]:
    """The processes that run a swarm, or only its `robots`. `extra` parameters go to each node.

    Robots that move get the kinematic `simulator`. The nodes share at most `processes` processes;
    by default each has its own, unless there are many.
    """
    real, swarm = swarm, stand_in(swarm) if simulator else swarm
    if real.motion != swarm.motion:
        _log.info("The simulated robots are all alike, and stand in for TF and Nav2")
    names = list(dict.fromkeys(swarm.names[swarm.index(one)] for one in robots)) or swarm.names
    size = len(names) * (2 if swarm.motion else 1)
    if secured() and processes is not None and processes < size:
        raise InputError(
            f"a process has one SROS 2 enclave, so {size} nodes cannot share {processes}"
        )
    lean = must_be_lean(size, bool(swarm.motion) or swarm.settings.range is not None)
    count = process_count(size, size if secured() else processes)
    if swarm.motion or swarm.control.target is not None:
        require_osqp()
    if lean:
        _log.warning("Above %d nodes, there are no services, x0, diagnostics or rosout", MAX_NODES)
    plans = (robot_plan(swarm, one) for one in (_by_links(swarm, names) if count < size else names))
    nodes = [process for plan in plans for process in robot_processes(plan, extra, prefix, lean)]
    # A robot's two nodes keep its memory for each other, so they had better not die together.
    kinds = [[node for node in nodes if node.kind == kind] for kind in _KINDS.values()]
    if swarm.motion and count > 1:
        found = _spread(kinds[0], count // 2) + _spread(kinds[1], count - count // 2)
    else:
        found = _spread(nodes, count)
    for process in found:
        check_command(process.command)
    if simulator and swarm.motion:
        settings = swarm.motion.settings
        found.append(simulator_process("simulator", swarm, settings, extra or {}, prefix, names))
    return found


def simulator_settings(swarm: Swarm) -> MotionSettings:
    """What a simulator's robots are like."""
    return swarm.motion.settings if swarm.motion else MotionSettings(swarm.pose.pose_topic)


def simulator_process(
    kind: str,
    swarm: Swarm,
    settings: MotionSettings,
    extra: Parameters,
    prefix: str,
    robots: Sequence[str] = (),
) -> Process:
    """A node that serves all the robots, or only these."""
    poses = first_poses(swarm)
    starts = {namespace(name): poses[name] for name in robots or swarm.names}
    values = {**to_simulator_parameters(starts, settings), **_for_other_nodes(extra)}
    return Process(kind, kind, node_command(kind, prefix, values))


def _for_other_nodes(values: Parameters) -> dict[str, Any]:
    return {key: value for key, value in values.items() if key not in CENTRALITY_ONLY}


def _by_links(swarm: Swarm, names: Sequence[str]) -> list[str]:
    """Linked robots near each other in the list, as a message costs far less within a process."""
    from scipy.sparse.csgraph import reverse_cuthill_mckee  # a robot's own start needs no SciPy

    wanted, order = set(names), reverse_cuthill_mckee(swarm.adjacency, symmetric_mode=True)
    return [swarm.names[place] for place in order if swarm.names[place] in wanted]


def _spread(nodes: Sequence[Process], count: int) -> list[Process]:
    size = len(nodes)
    return [_joined(nodes[n * size // count : (n + 1) * size // count]) for n in range(count)]


def _joined(nodes: Sequence[Process]) -> Process:
    if len(nodes) == 1:
        return nodes[0]
    words = [word for node in nodes for word in (topics.NEXT_NODE, *node.command[len(_PROGRAM) :])]
    robots = list(dict.fromkeys(robot for node in nodes for robot in node.robots))
    kind = "centrality" if all(node.kind == "centrality" for node in nodes) else "motion"
    label = f"{robots[0]} and {len(robots) - 1} more" + " motion" * (kind == "motion")
    return Process(label, kind, [*_PROGRAM, *words, topics.ALL_NODES, "--ros-args"], robots)


def robot_processes(
    plan: RobotPlan, extra: Parameters | None = None, prefix: str = "", lean: bool = False
) -> list[Process]:
    """One robot's processes: its centrality node, and then its motion node if it has one."""
    processes = []
    for node, kind in _KINDS.items():
        if node in plan.nodes:
            values = {**plan.parameters(node), **(extra or {})}
            values = values if node == topics.NODE else _for_other_nodes(values)
            command = node_command(kind, f"{prefix}/{plan.namespace}", values, lean)
            label = plan.label if node == topics.NODE else f"{plan.label} {kind}"
            processes.append(Process(label, kind, command, [plan.label]))
    return processes


def node_command(kind: str, space: str, parameters: Parameters, lean: bool = False) -> list[str]:
    """The command that runs one of this package's nodes in the namespace `space`."""
    command = [*_PROGRAM, kind, *[topics.LEAN] * lean]
    command += ["--ros-args", "-r", f"__ns:=/{space.lstrip('/')}"]
    for name, value in parameters.items():
        command += ["-p", f"{name}:={to_yaml(value)}"]
    return command
