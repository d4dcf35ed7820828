"""The control problem's closed form, clip(w + lambda t), by bisection. It uses no OSQP."""

import numpy as np


def best_weights(configured, lower, upper, targets, needed):
    """The nearest weights within bounds whose dot product with `targets` is `needed`."""
    w, low, high, t = (
        np.array(v, dtype=np.longdouble) for v in (configured, lower, upper, targets)
    )
    left, right = np.longdouble(-1e12), np.longdouble(1e12)
    for _ in range(130):
        middle = (left + right) / 2
        if np.clip(w + middle * t, low, high) @ t < needed:
            left = middle
        else:
            right = middle
    return np.clip(w + right * t, low, high).astype(float)


def best_matrix(swarm, alpha, targets):
    """The whole new W, under the swarm-wide bounds."""
    stored, result = swarm.weights.tocsc(), np.zeros(swarm.weights.shape)
    for i, target in enumerate(targets):
        entries = slice(stored.indptr[i], stored.indptr[i + 1])
        givers = stored.indices[entries]
        bounds = (np.full(len(givers), bound) for bound in swarm.control.default_bounds)
        needed = (target - swarm.z[i]) / alpha
        result[givers, i] = best_weights(stored.data[entries], *bounds, targets[givers], needed)
    return result


def matrix_of(control, swarm):
    return np.array([[control.weights[i].get(j, 0) for j in swarm.names] for i in swarm.names])
