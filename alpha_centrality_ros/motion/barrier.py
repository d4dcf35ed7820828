"""The velocity nearest to a wanted one that closes on nothing too fast."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
from scipy import sparse

from ..protocol.control.qp import require_osqp, run_osqp
from .geometry import dot

_ROWS = 24  # the tightest limits; the gate checks them all

Limit = tuple[complex, float]  # the unit vector toward an obstacle, and the speed allowed along it


class Barrier:
    """minimise |u - wanted|^2 subject to direction . u <= speed, for each limit."""

    def __init__(self) -> None:
        require_osqp()
        import osqp

        self._problem: Any = osqp.OSQP()
        self._problem.setup(
            P=sparse.identity(2, format="csc"),
            q=np.zeros(2),
            A=sparse.csc_matrix(np.ones((_ROWS, 2))),
            l=np.full(_ROWS, -np.inf),
            u=np.ones(_ROWS),
            verbose=False,
            eps_abs=1e-5,
            eps_rel=1e-5,
            adaptive_rho_interval=25,
        )

    def filter(self, wanted: complex, limits: Sequence[Limit]) -> complex:
        """The safe velocity. No speed may be negative, so that standing still is always allowed."""
        if all(dot(direction, wanted) <= speed for direction, speed in limits):
            return wanted
        rows = sorted(limits, key=lambda limit: limit[1])[:_ROWS]
        rows += [(1 + 0j, 2 * abs(wanted))] * (_ROWS - len(rows))
        directions = np.array([direction for direction, _ in rows])
        self._problem.update(
            q=np.array([-wanted.real, -wanted.imag]),
            u=np.array([speed for _, speed in rows]),
            Ax=np.concatenate([directions.real, directions.imag]),
        )
        x, y = run_osqp(self._problem).x
        velocity = complex(x or 0.0, y or 0.0)
        return velocity if abs(velocity) <= abs(wanted) + 1e-3 else 0j  # false for NaN too
