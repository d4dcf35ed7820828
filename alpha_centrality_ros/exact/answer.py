"""The exact answer, computed centrally. It is for checking and display: no robot gets it."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ..protocol.consensus.estimator import auto_alpha
from ..protocol.errors import InputError
from ..protocol.limits import MAX_C
from ..protocol.waves.settling import X_FLOOR
from ..swarm.model import Floats, Sparse, Swarm, weight_matrix
from .control import solve_control
from .readings import as_carried, counted
from .result import ControlResult, Result
from .spectrum import solve_shifted, spectral_radius

_STABLE = 1 - 1e-12  # rounding must not let the exact limit through


def solve(swarm: Swarm, checked: bool = True) -> Result:
    """rho = (I - alpha W^T)^-1 z, and for each connected group x* = sum(rho x0) / sum(rho).

    A swarm that has changed since it was loaded is not `checked`, and may diverge.
    """
    if swarm.fixed is not None:  # control works on the links that range has made too
        swarm = replace(swarm, fixed=None)
    alphas = alpha_of_each(swarm)
    control = None if swarm.control.target is None else solve_control(swarm, alphas)
    step = step_matrix(swarm, alphas, control)
    if not checked and (radius := spectral_radius(step.T, below=_STABLE)) >= _STABLE:
        raise InputError(
            f"there is no exact answer: alpha {alphas.max():g} is too large for the weights at the "
            f"end. alpha * spectral_radius is {radius:.6g}, and must be below 1"
        )
    c = solve_shifted(step, swarm.z)
    if not c.max() < MAX_C:
        raise InputError(f"alpha {alphas.max():g} makes a centrality exceed {MAX_C:g}; lower it")
    packing, readings = swarm.settings.packing, counted(swarm)
    carried, tied = as_carried(swarm, c)
    c_bar, means = group_means(swarm, c, carried)
    x, shares = means, np.nan_to_num(means[:, [block.weight for block in packing.blocks]])
    if packing.angles or packing.inputs:
        x = np.array([packing.unpack(row, strict=True) for row in means.tolist()])
        x[tied] = np.nan
    floor = X_FLOOR * np.fmax.reduce(np.abs(readings), initial=0.0)
    for block in packing.robust:  # a wild reading must not hide an error
        floor[block.parts] = X_FLOOR * (block.input.outlier_distance or 0)
    result = Result(swarm.names, alphas, c, c_bar, x, control=control)
    return replace(result, readings=readings, shares=shares, _x_floor=floor, _packing=packing)


def step_matrix(swarm: Swarm, alphas: Floats, control: ControlResult | None) -> Sparse:
    """alpha W^T, with each robot's own alpha and the weights after control."""
    step = _weights_in_force(swarm, control).copy()
    step.data *= alphas[step.indices]
    step.eliminate_zeros()
    return step.T


def group_means(swarm: Swarm, c: Floats, x0: Floats) -> tuple[Floats, Floats]:
    """For each robot, its group's mean c, and its mean x0 weighted by c: NaN if all c are zero."""
    group = swarm.group_of
    total = np.bincount(group, c)
    weighted = np.column_stack([np.bincount(group, c * part) for part in x0.T])
    x = weighted / np.where(total > 0, total, np.nan)[:, None]
    return (total / np.bincount(group))[group], x[group]


def alpha_of_each(swarm: Swarm) -> Floats:
    """The alpha that each robot ends with. Under `auto`, each group finds its own."""
    settings, group = swarm.settings, swarm.group_of
    if settings.alpha is not None:
        return np.full(len(swarm.names), float(settings.alpha))
    largest = np.zeros((2, group.max() + 1))
    for axis in (0, 1):
        np.maximum.at(largest[axis], group, np.asarray(swarm.weights.sum(axis)).ravel())
    by_group = [auto_alpha(settings.alpha_fraction, *sums) for sums in largest.T.tolist()]
    return np.array(by_group)[group]


def _weights_in_force(swarm: Swarm, control: ControlResult | None) -> Sparse:
    if control is None:
        return swarm.weights
    entries = [
        (swarm.index(giver), swarm.index(taker), weight)
        for giver, row in control.weights.items()
        for taker, weight in row.items()
    ]
    return weight_matrix(len(swarm.names), *np.reshape(entries, (-1, 3)).T)
