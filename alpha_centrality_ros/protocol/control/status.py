"""What a robot tells its users about control."""

from __future__ import annotations

from collections.abc import Sequence

from ..config import RobotConfig
from ..links.link import Link
from ..messages import APPLIED, CONFIGURED, EQUAL, INFEASIBLE, NONE, SOLVING, ControlStatus
from .controller import Controller


def control_status(
    config: RobotConfig, control: Controller, links: Sequence[Link]
) -> ControlStatus:
    """The robot's control status and the weights in force on its links."""
    request, decision, obstacle = control.requests.current, control.decision, control.obstacle
    target = control.requests.own_target
    if request and decision and request.kind == EQUAL:
        target = decision.level
    status = decision.status if decision else SOLVING if request else CONFIGURED
    if status == SOLVING and control.confirmed:
        status = APPLIED
    if status != INFEASIBLE:
        target = control.level or target  # the decision may name one that is only being tried
    given = [link.applied_weight(config.weights[link.name]) for link in links]
    own, *received = control.weights_in_force(config, links)
    return ControlStatus(
        status=status,
        request=request.kind if request else NONE,
        target=target,
        cost=control.cost,
        neighbors=[link.name for link in links],
        weights_given=given,
        weights_received=received,
        self_weight=own,
        has_self_weight=config.has_self_weight,
        blocked=decision.blocked if decision else 0,
        blocked_by=list(decision.blocked_by) if decision else [],
        reason=str(obstacle) if obstacle else "",
        lowest=obstacle.lowest if obstacle else 0.0,
        highest=obstacle.highest if obstacle else 0.0,
    )
