"""What solving, simulating or running a swarm gives."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..protocol.messages import UNDEFINED, State
from ..swarm.model import Floats


@dataclass(frozen=True, eq=False)
class Result:
    """Each robot's values. The arrays run in the order of `names`, and `x` has a row for each.

    `x` is NaN in a group whose z are all zero. `alphas` differ only between separate groups under
    `alpha: auto`. The exact answer has no `rounds` or `settled`.
    """

    names: Sequence[str]
    alphas: Floats
    c: Floats
    c_bar: Floats
    x: Floats
    rounds: int | None = None
    settled: bool | None = None

    @property
    def alpha(self) -> float | None:
        """The alpha in use, or the smallest if they differ. None if no robot is running."""
        return float(self.alphas.min()) if len(self.alphas) else None

    def errors(self, exact: Result) -> Floats:
        """Each robot's largest error in c, c_bar and x, relative to `exact`.

        Where an exact value is zero, the error is absolute.
        """
        place = {name: index for index, name in enumerate(exact.names)}
        rows = [place[name] for name in self.names]
        ours = np.column_stack([self.c, self.c_bar, self.x])
        theirs = np.column_stack([exact.c, exact.c_bar, exact.x])[rows]
        scale = np.where(np.abs(theirs) > 1e-12, np.abs(theirs), 1.0)
        errors: Floats = np.nanmax(np.abs(ours - theirs) / scale, axis=1)
        return errors

    def to_dict(self) -> dict[str, Any]:
        """The result as `--json` prints it."""
        xs = self.x.tolist()
        for row in np.flatnonzero(np.isnan(self.x).any(axis=1)):
            xs[row] = None
        robots = {
            name: {"c": c, "c_bar": c_bar, "x": x}
            for name, c, c_bar, x in zip(
                self.names, self.c.tolist(), self.c_bar.tolist(), xs, strict=True
            )
        }
        if len(self.alphas) and np.ptp(self.alphas) > 0:
            for robot, alpha in zip(robots.values(), self.alphas.tolist(), strict=True):
                robot["alpha"] = alpha
        progress = {} if self.rounds is None else {"rounds": self.rounds, "settled": self.settled}
        return {"alpha": self.alpha, **progress, "robots": robots}


def from_states(states: Mapping[str, State], dimension: int, rounds: int, settled: bool) -> Result:
    """The values that the robots themselves hold, given each one's newest message by name."""
    held = list(states.values())
    x = [[np.nan] * dimension if state.status == UNDEFINED else state.x for state in held]
    return Result(
        names=tuple(states),
        alphas=np.array([state.alpha for state in held]),
        c=np.array([state.c for state in held]),
        c_bar=np.array([state.c_bar for state in held]),
        x=np.array(x, dtype=float).reshape(len(held), dimension),
        rounds=rounds,
        settled=settled,
    )
