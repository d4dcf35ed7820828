"""The paper's equations as matrices, sharing nothing with the robots' code."""

import numpy as np


def mixing_matrix(swarm):
    entries = swarm.weights.tocoo()
    adjacency = np.zeros(entries.shape)
    adjacency[entries.row, entries.col] = 1
    np.fill_diagonal(adjacency, 0)
    degree = adjacency.sum(axis=1)
    q = adjacency * (swarm.settings.epsilon or 1 / (1 + np.maximum.outer(degree, degree)))
    return q + np.diag(1 - q.sum(axis=1))


def alpha_of(swarm):
    if swarm.settings.alpha is not None:
        return swarm.settings.alpha
    w = swarm.weights.toarray()
    return swarm.settings.alpha_fraction / (np.sqrt(w.sum(0).max() * w.sum(1).max()) or 1)


def trajectory(swarm, rounds):
    """An array by round and robot of (c, c_bar, *x)."""
    w, q, alpha = swarm.weights.toarray(), mixing_matrix(swarm), alpha_of(swarm)
    c, c_bar, y, x = swarm.z, swarm.z, np.zeros_like(swarm.x0), swarm.x0
    history = [np.column_stack([c, c_bar, x])]
    for _ in range(rounds):
        new_c = alpha * w.T @ c + swarm.z
        c_bar = q @ c_bar + (new_c - c)
        new_y = y.copy()
        defined = c_bar != 0
        new_y[defined] = (new_c[defined] / c_bar[defined] - 1)[:, None] * swarm.x0[defined]
        x = q @ x + (new_y - y)
        c, y = new_c, new_y
        history.append(np.column_stack([c, c_bar, x]))
    return np.array(history)


def values(state):
    return [state.c, state.c_bar, *state.x]
