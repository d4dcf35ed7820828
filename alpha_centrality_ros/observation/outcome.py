"""What a recorded run should have reached, from the inputs in its last messages."""

from __future__ import annotations

import logging

import numpy as np
from scipy import sparse

from ..exact.result import Result
from ..exact.spectrum import spectral_radius
from ..swarm.model import Floats, Sparse, Swarm
from .observed import exact_answer, swarm_in_force
from .recording import Recording

_log = logging.getLogger(__name__)


def final_swarm(recording: Recording) -> Swarm:
    """The `swarm_in_force` of the robots that ran to the end."""
    return swarm_in_force({name: recording.tracks[name].last for name in recording.running})


def exact_limits(recording: Recording, swarm: Swarm) -> Result | None:
    """The exact answer for `final_swarm`, if the bag allows one."""
    for name in recording.running:
        links = recording.tracks[name].last.links
        for other, boot in zip(links.neighbors, links.boots, strict=True):
            if boot and other not in recording.tracks:
                _log.warning("the bag lacks %s, so the exact limits are unknown", other)
                return None
    if (exact := exact_answer(swarm)) is None:
        _log.warning("with the last alpha the centrality diverges, so there are no exact limits")
    return exact


def error_norms(recording: Recording, exact: Result) -> tuple[Floats, Floats, Floats]:
    """The rounds in which all were running, and the 2-norms of c - rho and of c in each."""
    tables = [recording.tracks[name].table for name in exact.names]
    rounds = np.arange(max(table[0, 0] for table in tables), recording.end + 1)
    c = np.array([t[np.searchsorted(t[:, 0], rounds, "right") - 1, 1] for t in tables])
    return rounds, np.linalg.norm(c - exact.c[:, None], axis=0), np.linalg.norm(c, axis=0)


def contraction(step: Sparse) -> float:
    """The 2-norm of alpha W, which is k in the paper's bound."""
    return float(np.sqrt(spectral_radius(sparse.csr_matrix(step.T @ step))))
